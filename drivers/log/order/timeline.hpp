#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "drivers/log/order/playback.hpp"
#include "drivers/log/order/sorter.hpp"

namespace tripcheck::logs {

/// Takes the rows of a run's inputs, one input after another, and plays their samples in order of time.
class Timeline {
 public:
  enum class Mode : std::uint8_t {
    direct,  ///< Rows come in order, and pass straight through.
    live,    ///< As direct, and every row moves the sink's time.
    window,  ///< The latest samples are held back and sorted. Turns into `sorted` if that seems too little.
    sorted,  ///< Nothing is played before the end.
  };

  struct Input {
    std::uint32_t index = 0;  ///< In the run's list.
    std::uint32_t rank = 0;   ///< Of samples at one instant, the higher rank's come later.
    bool newest_first = false;
    Duration next_start = Duration::max();  ///< The earliest row of the inputs that are still to come.
  };

  Timeline(Playback& playback, const LogSettings& settings, Mode mode);

  /// What the clock showed at time 0 of the rows. Give it before the first row.
  void set_base(const Origin& base) { base_ = base; }

  void begin_input(const Input& input);
  void end_input();

  /// Starts a row. The samples that follow are its own.
  void row(Duration time, std::uint64_t line) {
    if (time < furthest_.time || time < earliest_.time) [[unlikely]]
      note_early_row(time, line);
    if (time >= furthest_.time)
      furthest_ = {time, place_of(line)};
    time_ = time;
    line_ = line;
    row_played_ = false;
    if (plays_every_row_) [[unlikely]]
      mark(tick);
  }

  void sample(TagId tag, double value) {
    if (mode_ != Mode::direct)
      return hold(tag, value);
    if (!row_played_)
      play_row();
    playback_.sample(tag, value);
  }

  void samples(std::span<const Sample> many) {
    if (mode_ != Mode::direct) {
      for (const Sample& each : many)
        hold(each.tag, each.value);
      return;
    }
    if (!row_played_)
      play_row();
    playback_.samples(many);
  }

  /// As row() and sample() for each. There is at least one, and they are in the order of their times and
  /// lines. Their `file` is not used.
  void rows(std::span<const TimedSample> many);
  /// Otherwise a row that has no sample may be left out, unless it is the last.
  bool needs_every_row() const { return plays_every_row_; }

  /// An alarm that is active from the current row's time, and ends at `end`. Those of one tag may overlap,
  /// and the tag is `active` while any lasts. Not for the direct modes.
  void alarm(TagId tag, double active, Duration end);

  /// A tag's logger did not look at it from `time` until its next row. Not for the direct modes.
  void hole(TagId tag, Duration time);
  /// The tag's logger has ended, so it is unknown from `time`, if the run lasts until then.
  void expire(TagId tag, Duration time);
  /// As SampleSink's.
  void changed_since(Duration time);
  void set_sampling(const Sampling& sampling) { playback_.set_sampling(sampling); }

  /// Called before a part of a long log is played, with the latest time that has been read. It may add holes.
  std::function<void(Duration)> before_playing;
  /// The latest time of the input that is being read, or was read last.
  Duration input_reach() const { return furthest_.time; }

  /// The current row says that its logger has stopped.
  void fall_silent() { mark(silence); }

  /// Whether another input may have rows around this time.
  bool overlaps(Duration time) const { return time >= input_.next_start || time <= others_reach_; }

  bool has_rows() const { return earliest_.time != Duration::max(); }
  /// Whether rows had to be put in order.
  bool reordered() const { return reordered_; }

  /// Plays what is held, and finishes the sink.
  void finish();

 private:
  // Added to a tag.
  static constexpr std::uint64_t alarm_begins = std::uint64_t{1} << 32;
  static constexpr std::uint64_t alarm_ends = std::uint64_t{2} << 32;
  static constexpr std::uint64_t expires = std::uint64_t{3} << 32;
  // Events that are not samples.
  static constexpr std::uint64_t looked = -3;  ///< Its value is how many nanoseconds before.
  static constexpr std::uint64_t tick = -1;
  static constexpr std::uint64_t silence = -2;

  static constexpr int line_bits = 40;
  static constexpr std::uint64_t line_mask = (std::uint64_t{1} << line_bits) - 1;

  std::uint64_t place_of(std::uint64_t line) const { return place_pattern_ ^ line; }
  LogPosition position_of(std::uint64_t place) const;

  [[gnu::always_inline]] void hold(std::uint64_t tag, double value) {
    if (time_ < played_until_) [[unlikely]]
      refuse_late_row();
    sorter_.add({time_, place_of(line_), value, tag});
    if (sorter_.size() >= capacity_) [[unlikely]]
      make_room();
  }

  void mark(std::uint64_t marker);
  void note_early_row(Duration time, std::uint64_t line);
  void play_row();
  void play(std::span<const Event> events);
  std::size_t play_samples(std::span<const Event> events);
  void play_one(const Event& event);
  void play_marker(const Event& event);
  void make_room();
  [[noreturn]] void refuse_late_row() const;

  Playback& playback_;
  Mode mode_;
  bool plays_every_row_;
  std::size_t sort_capacity_;
  std::size_t capacity_;
  Origin base_;
  Sorter sorter_;
  const std::atomic<bool>* cancel_;
  std::vector<std::uint32_t> open_alarms_;  ///< By tag.
  Duration end_ = Duration::max();          ///< Of the run, once all is read.

  std::vector<Input> inputs_;  ///< By rank.
  Input input_;
  std::uint64_t place_pattern_ = 0;
  Duration others_reach_ = Duration::min();

  Duration time_{};
  std::uint64_t line_ = 0;
  bool row_played_ = false;
  Event earliest_{Duration::max()};  ///< Of the run.
  Event latest_{Duration::min()};    ///< Of the inputs that have ended.
  Event furthest_{Duration::min()};  ///< The latest of this input.
  Duration longest_step_back_{};
  bool reordered_ = false;
  Duration played_until_ = Duration::min();
  std::uint64_t played_place_ = -1;
  std::array<TimedSample, 256> passing_{};
};

}  // namespace tripcheck::logs
