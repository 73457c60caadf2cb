#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "drivers/log/clock/count.hpp"
#include "drivers/log/clock/format.hpp"
#include "drivers/log/clock/pattern.hpp"
#include "drivers/log/clock/zone.hpp"
#include "drivers/log/common/notes.hpp"
#include "player/sample.hpp"

namespace tripcheck::logs {

/// No time is further than this from a run's base, so that no difference of two overflows.
constexpr Duration furthest_from_base = longest_run / 2;

/// What the clock of `origin` shows `time` later.
Origin shifted(Origin origin, Duration time);

/// Reads a log's times, row after row, as spans since a base. It has a memory, because midnight and the
/// repeated autumn hour show only against the row before.
class Clock {
 public:
  /// `zone` may be null. With no `base`, the first time that is read gives it.
  Clock(ClockFormat format, const Zone* zone, std::optional<std::chrono::seconds> base, Notes& notes);

  /// `fraction` is the cell of a column for the part of the second, if the log has one. False
  /// if the text is not a time of this log. Throws InputError where a flag must settle it.
  bool read(std::string_view text, std::string_view fraction, std::uint64_t line, Duration& time) {
    if (!matches(text, time) && !parse(text, line, time))
      return false;
    const Duration whole = time;
    if (!fraction.empty() && !add_fraction(fraction, time))
      return false;
    accept(whole);
    return true;
  }

  /// The parts of read() for a text that is like a recent one.
  bool matches(std::string_view text, Duration& time) const { return pattern_for(text).match(text, time); }
  bool add_fraction(std::string_view fraction, Duration& time) const;
  /// `time` is without the fraction.
  void accept(Duration time) { previous_ = time; }
  const TimePattern& pattern_for(std::string_view text) const {
    return patterns_[text.size() % patterns_.size()];
  }

  /// The base, and the kind of clock that it is on. Valid once a time has been read.
  Origin origin() const;
  const ClockFormat& format() const { return format_; }

  /// Whether a step against the log's direction may be the end of summer time, which no zone resolved.
  bool may_be_repeated_hour(Duration from, Duration to) const;

  /// The next rows are another tag's, in a log that is grouped by tag. So a step back is no evidence.
  void begin_series();
  /// After the last row. Throws InputError if a time in the repeated hour could not be placed.
  void require_placed_times() const;

 private:
  /// Rows that follow each other within the repeated hour.
  struct Passage {
    std::uint64_t line = 0;
    LongNanoseconds last = 0;  ///< In its nearer reading.
    bool turned = false;
  };

  /// The minute of the last date that was parsed in full. Most rows differ from it only in their seconds.
  struct Minute {
    std::string before;  ///< The text before the seconds, and
    std::string after;   ///< after them.
    Duration start{};
  };

  bool parse(std::string_view text, std::uint64_t line, Duration& time);
  void learn_count(std::string_view text, const Count& count, Duration time);
  bool read_count(std::string_view text, std::uint64_t line, Duration& time);
  bool read_in_minute(std::string_view text, Duration& time);
  bool read_stamp(std::string_view text, std::uint64_t line, Duration& time);
  std::optional<LongNanoseconds> resolve_date(const Stamp& stamp, std::string_view text, std::uint64_t line);
  std::optional<LongNanoseconds> resolve_time_of_day(const Stamp& stamp) const;
  LongNanoseconds resolve_local(LongNanoseconds local, std::uint64_t line);
  void end_passage();
  bool since_base(LongNanoseconds absolute, Duration& time);
  void note_skipped_hour(Duration time, std::uint64_t line);

  ClockFormat format_;
  const Zone* zone_;
  Notes& notes_;
  std::optional<LongNanoseconds> base_;
  std::optional<Duration> previous_;
  std::optional<std::chrono::seconds> first_offset_;
  std::optional<WrittenDate> assumed_date_;
  Minute minute_;
  std::optional<Passage> passage_;
  std::uint64_t unplaced_line_ = 0;
  std::size_t whole_digits_ = 0;         ///< Of the last count.
  std::array<TimePattern, 8> patterns_;  ///< By length, which varies where trailing zeros are left out.
};

}  // namespace tripcheck::logs
