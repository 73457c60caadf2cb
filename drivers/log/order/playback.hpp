#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "drivers/log/clock/span.hpp"
#include "drivers/log/common/log_settings.hpp"
#include "player/sample.hpp"

namespace tripcheck::logs {

/// The last step before the sink, for samples that are in order. It counts time from the run's start, gives
/// tags their values before their first rows, keeps to the run's span, and makes a logger's tags unknown
/// while it is silent.
///
/// Each input is a logger of its own, except that one which starts after others have ended carries on for
/// them, as the next file of a rotation does.
class Playback {
 public:
  Playback(SampleSink& sink, const TagTable& tags, const LogSettings& settings,
           std::vector<std::string> names);

  /// How a run begins and ends. Times are since the base, as all times here are.
  struct Frame {
    Span span;
    Duration lead_in{};          ///< How long before its first row the run starts, if `span` does not say.
    std::vector<Sample> before;  ///< The values until the tags' first rows.
    std::optional<Sampling> sampling;
    bool spreads_stamps = false;  ///< A tag's second change at one time comes a nanosecond later.
  };

  /// `frame` is asked once, when the first row is to be played. Without it, tags start healthy if the
  /// settings say so.
  void take_frame_from(std::function<Frame(const Origin& base, Duration first)> frame) {
    frame_ = std::move(frame);
  }

  /// `first` is the earliest row's time since `base`.
  void start(const Origin& base, Duration first, LogPosition position);
  bool started() const { return started_; }

  void advance(Duration time, LogPosition position) {
    if (is_plain_) [[likely]] {
      now_ = time;
      position_ = position;
      sink_.advance(time - first_, position);
    } else {
      advance_with_care(time, position);
    }
  }

  void sample(TagId tag, double value) {
    if (is_plain_) [[likely]]
      sink_.sample(tag, value);
    else
      sample_with_care(tag, value);
  }

  void samples(std::span<const Sample> many) {
    if (is_plain_)
      return sink_.samples(many);
    for (const Sample& each : many)
      sample_with_care(each.tag, each.value);
  }

  /// Whether calls pass straight through, once it has started.
  bool is_plain() const { return is_plain_; }
  /// Only if it is plain. There is at least one row, and their times are changed.
  void timed_samples(std::span<TimedSample> rows);

  /// As SampleSink's.
  void changed_since(Duration time);
  void set_sampling(const Sampling& sampling) { stated_sampling_ = sampling; }
  /// The run's end, if it is stated.
  std::optional<Duration> until() const { return span_.until; }

  /// The logger of the current row has stopped.
  void fall_silent() { forget_tags_of(position_.file); }
  void input_ends(std::uint32_t input, Duration last_time) { loggers_[input].end = last_time; }
  void finish();

  Duration now() const { return now_; }
  const std::string& name_of_input(std::uint32_t input) const { return names_[input]; }

 private:
  static constexpr std::uint32_t nobody = -1;

  struct Logger {
    std::optional<Duration> end;
    Duration last_heard{};
    bool started = false;
  };

  struct Givers {
    std::uint32_t last = nobody;
    std::uint32_t before = nobody;
  };

  struct Level {
    double value = unknown_value;
    Duration since = Duration::min();  ///< In the sink's time.
  };

  void advance_with_care(Duration time, LogPosition position);
  void sample_with_care(TagId tag, double value);
  void move_sink(Duration time);
  void give(TagId tag, double value);
  void follow_loggers(Duration time, std::uint32_t input);
  void note_giver(TagId tag);
  void forget_tags_of(std::uint32_t input);

  SampleSink& sink_;
  const TagTable& tags_;
  const LogSettings& settings_;
  std::vector<std::string> names_;
  bool follows_loggers_;
  std::function<Frame(const Origin&, Duration)> frame_;
  std::optional<Sampling> stated_sampling_;  ///< By a capture.
  Span span_;
  bool is_plain_ = false;  ///< Calls pass straight through.
  Duration sink_time_{};
  bool past_end_ = false;
  std::vector<Level> levels_;  ///< By tag, where stamps are spread.

  bool started_ = false;
  Duration first_{};
  Duration now_{};
  LogPosition position_;
  std::vector<Logger> loggers_;
  std::vector<std::uint32_t> speaking_;
  std::vector<Givers> givers_;  ///< By tag.
  bool warned_of_overlap_ = false;
};

}  // namespace tripcheck::logs
