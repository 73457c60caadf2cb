#include "drivers/log/rows/series_guard.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "drivers/log/common/cell_text.hpp"
#include "drivers/log/layout/qualifiers.hpp"

namespace tripcheck::logs {

void SeriesGuard::Series::take(double next, bool has_end) {
  value = next;
  has_zero |= value == 0 || has_end;
  has_one |= value == 1 || has_end;
}

void SeriesGuard::follow_header(const TableRows& rows) {
  if (std::exchange(headers_taken_, rows.headers_taken()) != rows.headers_taken())
    watches_.clear();
}

void SeriesGuard::note(const Row& row) {
  if (row.tag >= watches_.size())
    return;
  for (Watch& watch : watches_[row.tag]) {
    if (watch.series.size() != 1)
      continue;
    watch.series[0].take(row.reading.value, false);
    watch.last_time = row.time;
  }
}

void SeriesGuard::check(const TableRows& rows, const Row& row) {
  constexpr std::size_t most_series = 16;
  constexpr std::size_t longest_cell = 200;
  const std::vector<Qualifier>& qualifiers = feed_.layout.qualifiers;
  follow_header(rows);
  watches_.resize(feed_.names.tags().size());
  watches_[row.tag].resize(qualifiers.size());
  for (std::size_t i = 0; i < qualifiers.size(); ++i) {
    Watch& watch = watches_[row.tag][i];
    std::string_view cell = rows.cell(qualifiers[i].column).substr(0, longest_cell);
    if (watch.given_up || cell.empty())
      continue;
    std::string subject;
    if (qualifiers[i].kind == Qualifier::Kind::message) {
      subject = subject_of_message(cell);
      cell = subject;
    }
    auto series = std::ranges::find(watch.series, cell, &Series::cell);
    if (series == watch.series.end()) {
      // A column with ever new texts holds remarks, and one with states tells of the row.
      watch.given_up = watch.series.size() == most_series;
      if (watch.given_up || names_no_alarm(cell))
        continue;
      series = watch.series.insert(series, {std::string(cell)});
    }
    const auto index = static_cast<std::size_t>(series - watch.series.begin());
    if (shows_two_signals(watch, qualifiers[i].kind, index, row)) {
      watch.given_up = true;
      object(rows, qualifiers[i], row.tag, watch);
    }
    watch.last = index;
    watch.last_time = row.time;
  }
}

bool SeriesGuard::shows_two_signals(Watch& watch, Qualifier::Kind kind, std::size_t index,
                                    const Row& row) const {
  Series& own = watch.series[index];
  const double value_before = watch.series[watch.last].value;
  own.take(row.reading.value, feed_.layout.end.has_value());
  if (watch.series.size() == 1)
    return false;
  if (kind == Qualifier::Kind::named)
    return true;

  // A column such as "Mode" changes too. But then the tag's rows still make one story.
  if (row.reading.says == Says::number) {
    const bool turns_back =
        feed_.clock.format().newest_first ? row.time > watch.last_time : row.time < watch.last_time;
    if (index != watch.last && turns_back)
      return true;
    watch.clashes += index != watch.last && row.time == watch.last_time && own.value != value_before ? 1 : 0;
    return watch.clashes >= 2 && watch.series.size() < 4;
  }
  watch.clashes += index != watch.last && own.value == value_before && !feed_.layout.end ? 1 : 0;
  const auto whole_alarms =
      std::ranges::count_if(watch.series, [](const Series& each) { return each.has_zero && each.has_one; });
  // One alarm with the same words when it comes and goes shows that other words are another alarm.
  if (kind == Qualifier::Kind::message)
    return whole_alarms >= 1;
  return whole_alarms >= 2 && (kind == Qualifier::Kind::description || watch.clashes > 0);
}

void SeriesGuard::object(const TableRows& rows, Qualifier qualifier, TagId tag, const Watch& watch) {
  const Layout& layout = feed_.layout;
  const std::string& name = layout.names[qualifier.column];
  const std::string& own = layout.names[layout.tag];
  std::string kept = watch.series[0].cell;
  if (qualifier.kind == Qualifier::Kind::message) {
    kept = ' ' + kept + ' ';
    std::ranges::replace(kept, ' ', '*');
  }
  std::string doubt = fmt::format(
      "{} has rows for both {} and {} under {}, which would be read as one signal; keep one with --where {}",
      in_quotes(feed_.names.tags()[tag].name), in_quotes(watch.series[0].cell),
      in_quotes(watch.series[1].cell), in_quotes(name), in_quotes(name + "=" + kept));
  std::vector<std::string> answers{own};
  if (!layout.tag_in_message && qualifier.kind != Qualifier::Kind::message) {
    answers.insert(answers.begin(), name_columns_with(layout, qualifier.column));
    doubt += fmt::format(", or name them apart with --tag-column {}", in_quotes(answers.front()));
  }
  if (feed_.clues.settings.tag_column.empty() && feed_.openings != nullptr)
    feed_.notes.ask(rows.line(),
                    fmt::format("{}; if they are one, give --tag-column {}", doubt, in_quotes(own)),
                    "--tag-column", answers);
  if (!std::exchange(warned_, true))
    feed_.notes.choose(rows.line(), doubt, "--tag-column");
}

}  // namespace tripcheck::logs
