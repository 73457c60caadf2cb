#include "player/revisions.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <utility>
#include "matrix/parser.hpp"
#include "tests/player/replay.hpp"

namespace tripcheck::test {
namespace {

/// A monitor that is fed and reloaded by hand.
class Monitored final : FindingSink {
 public:
  explicit Monitored(const std::string& body) : revisions(revision("1", body), *this) {}

  /// Plays a script, and returns the findings that came, each behind its revision.
  std::string play(std::string_view text) {
    const ChangeLog log = script(revisions.tags(), text);
    for (const TagChange& change : log.changes) {
      revisions.advance(change.time, {});
      revisions.sample(change.tag, change.value);
    }
    revisions.advance(log.end, {});
    return std::exchange(lines_, "");
  }

  std::string load(const std::string& name, const std::string& body) {
    const RevisionChange change = revisions.load(revision(name, body));
    return fmt::format("{} unchanged, {} changed, {} added, {} removed", change.unchanged, change.changed,
                       change.added, change.removed);
  }

  Revisions revisions;

 private:
  static std::shared_ptr<const CompiledMatrix> revision(const std::string& name, const std::string& body) {
    return std::make_shared<CompiledMatrix>(
        parse_matrix(fmt::format("matrix \"M\" revision \"{}\"\n{}", name, body)));
  }

  void found(const Finding& finding) override {
    lines_ += finding.matrix->revision + ": " + summary(finding) + "\n";
  }

  std::string lines_;
};

const std::string plant = "input A, B\neffect E, F shared\n";

TEST_CASE("swapping a matrix for itself at every sample changes nothing") {
  std::size_t findings = 0;
  for (std::uint32_t seed = 0; seed < 12; ++seed) {
    Chance chance(seed);
    const std::string text = random_matrix(chance, {.tolerance_ms = seed % 2 == 0 ? 0 : 40});
    const auto first = std::make_shared<const CompiledMatrix>(parse_matrix(text));
    const auto second = std::make_shared<const CompiledMatrix>(parse_matrix(text));
    const Matrix& matrix = first->matrix();
    const ChangeLog log = with_faults(
        matrix, with_outputs(matrix, random_inputs(matrix, chance, {.bad_percent = 5}), {}), chance);
    Collected steady;
    Player player(*first, steady);
    replay(log, player);

    Collected swapped;
    // The marking and the clocks are also handed on from a game that plays from memory.
    const PlayerOptions options{.memory = {.wait = seed % 4 < 2 ? 0U : 1000U}};
    Revisions revisions(first, swapped, options);
    for (const TagChange& change : log.changes) {
      revisions.advance(change.time, {});
      CHECK(revisions.load(second, options).unchanged > 0);
      revisions.sample(change.tag, change.value);
      revisions.load(first, options);
      CHECK_FALSE(revisions.awaits_confirmation());
    }
    revisions.advance(log.end, {});
    revisions.finish();
    INFO("seed ", seed);
    CHECK(swapped.text() == steady.text());
    findings += steady.findings.size();
  }
  CHECK(findings > 200);
}

TEST_CASE("an unchanged observer keeps its clock, although the file is in another order") {
  Monitored monitor(plant + "cause C = (A or B) for 2s -> E");
  monitor.play("0 A=0 B=0 E=0 F=0; 1 A=1; 2");
  CHECK(monitor.load("2", "effect F, E shared\ninput B, A\ncause C = (B or A) for 2s -> E") ==
        "1 unchanged, 0 changed, 0 added, 0 removed");
  CHECK(monitor.play("9") == "2: missed C -> E demand 3 at 4\n");
}

TEST_CASE("a removed observer stays in force until it is confirmed, and then finishes its open demand") {
  Monitored monitor(plant + "cause C = A -> E\ncause D = B -> F");
  monitor.play("0 A=0 B=0 E=0 F=0; 1 A=1; 1.5");
  CHECK(monitor.load("2", plant + "cause D = B -> F") == "1 unchanged, 0 changed, 0 added, 1 removed");
  CHECK(monitor.revisions.awaits_confirmation());
  CHECK(monitor.play("2.1 A=0; 4 A=1; 4.5") == "1: missed C -> E demand 1 at 2\n");
  monitor.revisions.confirm();
  CHECK_FALSE(monitor.revisions.awaits_confirmation());
  CHECK(monitor.play("6 A=0; 7 A=1; 19") == "1: missed C -> E demand 4 at 5\n");
}

TEST_CASE("an added cause runs in shadow until it is confirmed") {
  Monitored monitor(plant + "cause C = A -> E");
  monitor.play("0 A=0 B=0 E=0 F=0; 1");
  CHECK(monitor.load("2", plant + "input G\ncause C = A -> E\ncause D = G -> E") ==
        "1 unchanged, 0 changed, 1 added, 0 removed");
  CHECK(monitor.play("2 G=1; 4 G=0; 5") == "2: missed D -> E demand 2 at 3 shadow\n");
  CHECK(monitor.revisions.awaits_confirmation());
  monitor.revisions.confirm();
  CHECK(monitor.play("6 G=1; 9") == "2: missed D -> E demand 6 at 7\n");
}

TEST_CASE("a changed observer stays in force in its old form, and each demand counts once") {
  Monitored monitor(plant + "cause C = A -> E");
  monitor.play("0 A=0 B=0 E=0 F=0; 1");
  CHECK(monitor.load("2", plant + "cause C = A -> E within 2s") ==
        "0 unchanged, 1 changed, 0 added, 0 removed");
  CHECK(monitor.play("2 A=1; 2.5") == "");
  SUBCASE("across the confirmation") {
    monitor.revisions.confirm();
    CHECK(monitor.play("5 A=0; 6 A=1; 9") ==
          "1: missed C -> E demand 2 at 3\n2: missed C -> E demand 2 at 4 shadow\n2: missed C -> E demand 6 "
          "at 8\n");
  }
  SUBCASE("and when the edit is taken back") {
    CHECK(monitor.load("3", plant + "cause C = A -> E") == "1 unchanged, 0 changed, 0 added, 0 removed");
    CHECK(monitor.play("9") == "3: missed C -> E demand 2 at 3\n");
  }
}

TEST_CASE("an effect's watch keeps a removed cause as a reason until the confirmation") {
  Monitored monitor("input A, B\neffect E\ncause C = A -> E\ncause D = B -> E");
  monitor.play("0 A=0 B=0 E=0; 1");
  monitor.load("2", "input A, B\neffect E\ncause C = A -> E");
  CHECK(monitor.play("2 B=1; 2.1 E=1; 3 B=0 E=0; 5") ==
        "1: pass D -> E demand 2 at 2.1 proves\n2: spurious E at 2.1 shadow\n");
  monitor.revisions.confirm();
  CHECK(monitor.play("6 B=1; 6.1 E=1; 9") == "2: spurious E at 6.1\n");
}

}  // namespace
}  // namespace tripcheck::test
