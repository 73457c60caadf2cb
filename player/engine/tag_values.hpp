#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "matrix/nets/observers.hpp"
#include "matrix/past_values.hpp"
#include "petri/game.hpp"
#include "player/engine/drift.hpp"
#include "player/sample.hpp"
#include "player/unread.hpp"

namespace tripcheck {

/// The tags' present values, and the probes that carry them into the net.
class TagValues {
 public:
  /// Without `every_change`, a change that crosses none of a tag's limits is left out of changed().
  TagValues(const Matrix& matrix, const Observers& observers, bool every_change);

  double operator[](TagId tag) const { return tags_[tag].value; }
  bool ever_known(TagId tag) const { return tags_[tag].ever_known; }

  bool has_limits_only(TagId tag) const { return tags_[tag].has_limits_only; }
  /// Whether it is among changed().
  bool has_changed(TagId tag) const { return tags_[tag].changed; }

  /// The time of the samples that follow.
  void advance(Duration time) {
    if (time > now_)
      polled_.reset();
    now_ = time;
  }
  /// As for SampleSink.
  void changed_since(Duration time) { polled_ = time; }

  /// Says whether the value is new.
  [[gnu::always_inline]] bool set(TagId tag, double value) {
    State& state = tags_[tag];
    if (is_same_value(value, state.value))
      return false;
    const double pace = state.drifts ? Drift::overshoot * std::abs(value - state.value) : 0;
    if (!(value - pace > state.low && value + pace < state.high)) {
      if (state.drifts || polled_ || state.value != state.value) [[unlikely]]
        note_change(tag, value);
      if (!state.changed)
        changed_.push_back(tag);
      state.changed = true;
    }
    state.value = value;
    state.since = now_;
    return true;
  }
  void take_over(TagId tag, const TagValues& other, TagId others_tag);

  /// The tags set since the last apply(); at first, all.
  const std::vector<TagId>& changed() const { return changed_; }
  std::span<const Probe> probes_of(TagId tag) const {
    return {probes_.data() + tags_[tag].first_probe, tags_[tag].probe_count};
  }

  /// The least and the most that a formula can be, given the values that are known.
  Range range_of(const Formula& formula) const;
  /// When a probe may next change with no sample: as an old value leaves the window of a rate, or as one that
  /// jumped has stayed. Duration::max() if none will.
  Duration next_due() const { return std::min(past_.next_due(), next_landing_); }
  /// Keeps this instant's values for the rates, and counts a tag as changed if time has changed its probes.
  /// Call it before apply().
  void follow_rates(Duration now);

  /// Marks the places of the probes whose tags have changed.
  void apply(petri::Game& game);

  /// How long before its sample the last edge of these tags may have come, if any has had an edge since
  /// `since` that is known better, or worse, than by its period.
  std::optional<Duration> edge_doubt(std::span<const TagId> tags, Duration since) const;
  bool has_edge_doubts() const { return has_edge_doubts_; }
  /// If the tag has drifted within its accuracy of a limit since then: the value that came nearest.
  std::optional<double> value_near_limit(TagId tag, Duration since) const;
  bool was_unknown(TagId tag, Duration since) const;

 private:
  struct Outlet {
    petri::PlaceId place = 0;
    petri::FrozenNet::Seat seat;
  };

  /// One cache line, which for most tags is all that a change needs.
  struct alignas(64) State {
    double value = unknown_value;
    /// Between these, every probe answers as the net has it.
    double low = 0;
    double high = 0;
    Duration since{};  ///< When it took this value.
    std::uint32_t first_probe = 0;
    std::uint32_t probe_count : 27 = 0;
    bool is_plain_bit : 1 = false;  ///< Its one probe asks whether it is 0.
    bool has_limits_only : 1 = false;
    bool changed : 1 = true;
    bool ever_known : 1 = false;
    bool drifts : 1 = false;  ///< It has a wary probe.
    Outlet when_zero;
    Outlet when_not_zero;
  };

  /// What is needed of a tag less often.
  struct Detail {
    Drift drift;
    bool has_moved = false;  ///< At this instant, from `before`, which it had had since `before_since`.
    double before = 0;
    Duration before_since{};
    bool is_near = false;
    Duration near_until = Duration::min();
    double nearest = 0;
    Duration unknown_until{};
    Duration edge_time = Duration::min();
    Duration edge_doubt{};
  };

  void note_change(TagId tag, double value);
  void note_edge(TagId tag, Duration doubt);
  void count_as_changed(TagId tag);
  void follow_landings();
  /// What may be wrong with a value: nothing, what its accuracy allows, or also what it did between samples.
  enum class Doubt : std::uint8_t { none, accuracy, motion };

  Range range_of(const Formula& formula, Doubt doubt) const;
  std::optional<bool> formula_answer(const Probe& probe) const;
  std::optional<bool> answer(const Probe& probe) const;
  void apply_drifting(TagId tag, petri::Game& game);
  void note_nearness(TagId tag, const Probe* near);
  Range band_of(const Probe& probe) const;
  static void choose_short_cuts(State& state, std::span<const Probe> probes, const petri::FrozenNet& net,
                                bool every_change);
  void find_quiet_range(TagId tag);

  std::vector<State> tags_;
  std::vector<Probe> probes_;  ///< By tag. One on a difference stands under both of its tags.
  std::vector<TagId> changed_;
  PastValues past_;
  const Resolution* resolution_;
  Duration tolerance_;
  std::vector<Detail> details_;
  std::vector<TagId> landed_;  ///< Near a limit, and exact once they have stayed.
  Duration next_landing_ = Duration::max();
  Duration now_{};
  std::optional<Duration> polled_;
  bool has_edge_doubts_ = false;
};

}  // namespace tripcheck
