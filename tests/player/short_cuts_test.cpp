// The player's short cuts for long logs must change nothing that a sink hears.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include "matrix/nets/observers.hpp"
#include "matrix/parser.hpp"
#include "petri/memory/islands.hpp"
#include "tests/player/replay.hpp"

namespace tripcheck::test {
namespace {

/// All that a player says, in its order.
struct Transcript final : FindingSink, SignalSink {
  void found(const Finding& finding) override {
    text += fmt::format("{} {} lines {} {}", summary(finding), name_of(finding.reason), finding.position.line,
                        finding.demand_position.line);
    for (const Reading& reading : finding.readings)
      text += fmt::format(" {}={}", reading.tag, reading.value);
    text += '\n';
  }
  void came_late(const Finding& missed) override { found(missed); }
  void measured(const Measurement& one) override {
    note(static_cast<int>(one.kind), one.time, one.index, one.ends);
  }
  void tag_changed(Duration time, TagId tag, double value) override { note("tag", time, tag, value); }
  void cause_changed(Duration time, CauseId cause, std::optional<bool> active) override {
    note("cause", time, cause, active ? static_cast<int>(*active) : -1);
  }
  void effect_changed(Duration time, EffectId effect, std::optional<bool> active) override {
    note("effect", time, effect, active ? static_cast<int>(*active) : -1);
  }
  void note(const auto& what, Duration time, std::uint32_t index, const auto& value) {
    text += fmt::format("{} {} {} {}\n", what, time.count(), index, value);
  }

  std::string text;
};

ChangeLog again_and_again(const ChangeLog& once, int rounds) {
  ChangeLog log;
  for (int round = 0; round < rounds; ++round) {
    for (const TagChange& change : once.changes)
      log.changes.push_back({log.end + change.time, change.tag, change.value});
    log.end += once.end + tick;
  }
  return log;
}

/// As replay(), but several rows to a call.
void replay_in_batches(const ChangeLog& log, SampleSink& sink, Chance& chance) {
  sink.start({});
  sink.advance({}, {});
  std::vector<TimedSample> rows;
  std::uint64_t line = 0;
  for (const TagChange& change : log.changes) {
    rows.push_back({change.time, ++line, change.value, change.tag});
    if (chance.percent(5))
      sink.timed_samples(std::exchange(rows, {}));
  }
  sink.timed_samples(rows);
  sink.advance(log.end, {0, ++line});
  sink.finish();
}

TEST_CASE("remembered steps and batches of rows give what the plain player gives") {
  std::uint64_t repeated = 0;
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    Chance chance(seed);
    const std::string text = random_matrix(chance, {.tolerance_ms = seed % 2 == 0 ? 0 : 40});
    const CompiledMatrix compiled(parse_matrix(text));
    const Matrix& matrix = compiled.matrix();
    const ChangeLog correct = with_outputs(matrix, random_inputs(matrix, chance, {.bad_percent = 5}), {});
    const ChangeLog log = again_and_again(with_faults(matrix, correct, chance), 3);
    // A slow logger makes some responses too coarse, which the player tells the net while it fires.
    const Sampling sampling = seed % 3 == 0 ? Sampling{{}, {.period = 30 * tick}} : Sampling{};

    Transcript expected;
    Player plain(compiled, expected, {.signals = seed % 4 < 2 ? &expected : nullptr});
    plain.set_sampling(sampling);
    replay(log, plain);
    REQUIRE(plain.steps_repeated() == 0);

    Transcript found;
    const petri::MemoryRules memory{.wait = 0, .most_bytes = seed % 5 == 0 ? 30'000U : 10'000'000U};
    Player quick(compiled, found, {.signals = seed % 4 < 2 ? &found : nullptr, .memory = memory});
    quick.set_sampling(sampling);
    replay_in_batches(log, quick, chance);
    INFO("seed ", seed, "\n", text);
    CHECK((found.text == expected.text));
    repeated += quick.steps_repeated();
  }
  CHECK(repeated > 10'000);
}

TEST_CASE("units that differ only in their names get nets of one kind") {
  std::string text;
  for (const std::string unit : {"NORTH", "SOUTH", "EAST", "WEST"}) {
    text += fmt::format(
        "input {0}.A, {0}.B, {0}.C, {0}.D, {0}.R\neffect {0}.E, {0}.F latched until {0}.R\n"
        "cause {0}.VOTE = 2oo3({0}.A, {0}.B, {0}.C) -> {0}.E, {0}.F\n"
        "cause {0}.MANY = 2oo4({0}.A, {0}.B, {0}.C, {0}.D) or {0}.D for 1s -> {0}.E\n",
        unit);
  }
  const CompiledMatrix compiled(parse_matrix(text));
  const Observers& observers = compiled.observers();
  const petri::Board board(observers.frozen, observers.frozen.initial_marking);
  const auto common = observers.net.places_of(0);
  CHECK(petri::find_islands(observers.frozen, board, common).kinds == std::vector<std::uint32_t>(4, 0));
}

}  // namespace
}  // namespace tripcheck::test
