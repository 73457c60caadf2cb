#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <vector>

#include "player/engine/explainer.hpp"
#include "player/engine/finding_builder.hpp"
#include "player/engine/signal_feed.hpp"

namespace tripcheck {

/// One matrix's game, driven through time. Player runs one, and Revisions one for each revision.
class Engine final : private petri::FiringSink, private ObservationSink {
 public:
  Engine(const CompiledMatrix& compiled, ObservationSink& sink, PlayerOptions options);

  /// Carries on at the present instant of `elders`, which are at the same time. Each part takes its marking
  /// and clocks from an elder's part with the same key, if there is one, and each tag its value by name.
  void succeed(const std::vector<const Engine*>& elders);

  /// As for SampleSink.
  void advance(Duration time, LogPosition position) {
    if (time > now_.time && (!values_.changed().empty() || !begun_ || next_due() < time))
      play_until(time);
    now_.time = time;
    row_ = position;
    values_.advance(time);
  }
  void changed_since(Duration time) { values_.changed_since(time); }
  [[gnu::always_inline]] void sample(TagId tag, double value) {
    if (!values_.set(tag, value))
      return;
    now_.position = row_;
    if (feed_ && !values_.has_changed(tag))
      feed_->tell(tag, value, now_.time);
  }
  void timed_samples(std::span<const TimedSample> rows);
  void finish();
  void expect(TagId tag) {
    if (prefetcher_.empty()) [[unlikely]]
      list_addresses();
    // An analog seldom crosses a limit, and only then does it reach an observer.
    if (!values_.has_limits_only(tag))
      prefetcher_.expect(tag);
  }
  void drop_signal_sink() { feed_.reset(); }

  Duration now() const { return now_.time; }
  std::optional<Duration> next_deadline() const;
  std::vector<TagId> missing_tags() const;
  std::uint64_t steps_repeated() const { return game_.steps_repeated(); }

 private:
  void fired(petri::TransitionId transition, petri::PartId part) override;
  void observed(const Observation& observation) override;
  void measured(const Measurement& measurement) override;
  Duration next_due() const { return std::min(game_.next_due(), values_.next_due()); }
  void play_until(Duration time);
  void complete_instant();
  void settle();
  void list_addresses();

  const CompiledMatrix& compiled_;
  ObservationSink& sink_;
  const Selection* selection_;
  petri::MemoryRules memory_;
  petri::Game game_;
  TagValues values_;
  FindingBuilder findings_;
  std::optional<Explainer> explainer_;
  std::optional<SignalFeed> feed_;
  Prefetcher prefetcher_;
  FindingBuilder::Moment now_;
  LogPosition row_;
  bool begun_ = false;
};

}  // namespace tripcheck
