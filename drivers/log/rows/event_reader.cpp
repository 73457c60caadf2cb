#include "drivers/log/rows/event_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "base/text.hpp"
#include "drivers/log/common/cell_text.hpp"
#include "drivers/log/rows/message.hpp"
#include "player/unread.hpp"

namespace tripcheck::logs {

EventReader::EventReader(Feed& feed, bool live)
    : feed_(feed),
      live_(live),
      newest_first_(feed.clock.format().newest_first),
      records_(open_records(feed.lines, feed.layout, feed.clues, feed.notes)),
      pace_(feed),
      guard_(feed),
      usual_rows_(feed, meanings_, guard_) {
  if (feed.layout.journal)
    feed.values.expect_journal(feed.layout.state_codes);
  if (feed.sampling != nullptr)
    feed.timeline.before_playing = [this](Duration now) { look_for_silences(now); };
}

EventReader::~EventReader() { feed_.timeline.before_playing = nullptr; }

void EventReader::read() {
  Record record;
  while (records_->next(record)) {
    take(record);
    take_usual_rows();
  }
}

/// Takes the rows that are like those before them. At any other it stops, with nothing done for it, and
/// leaves it to take(). So take() alone has the rules.
void EventReader::take_usual_rows() {
  // The last line of a log may be cut short.
  if (live_ || newest_first_ || !first_time_ || feed_.lines.at_last_block() || !UsualRows::suit(feed_.layout))
    return;
  guard_.follow_header(*records_->table());
  // Few at first, since what is split after an unusual row is split in vain.
  for (std::size_t most = 1;; most = std::min(2 * most, UsualRows::most_at_once)) {
    if (take_some_usual_rows(most) < most)
      return;
  }
}

std::size_t EventReader::take_some_usual_rows(std::size_t most) {
  const std::size_t count = usual_rows_.find(records_->table()->scanner(), most, time_, last_name_);
  if (count == 0)
    return 0;
  const std::uint64_t first_line = feed_.lines.line();
  for (std::size_t row = 0; row < count; ++row) {
    row = pass_on_plain_numbers(row, count, first_line);
    if (row < count)
      take_usual_row(row, first_line + row);
  }
  time_ = usual_rows_.time(count - 1);
  line_ = first_line + count - 1;
  // The last row may have had no sample, and still shows how far the log reaches.
  if (!feed_.timeline.needs_every_row())
    feed_.timeline.row(time_, line_);
  feed_.clock.accept(usual_rows_.time_without_fraction(count - 1));
  feed_.notes.count_rows(count);
  feed_.lines.consume(usual_rows_.size_of_first(count), count);
  return count;
}

/// Goes on from `row` while the rows teach nothing of their tags. Returns the first that needs more.
std::size_t EventReader::pass_on_plain_numbers(std::size_t row, std::size_t count, std::uint64_t first_line) {
  if (feed_.timeline.needs_every_row())
    return row;
  std::size_t passed = 0;
  for (; row < count; ++row) {
    const std::uint32_t tag = usual_rows_.tag(row);
    if (tag == no_tag)
      continue;
    const Duration time = usual_rows_.time(row);
    const double number = usual_rows_.short_number(row);
    if (!feed_.values.takes_as_it_is(tag, number, usual_rows_.value_size(row)) ||
        !tracks_[tag].take_if_usual(time, number))
      break;
    passing_[passed++] = {time, first_line + row, number, tag};
  }
  if (passed > 0)
    feed_.timeline.rows(std::span(passing_).first(passed));
  return row;
}

void EventReader::take_usual_row(std::size_t row, std::uint64_t line) {
  time_ = usual_rows_.time(row);
  feed_.timeline.row(time_, line);
  const std::uint32_t tag = usual_rows_.tag(row);
  if (tag == no_tag)
    return;
  const std::string_view text = usual_rows_.value(row);
  const Reading reading = feed_.values.reading(tag, text, line);
  if (reading.says != Says::nothing)
    guard_.note({tag, time_, reading});
  const bool is_usual = reading.says == Says::number && tracks_[tag].take_if_usual(time_, reading.value);
  if (is_usual || follow_tag(tag, {.line = line, .value = text}, reading))
    feed_.timeline.sample(tag, reading.value);
}

void EventReader::finish() {
  if (feed_.grouped)
    feed_.clock.begin_series();
  if (feed_.sampling != nullptr)
    look_for_silences(feed_.timeline.input_reach());
}

void EventReader::look_for_silences(Duration now) {
  pace_.publish();
  // Read newest first, a tag's last row is its earliest.
  for (TagId tag = 0; tag < tracks_.size(); ++tag)
    pace_.check_silence(tag, newest_first_ ? tracks_[tag].first_time : tracks_[tag].last_time, now);
}

std::vector<std::pair<TagId, Duration>> EventReader::polled_tags() const {
  std::vector<std::pair<TagId, Duration>> polled;
  for (TagId tag = 0; tag < tracks_.size(); ++tag) {
    if (const std::optional<Duration> period = pace_.polled_period(tag))
      polled.emplace_back(tag, *period);
  }
  return polled;
}

void EventReader::forget_names() {
  meanings_ = {};
  spellings_.clear();
}

void EventReader::take(const Record& record) {
  if (feed_.grouped && record.tag != last_name_) {
    last_name_ = record.tag;
    feed_.clock.begin_series();
  }
  if (!take_time(record))
    return;
  const Layout& layout = feed_.layout;
  if (layout.twin_time)
    check_twin_time(record);
  const std::string_view name = layout.tag_in_message ? tag_in(record.tag, feed_.names) : record.tag;
  const std::uint32_t tag = tag_named(name, record);
  if (tag >= logger_stopped)
    return;
  if (layout.end)
    take_alarm(tag, record);
  else
    take_value(tag, name, record);
}

std::uint32_t EventReader::tag_named(std::string_view name, const Record& record) {
  std::uint32_t tag = meanings_.find(name);
  if (tag == NameCache::absent) {
    tag = meaning_of(name, record.line);
    meanings_.add(name, tag);
  }
  if (tag == logger_stopped)
    feed_.timeline.fall_silent();
  if (record.tag.empty() && !record.value.empty())
    feed_.notes.warn_of_row("have a value and no tag", record.line,
                            "the row has a value and no tag, so it is left out");
  return tag;
}

void EventReader::take_value(TagId tag, std::string_view name, const Record& record) {
  const Layout& layout = feed_.layout;
  const Reading reading = reading_of(tag, name, record);
  if (!layout.qualifiers.empty() && reading.says != Says::nothing) {
    if (Track& track = tracks_[tag]; std::exchange(track.is_ahead_of_guard, false))
      guard_.note({tag, track.last_time, {track.last_value}});
    guard_.check(*records_->table(), {tag, time_, reading});
  }
  if (layout.questionable && !says_true(records_->table()->cell(layout.questionable)))
    usual_rows_.take_as_unquestioned(records_->table()->cell(layout.questionable));
  if (!follow_tag(tag, record, reading))
    return;
  if (feed_.lines.ended_in_mid_line() && layout.kind == Layout::Kind::events &&
      layout.values.back() + 1 == layout.width && reading.says == Says::number &&
      !feed_.values.is_boolean(tag))
    feed_.notes.warn(record.line, "the last line has no line end, so its value may be cut short");
  feed_.timeline.sample(tag, reading.value);
}

Reading EventReader::reading_of(TagId tag, std::string_view name, const Record& record) {
  try {
    // A journal's state is for a bit, and the process value beside it for an analog. An ACK is for neither.
    std::string_view text = record.value;
    const bool takes_state = feed_.values.is_boolean(tag) || feed_.names.tags().is_open();
    if (!record.state.empty() && (takes_state || text.empty()))
      text = record.state;
    else if (!record.state.empty() && alarm_word(record.state).value_or(AlarmWord{}).says == Says::nothing)
      return {.says = Says::nothing};
    if (feed_.layout.empty_is_active && takes_state && (feed_.layout.state ? record.state : text).empty())
      return feed_.values.of_state(tag, {true, Says::change}, record.line);
    // A row with no value says that there is none, unlike an empty cell of a wide log.
    if (text.empty() || !feed_.qualities.is_good(record.quality, record.line, feed_.notes))
      return {};
    if (feed_.layout.state_in_message)
      return reading_in(text, name, tag, feed_.values, record.line);
    const Reading reading = feed_.values.reading(tag, text, record.line);
    if (feed_.layout.bits_are_states && takes_state && !std::isnan(reading.value) &&
        !feed_.values.is_mapped(tag, text))
      return feed_.values.of_state(tag, {reading.value != 0, Says::level}, record.line);
    return reading;
  } catch (const InputError& error) {
    if (!live_)
      throw;
    feed_.notes.warn_of_row("have a value that cannot be read", record.line,
                            fmt::format("{}; the value counts as unknown", error.cause()));
    return {unread_value};
  }
}

void EventReader::take_alarm(TagId tag, const Record& record) {
  const Reading reading = feed_.values.of_state(tag, {true, Says::change}, record.line);
  if (std::isnan(reading.value))
    return;
  if (!feed_.layout.qualifiers.empty())
    guard_.check(*records_->table(), {tag, time_, reading});
  if (feed_.openings != nullptr && feed_.values.is_boolean(tag))
    feed_.openings->add(tag, time_, reading.value, reading.says, newest_first_);
  // An alarm that still stands has nothing for its end, or a word, or a database's first day.
  const bool is_no_day =
      !feed_.layout.end_is_duration && feed_.clock.format().kind == ClockFormat::Kind::date &&
      has_word(record.end.substr(0, record.end.find(':')), "0000 0001 1899 1900 1970 9999");
  if (is_no_day || std::ranges::none_of(record.end, is_digit))
    feed_.timeline.sample(tag, reading.value);
  else
    feed_.timeline.alarm(tag, reading.value, end_of_alarm(record));
}

Duration EventReader::end_of_alarm(const Record& record) const {
  const TimeColumns columns = feed_.layout.end.value_or(TimeColumns{});
  if (feed_.layout.end_is_duration) {
    const std::optional<Count> count = parse_count(record.end);
    const std::optional<Duration> clock = parse_stamp(record.end).value_or(Stamp{}).clock;
    LongNanoseconds size = clock ? clock->count() : -1;
    if (count)
      size = count->times(size_of(count->unit.value_or(columns.hints.unit.value_or(TimeUnit::seconds))));
    if (size < 0 || size > longest_duration.count())
      feed_.notes.fail(record.line,
                       fmt::format("{} is not a duration of up to a year, such as 4.5 or 00:00:04",
                                   in_quotes(record.end)));
    return time_ + Duration(static_cast<std::int64_t>(size));
  }
  // The end is read against its own start, and must not move the clock on from there.
  Clock clock = feed_.clock;
  Duration end{};
  if (!clock.read(record.end, {}, record.line, end))
    feed_.notes.fail(record.line,
                     fmt::format("the end {} is not a time like the start", in_quotes(record.end)));
  const bool shares_date = columns.parts.size() == 2 && feed_.layout.time.uses(columns.parts.front().column);
  if (end < time_ && shares_date)
    end += std::chrono::hours(24);
  if (end < time_)
    feed_.notes.fail(record.line,
                     fmt::format("the alarm ends {} before it starts", describe_duration(time_ - end)));
  return end;
}

/// Everything that is learnt from a tag's rows one after another. False if the row gives no value.
bool EventReader::follow_tag(TagId tag, const Record& record, Reading reading) {
  Track& track = tracks_[tag];
  const TagTable::Entry& entry = feed_.names.tags()[tag];
  if (feed_.openings != nullptr && entry.boolean)
    feed_.openings->add(tag, time_, reading.value, reading.says, newest_first_);
  if (reading.says == Says::nothing)
    return false;
  std::optional<Duration> last;
  if (track.last_time != Duration::min())
    last = track.last_time;
  const bool repeats = last && is_same_value(reading.value, track.last_value);
  if (!last) {
    track.first_time = time_;
    const bool is_tripped =
        entry.boolean && entry.healthy && !std::isnan(reading.value) && reading.value != *entry.healthy;
    if (is_tripped && reading.says == Says::number && !newest_first_ && time_ > first_time_)
      first_seen_tripped_.push_back(tag);
  } else if (newest_first_ ? time_ > *last : time_ < *last) {
    check_step(tag, record, *last);
  }
  const bool is_unsure = reading.says == Says::unsure || track.last_was_unsure;
  if (feed_.openings != nullptr && entry.boolean && repeats && reading.value == entry.healthy && !is_unsure &&
      time_ != last)
    feed_.openings->note_repeat(tag);
  TagPace::UsualSteps usual = pace_.add(tag, {time_, last, repeats, record.value});
  // Here a repeat bears on what the tags were at the start, so each row must be looked at.
  if (entry.boolean && (feed_.clues.settings.initial_healthy || feed_.layout.journal))
    usual = {};
  track.usual = usual;
  track.last_time = time_;
  track.last_value = reading.value;
  track.last_was_unsure = reading.says == Says::unsure;
  return true;
}

bool EventReader::take_time(const Record& record) {
  Duration time{};
  if (!feed_.clock.read(record.time, record.fraction, record.line, time)) {
    try {
      records_->reject_time(record, time_text_);
    } catch (const InputError&) {
      if (!live_)
        throw;
      feed_.notes.skip_torn_row(record.line, in_quotes(record.time) + " is not a time");
    }
    return false;
  }
  // Only its form matters, for messages, so it need not be copied for every row.
  if (record.time.size() != time_text_.size())
    time_text_ = record.time;
  if (!first_time_)
    first_time_ = time;
  else if (newest_first_ ? time > time_ : time < time_)
    take_step_back(record, time);
  time_ = time;
  if (std::exchange(line_, record.line) != record.line)
    feed_.notes.count_row();
  feed_.timeline.row(time, record.line);
  return true;
}

void EventReader::take_step_back(const Record& record, Duration& time) {
  if (live_) {
    feed_.notes.warn_of_row("step back in time", record.line,
                            fmt::format("the time steps back by {}; the row counts at the time before",
                                        describe_duration(time_ - time)));
    time = time_;
    return;
  }
  if (feed_.clock.may_be_repeated_hour(time_, time))
    feed_.notes.ask(record.line, repeated_hour_cause, "--timezone");

  // A panel that has lost power counts from its firmware's first day until its clock is set.
  const auto years = floor<std::chrono::years>(first_time_.value_or(time) - time).count();
  const LogSettings& settings = feed_.clues.settings;
  if (years < 2 || newest_first_ || feed_.grouped || !settings.since.empty())
    return;
  const std::string problem =
      fmt::format("the time steps back by {} years, as when a clock was not set", years);
  if (!settings.sort)
    feed_.notes.ask(
        record.line,
        problem + "; leave such rows out with --where, or give --sort to take the times as they are",
        "--sort");
  if (!std::exchange(warned_of_order_, true))
    feed_.notes.warn(record.line, problem);
}

void EventReader::check_twin_time(const Record& record) {
  const Layout& layout = feed_.layout;
  assert(layout.twin_time && records_->table() != nullptr);
  const std::string_view twin = records_->table()->cell(layout.twin_time);
  if (twin == record.time || twin.empty() || live_)
    return;
  const std::string& own = layout.names[layout.time.parts.front().column];
  const std::string& other = layout.names[layout.twin_time.value_or(0)];
  feed_.notes.ask(
      record.line,
      fmt::format("both {} and {} could hold the time, and here they differ; choose the one at which "
                  "the value changed with --time-column",
                  in_quotes(own), in_quotes(other)),
      "--time-column", {own, other});
}

std::uint32_t EventReader::meaning_of(std::string_view cells, std::uint64_t line) {
  const std::string name = joined_name(cells, feed_.clues.is_wanted);
  // WinCC notes among its tags that the runtime has stopped or lost its connection.
  if (name.starts_with("$RT_") && name.ends_with('$'))
    return name == "$RT_OFF$" || name == "$RT_DIS$" ? logger_stopped : no_tag;
  if (name.starts_with(recording_prefix))
    pace_.take_as_recording();
  const std::optional<Names::Match> match =
      name.empty() ? std::nullopt : feed_.names.bind(name, line, feed_.notes);
  if (!match ||
      (match->likeness == Names::Likeness::without_unit && feed_.layout.kind != Layout::Kind::channels))
    return no_tag;
  feed_.names.mark_seen(match->tag, Names::Seen::in_events);
  tracks_.resize(feed_.names.tags().size());
  spellings_.resize(tracks_.size());
  std::string& first_name = spellings_[match->tag];
  if (first_name.empty())
    first_name = name;
  if (key_of(first_name) != key_of(name))
    feed_.notes.ask(
        line,
        fmt::format("both {} and {} stand for the tag {}; narrow the tag map so that only one does",
                    in_quotes(first_name), in_quotes(name), in_quotes(feed_.names.tags()[match->tag].name)),
        "--map");
  return match->tag;
}

/// Rows of different tags may come in any order, but one tag's own rows should not turn back.
void EventReader::check_step(TagId tag, const Record& record, Duration last) {
  const Duration step = abs(time_ - last);
  if (step <= std::chrono::minutes(1) || feed_.clues.settings.sort)
    return;
  if (feed_.clock.may_be_repeated_hour(last, time_))
    feed_.notes.ask(record.line, repeated_hour_cause, "--timezone");
  const std::string problem = fmt::format("the time of {} turns around by {}",
                                          in_quotes(feed_.names.tags()[tag].name), describe_duration(step));
  if (feed_.clock.format().kind == ClockFormat::Kind::time_of_day)
    feed_.notes.ask(record.line, problem + ", or else a day has passed; export the dates too, or give --sort",
                    "--sort");
  if (!std::exchange(warned_of_order_, true))
    feed_.notes.warn(
        record.line,
        problem + "; rows are judged in order of time, which is wrong if the logger's clock was set");
}

}  // namespace tripcheck::logs
