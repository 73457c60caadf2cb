// The members of SignalComposer that make one gate, timer or probe.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>

#include "matrix/formula.hpp"
#include "matrix/nets/signal_composer.hpp"
#include "matrix/printer.hpp"
#include "matrix/threshold.hpp"

namespace tripcheck {
namespace {

/// The order of a vote's operands has no meaning, so it must not make another part.
PartKey key_of_members(const Assembly& assembly, const std::vector<NetSignal>& operands) {
  std::vector<std::uint64_t> keys;
  keys.reserve(operands.size());
  for (const NetSignal operand : operands)
    keys.push_back(assembly.key(operand));
  std::sort(keys.begin(), keys.end());
  PartKey members;
  for (const std::uint64_t key : keys)
    members << key;
  return members;
}

/// For a template whose inputs are a, b and perhaps c, and which treats them alike.
NetSignal small_vote(Assembly& assembly, std::string_view template_name,
                     const std::vector<NetSignal>& operands, std::string_view name) {
  constexpr std::array<std::string_view, 3> inputs{"a", "b", "c"};
  Assembly::Instance part = assembly.instance(template_name);
  for (std::size_t i = 0; i < operands.size(); ++i)
    part.aside(inputs[i], operands[i]);
  return part.about(key_of_members(assembly, operands)).output(name);
}

}  // namespace

NetSignal SignalComposer::vote(std::size_t least, std::vector<NetSignal> operands, std::string_view name) {
  if (least == 0 || least > operands.size())
    return assembly_.constant(least == 0);
  if (operands.size() == 1)
    return operands[0];
  // In the order of the net, and not by name, so that units which differ only in their names get like nets.
  std::ranges::sort(operands, {}, [](NetSignal operand) { return std::pair(operand.on, operand.off); });
  if (operands.size() == 2 && least == 2)
    return any({operands[0].negated(), operands[1].negated()}, name).negated();
  if (operands.size() == 2)
    return small_vote(assembly_, "1oo2", operands, name);
  if (operands.size() == 3 && least == 2)
    return small_vote(assembly_, "2oo3", operands, name);
  return group(least, operands, name);
}

/// Groups with the same members share their counts, whatever their thresholds.
NetSignal SignalComposer::group(std::size_t least, const std::vector<NetSignal>& operands,
                                std::string_view name) {
  const PartKey members = key_of_members(assembly_, operands);
  const petri::PlaceId tripped =
      assembly_.common_place(fmt::format("{} tripped", name), PartKey(members) << "tripped");
  const petri::PlaceId healthy =
      assembly_.common_place(fmt::format("{} healthy", name), PartKey(members) << "healthy");
  for (std::size_t i = 0; i < operands.size(); ++i) {
    Assembly::Instance channel = assembly_.instance("channel");
    channel.input("x", operands[i]).place("tripped", tripped).place("healthy", healthy);
    // A signal that is a member twice counts twice.
    const auto earlier = std::ranges::count(std::span(operands).first(i), operands[i]);
    channel.about(PartKey() << static_cast<std::uint64_t>(earlier)).make(name);
  }
  Assembly::Instance counter = assembly_.instance("group");
  counter.count("m", static_cast<std::int64_t>(least)).count("n", static_cast<std::int64_t>(operands.size()));
  return counter.place("tripped", tripped).place("healthy", healthy).output(name);
}

NetSignal SignalComposer::any(std::vector<NetSignal> operands, std::string_view name) {
  return vote(1, std::move(operands), name);
}

NetSignal SignalComposer::all(std::vector<NetSignal> operands, std::string_view name) {
  const std::size_t count = operands.size();
  return vote(count, std::move(operands), name);
}

NetSignal SignalComposer::on_delay(NetSignal x, Duration delay, Trust trust, std::string_view name) {
  if (delay == Duration{})
    return x;
  Assembly::Instance timer = assembly_.instance("on_delay");
  timer.input("x", x).time("delay", delay).time("tolerance", scope_.tolerance);
  return rising_late(timer.output(name), trust, name);
}

NetSignal SignalComposer::rising_late(NetSignal x, Trust trust, std::string_view name) {
  return trust == Trust::late ? NetSignal{lasting(x, scope_.tolerance, true, name).on, x.off} : x;
}

NetSignal SignalComposer::latch(NetSignal set, NetSignal reset, bool starts_false, Trust trust,
                                std::string_view name) {
  Assembly::Instance memory = assembly_.instance("latch");
  memory.input("set", set).input("reset", reset).time("brief", brief(trust));
  return memory.count("starts_false", starts_false ? 1 : 0).output(name);
}

NetSignal SignalComposer::lasting(NetSignal x, Duration span, bool primed, std::string_view name) {
  return assembly_.instance("lasting")
      .input("x", x)
      .time("span", span)
      .count("primed", primed ? 1 : 0)
      .output(name);
}

NetSignal SignalComposer::probe(Probe wanted, std::string_view name) {
  PartKey question;
  question << matrix_.tags[wanted.tag].name << (wanted.minus ? matrix_.tags[*wanted.minus].name : "")
           << static_cast<std::uint64_t>(wanted.kind) << static_cast<std::uint64_t>(wanted.comparison)
           << wanted.bit << std::bit_cast<std::uint64_t>(wanted.limit);
  if (wanted.formula)
    question << to_cem(matrix_, *wanted.formula);
  if (wanted.wary)
    question << "wary";
  wanted.signal = assembly_.instance("source").about(question).output(name);
  if (probes_.empty() || probes_.back().signal.on < wanted.signal.on)
    probes_.push_back(wanted);
  return wanted.signal;
}

NetSignal SignalComposer::level(TagId tag) {
  const Tag& declared = matrix_.tags[tag];
  return probe({.comparison = declared.active_low ? Comparison::equal : Comparison::not_equal, .tag = tag},
               declared.name);
}

NetSignal SignalComposer::compare(const Expr& expr, double limit, Trust trust) {
  constexpr std::array<std::string_view, 6> signs{">", ">=", "<", "<=", "==", "!="};
  const std::string value =
      expr.minus || expr.formula ? to_cem(matrix_, measured_by(expr)) : matrix_.tags[expr.index].name;
  // `==` is for codes and counts, which do not drift.
  const bool wary = trust != Trust::as_logged && !is_exact(expr.comparison) &&
                    assembly_.made().resolution.worst_of(tags_read(expr)).accuracy > 0;
  const std::string_view sign = signs[static_cast<std::size_t>(expr.comparison)];
  return probe({.comparison = expr.comparison,
                .tag = expr.index,
                .minus = expr.minus,
                .limit = limit,
                .formula = expr.formula,
                .wary = wary},
               fmt::format("{}{} {} {}", wary ? "surely " : "", value, sign, limit));
}

/// A latch that the limit sets, and that resets where the same comparison fails with the limit moved back.
NetSignal SignalComposer::limit_with_deadband(const Expr& expr, Trust trust, std::string_view name) {
  const NetSignal set = compare(expr, expr.limit, trust);
  const NetSignal stays = compare(expr, release_limit(expr), trust);
  return latch(set, stays.negated(), false, trust, name);
}

}  // namespace tripcheck
