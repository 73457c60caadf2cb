#include "player/sample.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <utility>

#include "base/text.hpp"

namespace tripcheck {

TagTable TagTable::open() {
  TagTable table;
  table.open_ = true;
  return table;
}

TagId TagTable::add(Entry entry) {
  const auto [found, added] = ids_.emplace(fold_case(entry.name), static_cast<TagId>(entries_.size()));
  if (added)
    entries_.push_back(std::move(entry));
  return found->second;
}

std::optional<TagId> TagTable::find(std::string_view name) const {
  const auto found = ids_.find(fold_case(name));
  return found == ids_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<TagId> TagTable::bind(std::string_view name) {
  return open_ ? add({std::string(name)}) : find(name);
}

std::string format_timestamp(const Origin& origin, Duration time) {
  using namespace std::chrono;
  const Duration rest = origin.fraction + time;
  const seconds whole = seconds(origin.seconds) + floor<seconds>(rest);
  const Duration fraction = rest - floor<seconds>(rest);
  const auto decimals = [](Duration part) { return format_seconds(part).substr(1); };
  if (origin.clock == Origin::Clock::seconds) {
    if (whole < 0s && fraction != 0s)
      return fmt::format("-{}{}", -(whole.count() + 1), decimals(1s - fraction));
    return fmt::format("{}{}", whole.count(), decimals(fraction));
  }

  const sys_seconds shown(whole + origin.utc_offset);
  const year_month_day date(floor<days>(shown));
  const hh_mm_ss clock(shown - floor<days>(shown));
  std::string digits = decimals(fraction);
  if (!digits.empty())
    digits.resize((digits.size() + 1) / 3 * 3 + 1, '0');
  std::string text =
      fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}{}", static_cast<int>(date.year()),
                  static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                  clock.hours().count(), clock.minutes().count(), clock.seconds().count(), digits);
  if (origin.clock == Origin::Clock::local)
    return text;
  const auto offset = origin.utc_offset.count();
  if (offset == 0)
    return text + "Z";
  return fmt::format("{}{}{:02}:{:02}", text, offset < 0 ? '-' : '+', std::abs(offset) / 60,
                     std::abs(offset) % 60);
}

void SampleSink::timed_samples(std::span<const TimedSample> rows) {
  const TimedSample* last = nullptr;
  for (const TimedSample& row : rows) {
    if (last == nullptr || row.time != last->time || row.line != last->line || row.file != last->file)
      advance(row.time, row.position());
    sample(row.tag, row.value);
    last = &row;
  }
}

}  // namespace tripcheck
