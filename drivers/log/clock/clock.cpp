#include "drivers/log/clock/clock.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "drivers/log/common/cell_text.hpp"

namespace tripcheck::logs {
namespace {

using namespace std::chrono_literals;

constexpr std::int64_t nanoseconds_a_second = 1'000'000'000;

constexpr LongNanoseconds long_nanoseconds(std::chrono::seconds time) {
  return LongNanoseconds{time.count()} * nanoseconds_a_second;
}

constexpr LongNanoseconds floor_divide(LongNanoseconds number, LongNanoseconds divisor) {
  return number / divisor - (number % divisor < 0 ? 1 : 0);
}

constexpr std::chrono::seconds whole_seconds(LongNanoseconds time) {
  return std::chrono::seconds(static_cast<std::int64_t>(floor_divide(time, nanoseconds_a_second)));
}

constexpr bool within(LongNanoseconds span, Duration reach) {
  return span <= reach.count() && span >= -reach.count();
}

}  // namespace

Origin shifted(Origin origin, Duration time) {
  const auto whole = floor<std::chrono::seconds>(origin.fraction + time);
  origin.seconds += whole.count();
  origin.fraction += time - whole;
  return origin;
}

Clock::Clock(ClockFormat format, const Zone* zone, std::optional<std::chrono::seconds> base, Notes& notes)
    : format_(std::move(format)), zone_(zone), notes_(notes) {
  if (base)
    base_ = long_nanoseconds(*base);
}

bool Clock::parse(std::string_view text, std::uint64_t line, Duration& time) {
  if (format_.kind < ClockFormat::Kind::time_of_day)
    return read_count(text, line, time);
  std::string padded;
  if (const std::string_view digits = format_.unpadded_milliseconds ? fraction_digits(text) : "";
      !digits.empty() && digits.size() < 3) {
    padded = text;
    padded.insert(static_cast<std::size_t>(digits.data() - text.data()), 3 - digits.size(), '0');
    text = padded;
  }
  return read_in_minute(text, time) || read_stamp(text, line, time);
}

bool Clock::add_fraction(std::string_view fraction, Duration& time) const {
  // Nearly always it is a few plain digits.
  if (fraction.size() <= 8 && !fraction.empty()) {
    const std::uint64_t digits = (load_short_word(fraction) ^ each_byte('0')) << (64 - 8 * fraction.size());
    if (all_digits(digits) && format_.fraction_unit <= 1s) {
      const Duration part = number_of_digits(digits) * format_.fraction_unit;
      time += part <= 1s ? part : 0s;
      return part <= 1s;
    }
  }
  const std::optional<Count> count = parse_count(fraction);
  if (!count || count->negative || count->times(format_.fraction_unit) > nanoseconds_a_second)
    return false;
  time += Duration(static_cast<std::int64_t>(count->times(format_.fraction_unit)));
  return true;
}

void Clock::learn_count(std::string_view text, const Count& count, Duration time) {
  Duration step = format_.unit;
  for (int decimal = 0; decimal < count.decimals && step != 0s; ++decimal)
    step = step.count() % 10 == 0 ? step / 10 : 0s;
  const bool plain =
      is_digit(text.front()) && is_digit(text.back()) && text.find_first_of("eE") == std::string_view::npos;
  // Eight digits of seconds span about three years.
  if (plain && !count.unit && format_.thousands == 0 && step != 0s && step <= 1s &&
      format_.kind != ClockFormat::Kind::day_number && abs(time) < furthest_from_base / 2)
    patterns_[text.size() % patterns_.size()].learn(text, 0, text.size(), time, step, Duration::max());
}

bool Clock::read_count(std::string_view text, std::uint64_t line, Duration& time) {
  std::string ungrouped;
  if (format_.thousands != 0) {
    std::erase(ungrouped = text, format_.thousands);
    text = ungrouped;
  }
  const std::optional<Count> count = parse_count(text);
  if (!count)
    return false;
  LongNanoseconds absolute = count->times(count->unit ? size_of(*count->unit) : format_.unit);
  if (format_.kind != ClockFormat::Kind::count) {
    absolute += long_nanoseconds(format_.zero);
    // What is left of a torn count reads as a time in 1970 or 1900.
    constexpr Duration longest_leap = 10 * longest_duration;
    constexpr std::chrono::seconds year_10000 = std::chrono::days(2'932'897);
    const bool leaps = previous_ && base_ && !within(absolute - *base_ - previous_->count(), longest_leap);
    const std::size_t digits = text.substr(0, text.find_first_of(".,")).size();
    if (absolute < 0 || absolute >= long_nanoseconds(year_10000) || (leaps && digits != whole_digits_))
      return false;
    whole_digits_ = digits;
  }
  if (format_.kind == ClockFormat::Kind::day_number) {
    // A day number holds its time only to some microseconds.
    constexpr std::int64_t millisecond = 1'000'000;
    absolute = resolve_local(floor_divide(absolute + millisecond / 2, millisecond) * millisecond, line);
  }
  if (!since_base(absolute, time))
    return false;
  learn_count(text, *count, time);
  return true;
}

bool Clock::read_in_minute(std::string_view text, Duration& time) {
  const std::size_t around = minute_.before.size() + minute_.after.size();
  if (minute_.before.empty() || text.size() < around + 2 || !text.starts_with(minute_.before) ||
      !text.ends_with(minute_.after))
    return false;
  const std::string_view whole = text;
  text = text.substr(minute_.before.size(), text.size() - around);
  if (text[0] < '0' || text[0] > '5' || !is_digit(text[1]))
    return false;
  std::int64_t count = 10 * (text[0] - '0') + (text[1] - '0');
  std::size_t decimals = 0;
  if (text.size() > 2) {
    decimals = text.size() - 3;
    if ((text[2] != '.' && text[2] != ',') || decimals == 0 || decimals > 9)
      return false;
    for (const char digit : text.substr(3)) {
      if (!is_digit(digit))
        return false;
      count = 10 * count + (digit - '0');
    }
  }
  constexpr std::array scale{1'000'000'000, 100'000'000, 10'000'000, 1'000'000, 100'000,
                             10'000,        1000,        100,        10,        1};
  time = minute_.start + Duration(count * scale[decimals]);
  if (abs(minute_.start) > furthest_from_base - 2min)
    return false;
  patterns_[whole.size() % patterns_.size()].learn(whole, minute_.before.size(),
                                                   minute_.before.size() + text.size(), time,
                                                   Duration(scale[decimals]), 1min);
  return true;
}

bool Clock::read_stamp(std::string_view text, std::uint64_t line, Duration& time) {
  const std::optional<Stamp> stamp = parse_stamp(text);
  if (!stamp || stamp->date.has_value() != (format_.kind == ClockFormat::Kind::date))
    return false;
  const std::optional<LongNanoseconds> absolute =
      stamp->date ? resolve_date(*stamp, text, line) : resolve_time_of_day(*stamp);
  if (!absolute || !since_base(*absolute, time))
    return false;
  note_skipped_hour(time, line);

  // The same text may mean another instant once midnight or the repeated hour has passed.
  for (TimePattern& pattern : patterns_)
    pattern.forget();
  const bool reusable = stamp->seconds_begin != 0 && text[stamp->seconds_begin] <= '5';
  const Duration in_minute = stamp->clock.value_or(0s) % 1min;
  minute_.before = reusable && (in_minute > 0s || text[stamp->seconds_begin] == '0')
                       ? text.substr(0, stamp->seconds_begin)
                       : "";
  minute_.after = text.substr(stamp->seconds_end);
  minute_.start = time - in_minute;
  return true;
}

std::optional<LongNanoseconds> Clock::resolve_date(const Stamp& stamp, std::string_view text,
                                                   std::uint64_t line) {
  const WrittenDate date = stamp.date.value_or(WrittenDate{});
  const auto day = day_of(date, format_.order);
  if (!day && !format_.order_assumed)
    notes_.ask(line,
               fmt::format("{} is no date when it is read {}; --date-order sets the order", in_quotes(text),
                           name_of(format_.order)),
               "--date-order", {"dmy", "mdy", "ymd"});
  LongNanoseconds local =
      day ? long_nanoseconds(day->time_since_epoch()) + stamp.clock.value_or(0s).count() : 0;
  if (format_.order_assumed && !date.order) {
    const bool runs_on = base_ && previous_ && within(local - *base_ - previous_->count(), 24h);
    if (!day || (assumed_date_ && assumed_date_ != date && !runs_on))
      notes_.ask(line,
                 fmt::format("day and month cannot be told apart in the dates up to {}; give "
                             "--date-order dmy or --date-order mdy",
                             in_quotes(text)),
                 "--date-order", {"dmy", "mdy"});
    assumed_date_ = date;
  }

  if (stamp.utc_offset.has_value() != format_.zoned && zone_ == nullptr) {
    if (!stamp.clock)
      return std::nullopt;
    notes_.ask(line,
               fmt::format("{} states {} zone, unlike most rows; give --timezone for those with none",
                           in_quotes(text), stamp.utc_offset ? "a" : "no"),
               "--timezone");
  }
  if (!stamp.utc_offset)
    return resolve_local(local, line);
  first_offset_ = first_offset_.value_or(*stamp.utc_offset);
  return local - long_nanoseconds(*stamp.utc_offset);
}

std::optional<LongNanoseconds> Clock::resolve_time_of_day(const Stamp& stamp) const {
  const Duration clock = stamp.clock.value_or(0s);
  const Duration turn = stamp.hourless ? 1h : 24h;
  if (!previous_ || !base_)
    return clock.count();
  const LongNanoseconds before = *base_ + previous_->count();
  // Elapsed time counts its hours on. A torn row has stray digits before them.
  if (clock >= turn)
    return within(clock.count() - before, 24h) ? std::optional<LongNanoseconds>(clock.count()) : std::nullopt;
  // A long step is taken in the log's direction, unless it goes back over a midnight that has been passed,
  // as each tag's rows do in a log that is grouped by tag.
  const LongNanoseconds turns = floor_divide(before, turn.count());
  const LongNanoseconds same_turn = turns * turn.count() + clock.count();
  const int direction = format_.newest_first ? -1 : 1;
  const Duration step(static_cast<std::int64_t>(same_turn - before) * direction);
  if (step < -turn / 2)
    return same_turn + direction * turn.count();
  if (step > (turns != 0 ? turn / 2 : turn - turn / 24))
    return same_turn - direction * turn.count();
  return same_turn;
}

LongNanoseconds Clock::resolve_local(LongNanoseconds local, std::uint64_t line) {
  if (zone_ == nullptr)
    return local;
  const Zone::Offsets offsets = zone_->offsets_at_local(whole_seconds(local));
  if (offsets.skipped)
    notes_.ask(line,
               "this time does not exist in the zone of --timezone, since clocks went forward over it; "
               "for a logger with no summer time give an offset, as in --timezone +01:00",
               "--timezone");
  LongNanoseconds nearer = local - long_nanoseconds(offsets.first);
  LongNanoseconds further = local - long_nanoseconds(offsets.second);
  if (nearer == further) {
    end_passage();
    return nearer;
  }
  if (format_.newest_first)
    std::swap(nearer, further);

  // In the repeated hour, the nearer reading holds until it would turn time around. That turn is the only
  // evidence of which pass a row is in.
  const bool enters = !passage_;
  if (enters)
    passage_ = Passage{.line = line};
  if (!enters && !passage_->turned) {
    const int direction = format_.newest_first ? -1 : 1;
    passage_->turned = (passage_->last - nearer) * direction > long_nanoseconds(1min);
  }
  passage_->last = nearer;
  if (passage_->turned)
    return further;
  if (format_.repeated_hour)
    return *format_.repeated_hour == RepeatedHour::first ? std::min(nearer, further)
                                                         : std::max(nearer, further);
  return nearer;
}

void Clock::end_passage() {
  if (passage_ && !passage_->turned && unplaced_line_ == 0)
    unplaced_line_ = passage_->line;
  passage_.reset();
}

void Clock::begin_series() {
  if (!passage_)
    return;
  end_passage();
  minute_ = {};
  for (TimePattern& pattern : patterns_)
    pattern.forget();
}

void Clock::require_placed_times() const {
  if (format_.repeated_hour)
    return;
  constexpr std::string_view doubt =
      "this time comes twice when summer time ends, and the rows do not show which";
  if (unplaced_line_ != 0)
    notes_.ask(
        unplaced_line_,
        fmt::format("{} it is; export in UTC or in order of time, or give --repeated-hour first or second",
                    doubt),
        "--repeated-hour", {"first", "second"});
  // A log that ends within the hour has no later time for a wrong choice to show against.
  if (passage_ && !passage_->turned)
    notes_.choose(passage_->line,
                  fmt::format("{} it is; it is read as the {}, and --repeated-hour sets that", doubt,
                              format_.newest_first ? "second" : "first"),
                  "--repeated-hour");
}

bool Clock::since_base(LongNanoseconds absolute, Duration& time) {
  if (!base_) [[unlikely]] {
    constexpr std::chrono::seconds largest_base(1'000'000'000'000'000'000);
    if (absolute > long_nanoseconds(largest_base) || absolute < -long_nanoseconds(largest_base))
      return false;
    base_ = long_nanoseconds(whole_seconds(absolute));
  }
  if (!within(absolute - *base_, furthest_from_base - 1s))
    return false;
  time = Duration(static_cast<std::int64_t>(absolute - *base_));
  return true;
}

void Clock::note_skipped_hour(Duration time, std::uint64_t line) {
  if (!previous_ || !base_ || origin().clock != Origin::Clock::local)
    return;
  const Duration step = format_.newest_first ? *previous_ - time : time - *previous_;
  const Duration later = std::max(time, *previous_);
  const bool over_a_whole_hour =
      step > 1h && step < 1h + 2min && whole_seconds(*base_ + later.count()) % 1h < 2min;
  if (over_a_whole_hour && clocks_may_change(whole_seconds(*base_ + later.count()) - 1h))
    notes_.choose(line, "the time leaps an hour here, as when summer time starts; if so, give --timezone",
                  "--timezone");
}

bool Clock::may_be_repeated_hour(Duration from, Duration to) const {
  if (!base_ || origin().clock != Origin::Clock::local)
    return false;
  const std::chrono::seconds before = whole_seconds(*base_ + from.count());
  const std::chrono::seconds after = whole_seconds(*base_ + to.count());
  return abs(before - after) > 1min && abs(before - after) <= 1h &&
         clocks_may_change(std::min(before, after)) &&
         floor<std::chrono::hours>(std::max(before, after) - 1s) ==
             floor<std::chrono::hours>(std::min(before, after));
}

Origin Clock::origin() const {
  using Kind = ClockFormat::Kind;
  Origin origin;
  const std::chrono::seconds base = whole_seconds(base_.value_or(0));
  origin.seconds = base.count();
  if (format_.kind == Kind::count || format_.kind == Kind::time_of_day)
    return origin;
  const bool utc = format_.kind == Kind::epoch || format_.zoned || zone_ != nullptr;
  origin.clock = utc ? Origin::Clock::utc : Origin::Clock::local;
  origin.utc_offset =
      floor<std::chrono::minutes>(zone_ != nullptr ? zone_->offset_at_utc(base) : first_offset_.value_or(0s));
  return origin;
}

}  // namespace tripcheck::logs
