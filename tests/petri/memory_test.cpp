// A game that plays from memory must do just what one does that fires every transition.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "petri/game.hpp"
#include "petri/memory/islands.hpp"
#include "petri/memory/markings.hpp"
#include "tests/petri/nets.hpp"
#include "tests/support/random_matrix.hpp"

namespace tripcheck::petri {
namespace {

using namespace std::chrono_literals;

constexpr PlaceId common_place = 0;
constexpr int inputs_of_a_unit = 3;
constexpr int own_places_of_a_piece = 4;

/// It reads the common place, its unit's inputs and the last place of the piece before. A transition with no
/// delay moves tokens only to later places, so it always comes to rest.
std::string random_piece(test::Chance& chance) {
  std::string text = "place common, i0, i1, i2, before\n";
  for (int i = 0; i < own_places_of_a_piece; ++i)
    text += fmt::format("place p{} = {}\n", i, chance.below(3));
  text += "transition never: ?i0 ?i1 ?i2 ?before p0*99 ?p1 ?p2 ?p3 ->\n";
  for (int i = 0; i < 8; ++i) {
    const int delay = std::max(chance.between(-2, 3), 0);
    const int from = chance.below(own_places_of_a_piece - (delay > 0 ? 0 : 1));
    const int to = chance.between(delay > 0 ? 0 : from + 1, own_places_of_a_piece - 1);
    const std::array<std::string, 5> tested{"common", "i0", "i1", "i2", "before"};
    const char test = chance.percent(50) ? '?' : '!';
    const std::string& place = tested[chance.below(5)];
    text += fmt::format("transition t{} after {}s: p{} {}{} -> p{}{}\n", i, delay, from, test, place, to,
                        chance.percent(60) ? " emit mark" : "");
  }
  return text;
}

/// Units whose pieces take turns in priority, as a plant's do. All but the last are alike.
struct Units {
  Units(test::Chance& chance, int count) : inputs(count), last_places(count) {
    net.add(written("place common\n"), "");
    for (int unit = 0; unit < count; ++unit) {
      const auto own = net.places_of(net.add(written("place i0, i1, i2, first\n"), ""));
      inputs[unit].assign(own.begin(), own.begin() + inputs_of_a_unit);
      last_places[unit] = own.back();
    }
    for (int piece = 0; piece < 3; ++piece) {
      auto source = written(random_piece(chance));
      for (int unit = 0; unit < count; ++unit) {
        if (unit == count - 1)
          source = written(random_piece(chance));
        const std::vector<PlaceId>& own = inputs[unit];
        const std::vector<Fusion> fused{
            {0, common_place}, {1, own[0]}, {2, own[1]}, {3, own[2]}, {4, last_places[unit]}};
        const PartId part = net.add(source, "", {}, fused);
        unit_of[part] = unit;
        last_places[unit] = net.places_of(part).back();
        // So many transitions between two pieces keep them in blocks of their own.
        net.add(spacer, "");
      }
    }
    frozen = freeze(net);
  }

  static std::string joints(int count) {
    std::string text = "place it\n";
    for (int i = 0; i < count; ++i)
      text += fmt::format("joint j{}: it ->\n", i);
    return text;
  }

  std::shared_ptr<const Template> spacer = written(joints(256));
  Net net;
  FrozenNet frozen;
  std::vector<std::vector<PlaceId>> inputs;
  std::vector<PlaceId> last_places;
  std::map<PartId, int> unit_of;
};

/// Writes down each firing with the marking of its part, and answers some by setting an input.
class Listener final : FiringSink {
 public:
  Listener(const Units& units, Game start) : game(std::move(start)), units_(units) {}

  std::string play(Duration time) {
    heard_.clear();
    while (game.next_due() < time)
      game.settle(now_ = game.next_due(), *this);
    game.settle(now_ = time, *this);
    return heard_;
  }

  Game game;

 private:
  void fired(TransitionId transition, PartId part) override {
    heard_ += fmt::format("{}@{}:", transition, format_seconds(now_));
    for (const PlaceId place : units_.net.places_of(part))
      heard_ += fmt::format("{}{} ", game.tokens(place), game.is_marked(place) ? "+" : "-");
    if (units_.net.transitions()[transition].local % 4 == 1)
      game.set(units_.inputs[units_.unit_of.at(part)][2], now_ / 1s % 2 == 0 ? 1 : 0);
  }

  const Units& units_;
  Duration now_{};
  std::string heard_;
};

TEST_CASE("a game with memory fires as one without, in the same order and with the same markings") {
  std::uint64_t repeated = 0;
  for (std::uint32_t seed = 0; seed < 30; ++seed) {
    test::Chance chance(seed);
    const Units units(chance, 4);
    Listener plain(units, Game(units.frozen));
    Listener remembering(units, Game(units.frozen));
    // The small memory is full, and forgotten, again and again.
    remembering.game.allow_memory({common_place},
                                  {.wait = 0, .most_bytes = seed % 3 == 0 ? 6000U : 1'000'000U});
    for (Duration time{}; time < 250s; time += 1s) {
      for (int changes = chance.below(4); changes > 0; --changes) {
        PlaceId place = units.inputs[chance.below(4)][chance.below(inputs_of_a_unit)];
        std::uint32_t tokens = chance.below(2);
        // What the memory cannot take: the common place, one that transitions change, and several tokens.
        if (chance.percent(1))
          place = chance.percent(50) ? common_place : units.last_places[0];
        if (chance.percent(5) && place == units.inputs[0][0])
          tokens = 2;
        plain.game.set(place, tokens);
        remembering.game.set(place, tokens);
      }
      if (chance.percent(2))
        remembering.game = Game(remembering.game);
      INFO("seed ", seed, " at ", format_seconds(time));
      REQUIRE(remembering.play(time) == plain.play(time));
      const Snapshot expected = plain.game.snapshot();
      const Snapshot found = remembering.game.snapshot();
      REQUIRE((found.marking == expected.marking && found.due == expected.due));
    }
    repeated += remembering.game.steps_repeated();
  }
  CHECK(repeated > 3000);
}

TEST_CASE("units that share only a common place are islands, and like ones are of one kind") {
  test::Chance chance(1);
  const Units units(chance, 4);
  Board board(units.frozen, units.frozen.initial_marking);
  const std::vector<PlaceId> common{common_place};
  CHECK(find_islands(units.frozen, board, common).kinds == std::vector<std::uint32_t>{0, 0, 0, 1});
  CHECK(find_islands(units.frozen, board, {}).kinds.size() == 1);
  board.tell_of(units.unit_of.begin()->first);
  CHECK(find_islands(units.frozen, board, common).kinds == std::vector<std::uint32_t>{0, 1, 1, 2});
}

TEST_CASE("islands are of two kinds if they differ in a delay, or in the common place that they read") {
  Net net = net_of("place first, second\n");
  const auto add = [&](const std::string& delay, PlaceId common) {
    const auto source =
        written(fmt::format("place common, it\ntransition t after {}: it ?common ->\n", delay));
    net.add(source, "", {}, std::array{Fusion{0, common}});
    net.add(written(Units::joints(256)), "");
  };
  add("1s", 0);
  add("1s", 0);
  add("2s", 0);
  add("1s", 1);
  const FrozenNet frozen = freeze(net);
  const Board board(frozen, frozen.initial_marking);
  CHECK(find_islands(frozen, board, std::array<PlaceId, 2>{0, 1}).kinds ==
        std::vector<std::uint32_t>{0, 0, 1, 2});
}

TEST_CASE("a firing waits for other islands as long as the one that enabled it did") {
  Net net = net_of("place called\ntransition answers: called -> emit mark\n");
  net.add(written("place go, done\ntransition other: ?go !done -> done emit mark\n"), "");
  net.add(written("place called, go, done\ntransition calls: ?go !done -> done called\n"), "", {},
          std::array{Fusion{0, 0}});
  const FrozenNet frozen = freeze(net);
  struct Order final : FiringSink {
    void fired(TransitionId transition, PartId /*part*/) override { heard.push_back(transition); }
    std::vector<TransitionId> heard;
  } sink;
  Game game(frozen);
  game.allow_memory({}, {.wait = 0});
  game.settle(0s, sink);
  game.set(net.place(1, "go"), 1);
  game.set(net.place(2, "go"), 1);
  game.settle(1s, sink);
  CHECK(sink.heard == std::vector<TransitionId>{1, 0});
}

TEST_CASE("a net that never rests is named by its own transition, also when another island plays for it") {
  Net net;
  const auto spinner = written("place go, it = 1\ntransition spins: it ?go -> it\n");
  net.add(spinner, "");
  const PlaceId second_go = net.place(net.add(spinner, ""), "go");
  const FrozenNet frozen = freeze(net);
  struct Deaf final : FiringSink {
    void fired(TransitionId /*transition*/, PartId /*part*/) override {}
  } sink;
  Game game(frozen);
  game.allow_memory({}, {.wait = 0});
  game.settle(0s, sink);
  game.set(second_go, 1);
  try {
    game.settle(1s, sink);
    FAIL("it came to rest");
  } catch (const EndlessFiring& endless) {
    CHECK(endless.transition == 1);
  }
}

TEST_CASE("markings have the same numbers just if they are equal") {
  test::Chance chance(2);
  for (const int size : {1, 32, 33, 5000}) {
    Markings markings;
    std::vector<std::uint32_t> tokens(size);
    Markings::Id id = markings.empty(tokens.size());
    std::map<std::vector<std::uint32_t>, std::pair<std::uint32_t, std::uint32_t>> known;
    for (int round = 0; round < 200; ++round) {
      // Few places change, so that markings come again.
      const auto place = static_cast<std::uint32_t>(chance.below(4) * (size - 1) / 3);
      const std::uint32_t count = chance.percent(10) ? 70'000 : chance.below(3);
      const Markings::Id before = id;
      std::vector<std::uint32_t> rebuilt = tokens;
      tokens[place] = count;
      id = markings.with(id, std::array{Markings::Entry{place, count}});
      CHECK(markings.tokens(id, place) == count);
      const std::pair numbers(id.firsts, id.further);
      CHECK(known.try_emplace(tokens, numbers).first->second == numbers);
      CHECK(std::ranges::count(known, numbers, [](const auto& entry) { return entry.second; }) == 1);

      std::vector<Markings::Entry> changes;
      markings.list_changes(before, id, changes);
      for (const Markings::Entry& change : changes)
        rebuilt[change.place] = change.tokens;
      CHECK((rebuilt == tokens));
    }
  }
}

}  // namespace
}  // namespace tripcheck::petri
