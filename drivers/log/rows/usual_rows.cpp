#include "drivers/log/rows/usual_rows.hpp"

#include <algorithm>
#include <cassert>
#include <cstring>
#include <utility>

#include "drivers/log/layout/table_rows.hpp"

namespace tripcheck::logs {

namespace {

/// How many of the first `count` rows pass the test, before one fails.
template <typename Test>
std::size_t rows_while(std::size_t count, const Test& passes) {
  std::size_t row = 0;
  while (row < count && passes(row))
    ++row;
  return row;
}

}  // namespace

bool UsualRows::suit(const Layout& layout) {
  const auto is_as_written = [](const TimeColumns::Part& part) {
    return part.form == TimeColumns::Form::as_written;
  };
  const bool has_plain_time = std::ranges::all_of(layout.time.parts, is_as_written) && !layout.twin_time;
  const bool has_plain_name = layout.name_parts.empty() && !layout.tag_in_message;
  const bool has_plain_value = layout.values.size() == 1 && !layout.state && !layout.end &&
                               !layout.state_in_message && !layout.bits_are_states &&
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
  count = read_times<Quoted>(count, earliest);
  const Column<Quoted> names = column<Quoted>(layout.tag);
  if (feed_.grouped)
    count = rows_while(count, [&](std::size_t row) { return names[row] == series; });
  count = read_tags(names, count);
  count = check_other_columns<Quoted>(count);
  count = read_values(column<Quoted>(layout.values[0]), count);
  scanner.parse_words(words_.data(), sizes_.data(), count, feed_.values.usual_mark(), numbers_.data());
  return count;
}

template <bool Quoted>
std::size_t UsualRows::read_times(std::size_t count, Duration earliest) {
  const TimeColumns& columns = feed_.layout.time;
  if (columns.parts.size() == 1) {
    count = match_times(column<Quoted>(columns.parts[0].column), count);
  } else {
    count = join_times<Quoted>(count);
    count = match_times(Column<false>{joined_.data(), joined_bounds_.data(), 1}, count);
  }
  std::copy_n(whole_times_.begin(), count, times_.begin());
  if (columns.fraction)
    count = add_fractions(column<Quoted>(*columns.fraction), count);
  return rows_while(count,
                    [&](std::size_t row) { return times_[row] >= std::exchange(earliest, times_[row]); });
}

/// As TableRows::time() does. The joiner before a text's first part stands between it and the text before.
template <bool Quoted>
std::size_t UsualRows::join_times(std::size_t count) {
  // A copy of a fixed size is the quickest, and the text has padding for it.
  constexpr std::size_t longest = TimePattern::longest;
  static_assert(longest <= Lines::padding);
  const std::vector<TimeColumns::Part>& parts = feed_.layout.time.parts;
  joined_.resize(most_at_once * parts.size() * (longest + 1));
  char* const joined = joined_.data();
  std::uint32_t size = 0;
  for (std::size_t row = 0; row < count; ++row) {
    for (const TimeColumns::Part& part : parts) {
      const std::string_view cell = column<Quoted>(part.column)[row];
      if (cell.empty() || cell.size() > longest)
        return row;
      joined[size] = part.joiner;
      std::memcpy(joined + size + 1, cell.data(), longest);
      size += static_cast<std::uint32_t>(1 + cell.size());
    }
    joined_bounds_[row + 1] = size;
  }
  return count;
}

template <bool Quoted>
std::size_t UsualRows::match_times(Column<Quoted> cells, std::size_t count) {
  for (std::size_t row = 0; row < count;) {
    const TimePattern& pattern = feed_.clock.pattern_for(cells[row]);
    const std::size_t first = row;
    while (row < count && pattern.match(cells[row], whole_times_[row]))
      ++row;
    if (row == first)
      return row;
  }
  return count;
}

template <bool Quoted>
std::size_t UsualRows::add_fractions(Column<Quoted> cells, std::size_t count) {
  return rows_while(count, [&](std::size_t row) {
    const std::string_view fraction = unwrapped(cells[row]);
    return fraction.empty() || feed_.clock.add_fraction(fraction, times_[row]);
  });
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
std::size_t UsualRows::check_other_columns(std::size_t count) const {
  const Layout& layout = feed_.layout;
  const auto check = [&](std::size_t index, const auto& is_usual) {
    const Column<Quoted> cells = column<Quoted>(index);
    count = rows_while(
        count, [&](std::size_t row) { return is_usual(cells[row], tags_[row]) || tags_[row] == no_tag; });
  };
  if (layout.quality)
    check(*layout.quality,
          [&](std::string_view cell, TagId /*tag*/) { return feed_.qualities.is_last_good(cell); });
  if (layout.questionable)
    check(*layout.questionable, [&](std::string_view cell, TagId /*tag*/) { return cell == unquestioned_; });
  for (std::size_t i = 0; i < layout.qualifiers.size(); ++i)
    check(layout.qualifiers[i].column,
          [&](std::string_view cell, TagId tag) { return guard_.admits(tag, i, cell); });
  return count;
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
