#include "drivers/log/order/timeline.hpp"
#include "drivers/log/common/log_account.hpp"
#include "player/unread.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <unordered_set>

namespace tripcheck::logs {

namespace {

/// Whether tags often come again after others.
bool has_interleaved_tags(std::span<const Event> events) {
  std::unordered_set<std::uint64_t> seen;
  std::size_t returns = 0;
  for (std::size_t i = 1; i < events.size() && returns <= events.size() / 100; ++i)
    returns += events[i].tag != events[i - 1].tag && !seen.insert(events[i].tag).second ? 1 : 0;
  return returns > events.size() / 100;
}

}  // namespace

Timeline::Timeline(Playback& playback, const LogSettings& settings, Mode mode)
    : playback_(playback),
      mode_(mode == Mode::live ? Mode::direct : mode),
      plays_every_row_(settings.max_gap || mode == Mode::live),
      sort_capacity_(std::max<std::size_t>(settings.sort_buffer, 8)),
      capacity_(mode == Mode::window ? sort_capacity_ / 2 : sort_capacity_),
      cancel_(settings.cancel) {
  if (mode_ != Mode::direct)
    sorter_.reserve(capacity_);
}

void Timeline::begin_input(const Input& input) {
  input_ = input;
  inputs_.resize(std::max<std::size_t>(inputs_.size(), input.rank + 1));
  inputs_[input.rank] = input;
  // In a log that runs newest first, the later line of two with one time happened first.
  place_pattern_ = std::uint64_t{input.rank} << line_bits | (input.newest_first ? line_mask : 0);
  furthest_ = {Duration::min()};
  reordered_ = false;
}

void Timeline::end_input() {
  playback_.input_ends(input_.index, furthest_.time);
  latest_ = std::max(latest_, furthest_);
  others_reach_ = latest_.time;
}

inline LogPosition Timeline::position_of(std::uint64_t place) const {
  const Input& input = inputs_[place >> line_bits];
  return {input.index, (input.newest_first ? ~place : place) & line_mask};
}

void Timeline::note_early_row(Duration time, std::uint64_t line) {
  if (time < furthest_.time) {
    longest_step_back_ = std::max(longest_step_back_, furthest_.time - time);
    reordered_ = true;
  }
  if (time < earliest_.time && !playback_.started()) {
    earliest_ = {time, place_of(line)};
    if (mode_ == Mode::direct)
      playback_.start(base_, time, {input_.index, line});
  }
}

void Timeline::rows(std::span<const TimedSample> many) {
  const bool only_need_holding = mode_ != Mode::direct && !plays_every_row_ && !input_.newest_first &&
                                 many.front().time >= std::max(furthest_.time, played_until_) &&
                                 many.front().time >= earliest_.time &&
                                 sorter_.size() + many.size() < capacity_;
  if (!only_need_holding) {
    for (const TimedSample& one : many) {
      row(one.time, one.line);
      sample(one.tag, one.value);
    }
    return;
  }
  Event* event = sorter_.add_in_order({many.front().time, place_of(many.front().line)}, many.size());
  for (const TimedSample& one : many)
    *event++ = {one.time, place_of(one.line), one.value, one.tag};
  row(many.back().time, many.back().line);
}

void Timeline::mark(std::uint64_t marker) {
  if (mode_ != Mode::direct) {
    if (marker != tick || time_ >= played_until_)
      hold(marker, 0);
    return;
  }
  play_row();
  if (marker == silence)
    playback_.fall_silent();
}

void Timeline::alarm(TagId tag, double active, Duration end) {
  assert(mode_ != Mode::direct && end >= time_);
  hold(tag + alarm_begins, active);
  sorter_.add({end, place_of(line_), 1 - active, tag + alarm_ends});
  latest_ = std::max(latest_, Event{end, place_of(line_)});
}

void Timeline::hole(TagId tag, Duration time) {
  assert(mode_ != Mode::direct);
  sorter_.add({std::max(time, played_until_), place_of(line_), unread_value, tag});
}

void Timeline::expire(TagId tag, Duration time) {
  sorter_.add({std::max(time, played_until_), furthest_.place, unread_value, tag + expires});
}

void Timeline::changed_since(Duration time) {
  if (mode_ != Mode::direct)
    return hold(looked, static_cast<double>((time_ - time).count()));
  if (!row_played_)
    play_row();
  playback_.changed_since(time);
}

void Timeline::play_row() {
  row_played_ = true;
  playback_.advance(time_, {input_.index, line_});
}

void Timeline::play(std::span<const Event> events) {
  if (!playback_.started())
    playback_.start(base_, earliest_.time, position_of(earliest_.place));
  if (cancel_ != nullptr && *cancel_)
    throw ReadingCancelled();
  while (!events.empty()) {
    std::size_t played = playback_.is_plain() ? play_samples(events) : 0;
    if (played == 0)
      play_one(events[played++]);
    events = events.subspan(played);
  }
}

/// Passes on some samples from the start of `events` in one call, and counts them.
std::size_t Timeline::play_samples(std::span<const Event> events) {
  std::size_t count = 0;
  for (const Event& event : events.first(std::min(events.size(), passing_.size()))) {
    if (event.tag >= alarm_begins || event.time > end_)
      break;
    const LogPosition position = position_of(event.place);
    passing_[count++] = {event.time, position.line, event.value, static_cast<TagId>(event.tag),
                         position.file};
  }
  if (count > 0) {
    played_place_ = events[count - 1].place;
    played_until_ = events[count - 1].time;
    playback_.timed_samples(std::span(passing_).first(count));
  }
  return count;
}

void Timeline::play_one(const Event& event) {
  // Only a tag's expiry can lie past the end.
  if (event.time > end_ && event.time > playback_.until().value_or(end_))
    return;
  if (event.place != played_place_ || event.time != played_until_) {
    played_place_ = event.place;
    played_until_ = event.time;
    playback_.advance(event.time, position_of(event.place));
  }
  if (event.tag < alarm_begins)
    playback_.sample(static_cast<TagId>(event.tag), event.value);
  else
    play_marker(event);
}

void Timeline::play_marker(const Event& event) {
  if (event.tag == silence)
    playback_.fall_silent();
  if (event.tag == looked)
    playback_.changed_since(event.time - Duration(static_cast<std::int64_t>(event.value)));
  if (event.tag >= looked)
    return;
  const auto tag = static_cast<TagId>(event.tag);
  const std::uint64_t kind = event.tag - tag;
  open_alarms_.resize(std::max<std::size_t>(open_alarms_.size(), tag + 1));
  if (kind == alarm_begins)
    ++open_alarms_[tag];
  if (kind == alarm_ends) {
    assert(open_alarms_[tag] > 0);
    if (--open_alarms_[tag] > 0)
      return;
  }
  playback_.sample(tag, event.value);
}

void Timeline::make_room() {
  if (mode_ == Mode::sorted)
    return sorter_.spill();
  const std::span<const Event> held = sorter_.sorted();
  const std::span<const Event> older = held.first(held.size() / 2);
  // An input that overlaps an earlier one is behind that one's rows, though its own never step back.
  const bool steps_are_small =
      std::max(longest_step_back_, held.back().time - time_) <= (held.back().time - older.back().time) / 2;
  longest_step_back_ = {};
  // A log that is grouped by tag looks to be in order until its first long group ends.
  const bool may_be_grouped = !playback_.started() && !has_interleaved_tags(held);
  if (steps_are_small && !may_be_grouped && older.back().time < input_.next_start) {
    const std::size_t count = older.size();
    if (before_playing)
      before_playing(furthest_.time);
    play(sorter_.sorted().first(count));
    sorter_.drop_first(count);
  } else {
    mode_ = Mode::sorted;
    capacity_ = sort_capacity_;
    sorter_.reserve(capacity_);
  }
}

void Timeline::refuse_late_row() const {
  throw LogQuestionError(
      {{playback_.name_of_input(input_.index), line_},
       fmt::format("this row is at least {} older than rows long before it, in a log that seemed to be "
                   "in order; give --sort to sort all of it",
                   describe_duration(played_until_ - time_)),
       "--sort"});
}

void Timeline::finish() {
  end_ = latest_.time;
  // In the direct modes only expiries are held, and those come after the last row.
  if (mode_ == Mode::direct && latest_.time > playback_.now())
    playback_.advance(latest_.time, position_of(latest_.place));
  sorter_.drain([this](std::span<const Event> events) { play(events); });
  if (latest_.time > playback_.now())
    playback_.advance(latest_.time, position_of(latest_.place));
  playback_.finish();
}

}  // namespace tripcheck::logs
