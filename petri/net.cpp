#include "petri/net.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "base/error.hpp"

namespace tripcheck::petri {
namespace {

constexpr PlaceId no_place = std::numeric_limits<PlaceId>::max();

std::uint32_t token_count(const Amount& amount, std::span<const std::int64_t> arguments, std::int64_t least,
                          const Template& source, std::uint32_t line) {
  const std::int64_t count = amount.terms.empty() ? amount.constant : amount.value(arguments);
  if (count < least || count > most_tokens) {
    throw InputError(
        {source.file, line},
        fmt::format("a weight or marking comes to {}, but must be from {} to {}", count, least, most_tokens));
  }
  return static_cast<std::uint32_t>(count);
}

}  // namespace

std::string describe(const Part& part) {
  return part.name.empty() ? part.source->name : fmt::format("{}({})", part.source->name, part.name);
}

PartId Net::add(const std::shared_ptr<const Template>& source, std::string name,
                std::span<const std::int64_t> arguments, std::span<const Fusion> places,
                std::span<const Fusion> transitions) {
  const auto part = static_cast<PartId>(parts_.size());
  const auto first_place = static_cast<std::uint32_t>(part_places_.size());
  parts_.push_back({source, std::move(name), first_place, static_cast<TransitionId>(transitions_.size()),
                    static_cast<std::uint32_t>(arguments_.size())});
  arguments_.insert(arguments_.end(), arguments.begin(), arguments.end());

  part_places_.resize(first_place + source->places.size(), no_place);
  const std::span<PlaceId> own = std::span(part_places_).subspan(first_place);
  for (const Fusion& fusion : places) {
    own[fusion.local] = fusion.existing;
    places_[fusion.existing].fused = true;
  }
  for (std::uint32_t local = 0; local < own.size(); ++local) {
    if (own[local] == no_place) {
      own[local] = static_cast<PlaceId>(places_.size());
      places_.push_back({part, local, token_count(source->places[local].tokens, arguments, 0, *source, 0)});
    }
  }

  for (std::uint32_t local = 0; local < source->transitions.size(); ++local) {
    const Template::Transition& written = source->transitions[local];
    Transition made{part,           local, static_cast<std::uint32_t>(arcs_.size()), 0,
                    !written.joint, false, Duration(written.delay.value(arguments))};
    for (const Fusion& fusion : transitions) {
      if (fusion.local != local)
        continue;
      Transition& other = transitions_[fusion.existing];
      for (std::uint32_t arc = 0; arc < other.arc_count; ++arc)
        add_arc(made, arcs_[other.first_arc + arc]);
      made.delay = std::max(made.delay, other.delay);
      made.live = made.fused = other.fused = true;
      other.live = false;
    }
    for (const Template::Arc& arc : written.arcs)
      add_arc(made, {own[arc.place], token_count(arc.weight, arguments, 1, *source, written.line) & 0xFFFFFFU,
                     arc.kind});
    transitions_.push_back(made);
  }
  return part;
}

void Net::reserve(std::size_t transitions) {
  // As the bank's templates have them, and a little more.
  parts_.reserve(transitions / 4);
  places_.reserve(transitions / 2);
  part_places_.reserve(2 * transitions);
  transitions_.reserve(transitions);
  arcs_.reserve(4 * transitions);
}

void Net::drop_transitions() {
  std::vector<Transition>().swap(transitions_);
  std::vector<Arc>().swap(arcs_);
  parts_.shrink_to_fit();
  places_.shrink_to_fit();
  part_places_.shrink_to_fit();
}

/// Fusion can make two arcs parallel. Two that take must become one, which needs the tokens of both.
void Net::add_arc(Transition& transition, Arc arc) {
  if (arc.kind == ArcKind::take) {
    for (Arc& other : std::span(arcs_).subspan(transition.first_arc)) {
      if (other.kind == ArcKind::take && other.place == arc.place) {
        other.weight = (other.weight + arc.weight) & 0xFFFFFFU;
        return;
      }
    }
  }
  arcs_.push_back(arc);
  ++transition.arc_count;
}

std::span<const PlaceId> Net::places_of(PartId part) const {
  return {part_places_.data() + parts_[part].first_place, parts_[part].source->places.size()};
}

std::span<const std::int64_t> Net::arguments_of(PartId part) const {
  return std::span(arguments_).subspan(parts_[part].first_argument, parts_[part].source->parameters.size());
}

PlaceId Net::place(PartId part, std::string_view name) const {
  return places_of(part)[index_of(parts_[part].source->places, name).value()];
}

const Template::Place& Net::source_of(const Place& place) const {
  return parts_[place.part].source->places[place.local];
}

const Template::Transition& Net::source_of(const Transition& transition) const {
  return parts_[transition.part].source->transitions[transition.local];
}

}  // namespace tripcheck::petri
