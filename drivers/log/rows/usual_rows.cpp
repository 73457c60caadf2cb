#include "drivers/log/rows/usual_rows.hpp"

#include <algorithm>
#include <cassert>

#include "drivers/log/layout/table_rows.hpp"

namespace tripcheck::logs {

bool UsualRows::suit(const Layout& layout) {
  const TimeColumns& time = layout.time;
  const bool has_plain_time = time.parts.size() == 1 && time.parts[0].form == TimeColumns::Form::as_written &&
                              !time.fraction && !layout.twin_time;
  const bool has_plain_name =
      layout.name_parts.empty() && !layout.tag_in_message && layout.qualifiers.empty();
  const bool has_plain_value = layout.values.size() == 1 && !layout.state && !layout.end &&
                               !layout.state_in_message && !layout.questionable && !layout.bits_are_states &&
                               layout.quality.value_or(0) < layout.names.size();
  return layout.kind == Layout::Kind::events && has_plain_time && has_plain_name && has_plain_value &&
         layout.tests.empty() && layout.width == layout.names.size();
}

/// One column after another, in small loops whose turns do not wait for each other.
std::size_t UsualRows::find(const Scanner& scanner, std::size_t most, Duration earliest,
                            std::string_view series) {
  assert(most <= most_at_once);
  fields_ = feed_.layout.width;
  text_ = feed_.lines.text().data();
  bounds_.resize(std::max(bounds_.size(), (most + 1) * (fields_ + 1) + Scanner::spare_room));
  const SplitLines split =
      scanner.split_lines(feed_.lines.text(), feed_.layout.separator, fields_, most, bounds_.data());
  return split.has_quotes ? read_columns<true>(scanner, split.count, earliest, series)
                          : read_columns<false>(scanner, split.count, earliest, series);
}

std::size_t UsualRows::size_of_first(std::size_t rows) const {
  assert(rows > 0);
  const std::uint32_t end = bounds_[rows * (fields_ + 1) - 1];
  return end + (text_[end] == '\r' ? 2 : 1);
}

std::string_view UsualRows::value(std::size_t row) const {
  return unwrapped(column<false>(feed_.layout.values[0])[row]);
}

template <bool Quoted>
std::size_t UsualRows::read_columns(const Scanner& scanner, std::size_t count, Duration earliest,
                                    std::string_view series) {
  const Layout& layout = feed_.layout;
  count = read_times(column<Quoted>(layout.time.parts[0].column), count, earliest);
  if (feed_.grouped)
    count = count_of_series(column<Quoted>(layout.tag), count, series);
  count = read_tags(column<Quoted>(layout.tag), count);
  if (layout.quality)
    count = count_of_good(column<Quoted>(*layout.quality), count);
  count = read_values(column<Quoted>(layout.values[0]), count);
  scanner.parse_words(words_.data(), sizes_.data(), count, feed_.values.usual_mark(), numbers_.data());
  return count;
}

template <bool Quoted>
std::size_t UsualRows::read_times(Column<Quoted> cells, std::size_t count, Duration earliest) {
  for (std::size_t row = 0; row < count;) {
    const TimePattern& pattern = feed_.clock.pattern_for(cells[row]);
    const std::size_t first = row;
    for (Duration time{}; row < count && pattern.match(cells[row], time); ++row) {
      if (time < earliest)
        return row;
      times_[row] = earliest = time;
    }
    if (row == first)
      return row;
  }
  return count;
}

template <bool Quoted>
std::size_t UsualRows::count_of_series(Column<Quoted> names, std::size_t count,
                                       std::string_view series) const {
  std::size_t row = 0;
  while (row < count && names[row] == series)
    ++row;
  return row;
}

template <bool Quoted>
std::size_t UsualRows::read_tags(Column<Quoted> names, std::size_t count) {
  static_assert(logger_stopped < no_tag && no_tag < NameCache::absent);
  for (std::size_t row = 0; row < count; ++row) {
    const std::string_view name = names[row];
    const std::uint32_t tag = meanings_.find(name);
    if (name.empty() || (tag >= logger_stopped && tag != no_tag))
      return row;
    tags_[row] = tag;
  }
  return count;
}

template <bool Quoted>
std::size_t UsualRows::count_of_good(Column<Quoted> qualities, std::size_t count) const {
  std::size_t row = 0;
  while (row < count && (feed_.qualities.is_last_good(qualities[row]) || tags_[row] == no_tag))
    ++row;
  return row;
}

template <bool Quoted>
std::size_t UsualRows::read_values(Column<Quoted> cells, std::size_t count) {
  for (std::size_t row = 0; row < count; ++row) {
    const std::string_view value = unwrapped(cells[row]);
    if (value.empty() && tags_[row] != no_tag)
      return row;
    words_[row] = value.empty() ? 0 : load_word(value.data());
    sizes_[row] = static_cast<std::uint32_t>(value.size());
  }
  return count;
}

}  // namespace tripcheck::logs
