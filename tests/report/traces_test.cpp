#include "report/evidence/traces.hpp"

#include <doctest/doctest.h>

#include <optional>
#include <random>

namespace tripcheck::test {
namespace {

std::optional<double> traced_value(const std::vector<TracePoint>& trace, Duration time) {
  std::optional<double> value;
  for (const TracePoint& point : trace) {
    if (point.time <= time)
      value = point.value;
  }
  return value;
}

}  // namespace

TEST_CASE("pruned traces are exact inside the windows, and never wrong outside them") {
  std::mt19937 random(3);
  for (int round = 0; round < 40; ++round) {
    // With the small budget even windows lose points, but must say so.
    const bool roomy = round % 2 == 0;
    Traces traces(3, roomy ? 10'000 : 40);
    Traces whole(3, 10'000);
    for (int time = 0; time < 200; ++time) {
      const auto signal = static_cast<SignalId>(random() % 3);
      traces.add(signal, Duration(time), time);
      whole.add(signal, Duration(time), time);
    }
    std::vector<DiagramWindow> windows(6);
    std::vector<const DiagramWindow*> pointers;
    for (DiagramWindow& window : windows) {
      const Duration from(random() % 200);
      window = {
          from, from + Duration(random() % 40), {static_cast<SignalId>(random() % 3)}, random() % 2 == 0};
      pointers.push_back(&window);
    }
    traces.prune(pointers, Duration(90));
    traces.prune(pointers, Duration(190));
    traces.prune(pointers, Duration::max());

    for (SignalId signal = 0; signal < 3; ++signal) {
      CHECK(traces.of(signal).size() < whole.of(signal).size());
      for (Duration time{}; time < Duration(210); ++time) {
        bool drawn = time >= Duration(199);
        for (const DiagramWindow& window : windows)
          drawn |= window.signals[0] == signal && window.from <= time && time <= window.to;
        const std::optional<double> value = traced_value(traces.of(signal), time);
        if (value != omitted_value || (drawn && roomy))
          REQUIRE(value == traced_value(whole.of(signal), time));
      }
    }
  }
}

TEST_CASE("a noisy signal does not cost a quiet one its history") {
  Traces traces(2, 1000);
  const DiagramWindow all{Duration{}, Duration::max(), {0, 1}, true};
  for (int time = 0; time < 100'000; ++time) {
    traces.add(time % 1000 == 0 ? 0 : 1, Duration(time), time);
    if (traces.full())
      traces.prune({&all}, Duration(time));
  }
  CHECK(traces.of(0).size() == 100);
  CHECK(traces.of(1).size() <= 1000);
}

}  // namespace tripcheck::test
