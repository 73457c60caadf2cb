#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "base/time.hpp"

// What every source of samples speaks: files, captures, the live bus and the test runner.
namespace tripcheck {

using TagId = std::uint32_t;

/// A value is the number on the wire. For a Boolean tag, anything but 0 is 1. NaN is unknown.
constexpr double unknown_value = std::numeric_limits<double>::quiet_NaN();

/// The tags that a sink wants, numbered from 0. Names ignore letter case.
class TagTable {
 public:
  struct Entry {
    std::string name;
    bool boolean = false;
    std::optional<double> healthy;  ///< Its wire value in a plant with no trip, if the matrix tells.
  };

  /// A table that takes every tag that it is asked for, as `convert` needs.
  static TagTable open();
  bool is_open() const { return open_; }

  /// The id of the tag with this name, which is added if it is new.
  TagId add(Entry entry);
  std::optional<TagId> find(std::string_view name) const;
  /// For a name that a source has met: find(), but an open table adds it.
  std::optional<TagId> bind(std::string_view name);

  const Entry& operator[](TagId tag) const { return entries_[tag]; }
  std::size_t size() const { return entries_.size(); }

 private:
  bool open_ = false;
  std::vector<Entry> entries_;
  std::unordered_map<std::string, TagId> ids_;
};

/// What the source's own clock showed at time 0. Seconds are kept apart from nanoseconds because some logs
/// count from the year 1.
struct Origin {
  enum class Clock : std::uint8_t {
    seconds,  ///< A bare number.
    local,    ///< A date and time in no stated zone, counted from 1970 as if it were UTC.
    utc,      ///< Since the epoch; shown with `utc_offset`.
  };

  Clock clock = Clock::seconds;
  std::int64_t seconds = 0;
  Duration fraction{};  ///< At least 0 and under a second.
  std::chrono::minutes utc_offset{};
};

/// The source's own time at `time`, exactly: decimal seconds, or ISO 8601 if it has dates.
std::string format_timestamp(const Origin& origin, Duration time);

/// The row or packet that a sample came from. Line 0 means that there is none, as on a live bus.
struct LogPosition {
  std::uint32_t file = 0;  ///< Index into the run's list of inputs.
  std::uint64_t line = 0;
};

struct Sample {
  TagId tag = 0;
  double value = unknown_value;
};

/// A row of an event log.
struct TimedSample {
  Duration time{};
  std::uint64_t line = 0;
  double value = unknown_value;
  TagId tag = 0;
  std::uint32_t file = 0;

  LogPosition position() const { return {file, line}; }
};

/// How a source sees one tag. docs/findings.md says what follows from each fact.
struct TagSampling {
  /// How often it is looked at. Zero if every change is seen. If it is not known, the tolerance stands in.
  std::optional<Duration> period;
  Duration stamp{};       ///< The step of its times if they are coarse, such as whole seconds.
  double last_digit = 0;  ///< The step of its written values, such as 0.1. Zero if they are not rounded.
  bool forced = false;    ///< The source sets it, so its values and the order of its edges are exact.

  bool operator==(const TagSampling&) const = default;
};

/// What a source can and cannot see. The default is a log that nothing is known about.
struct Sampling {
  std::vector<TagSampling> tags;  ///< By TagId.
  TagSampling others;             ///< For each tag past the end of `tags`.
  /// We poll or simulate, so all times come from one clock. An edge then lies within its tag's period, or
  /// where SampleSink::changed_since says. Otherwise it may be off by the whole tolerance.
  bool own_clock = false;

  /// Every change is seen when it happens, as in a model or a witness.
  static Sampling exact() { return {{}, {.period = Duration{}, .forced = true}, true}; }

  const TagSampling& of(TagId tag) const { return tag < tags.size() ? tags[tag] : others; }
  bool operator==(const Sampling&) const = default;
};

/// Calls come as: set_sampling if the source knows anything, start, then any number of advance each followed
/// by its samples, then finish. A sink that passes calls on must pass on all of them.
class SampleSink {
 public:
  virtual ~SampleSink() = default;

  virtual void start(const Origin& origin) = 0;
  /// Time is now `time`: 0 at first, never less than before, and at most `longest_run`. All earlier instants
  /// are complete, and more samples may come for this one. A source may leave out rows that change nothing,
  /// except the first and the last.
  virtual void advance(Duration time, LogPosition position) = 0;
  /// Of several values for one tag at one instant, the last counts.
  virtual void sample(TagId tag, double value) = 0;
  /// As sample() for each, which a sink may do more quickly.
  virtual void samples(std::span<const Sample> row) {
    for (const Sample& one : row)
      sample(one.tag, one.value);
  }
  /// As advance() and sample() for each, which a sink may do more quickly. A row with several samples has
  /// one advance().
  virtual void timed_samples(std::span<const TimedSample> rows);
  /// The run ends at the time last given.
  virtual void finish() = 0;

  /// Before the first advance(); it may follow start().
  virtual void set_sampling(const Sampling& /*sampling*/) {}
  /// For a source that knows when it really looked. The tags of the samples that follow, until the next call
  /// or a later time, still had their old values at `time`.
  virtual void changed_since(Duration /*time*/) {}
};

}  // namespace tripcheck
