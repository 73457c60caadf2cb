#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "drivers/log/bytes/line_scan.hpp"
#include "drivers/log/cells/name_cache.hpp"
#include "drivers/log/rows/feed.hpp"
#include "drivers/log/rows/series_guard.hpp"

namespace tripcheck::logs {

// What a name in an event log may mean, besides a tag.
constexpr std::uint32_t no_tag = NameCache::absent - 1;
constexpr std::uint32_t logger_stopped = NameCache::absent - 2;

/// Nearly every row of a long export is like those before it: a time in the same minute, a name that has been
/// met, the same quality and description. This takes such rows apart, many at a time, and stops at any other.
/// It has no rule of its own and changes nothing in the feed: it only recognises what EventReader has already
/// read once.
class UsualRows {
 public:
  static constexpr std::size_t most_at_once = 256;

  /// Whether the rows of this layout can be usual at all.
  static bool suit(const Layout& layout);

  UsualRows(const Feed& feed, const NameCache& meanings, const SeriesGuard& guard)
      : feed_(feed), meanings_(meanings), guard_(guard) {}

  /// A cell of PI's column Questionable that has been read as false.
  void take_as_unquestioned(std::string_view cell) { unquestioned_ = cell; }

  /// Counts up to `most` usual rows at the start of the feed's text. None is earlier than the one before it,
  /// or than `earliest`. In a log that is grouped by tag, all have the name `series`.
  std::size_t find(const Scanner& scanner, std::size_t most, Duration earliest, std::string_view series);

  // Of the rows that were last found.
  Duration time(std::size_t row) const { return times_[row]; }
  Duration time_without_fraction(std::size_t row) const { return whole_times_[row]; }
  std::uint32_t tag(std::size_t row) const { return tags_[row]; }
  std::string_view value(std::size_t row) const;
  std::size_t value_size(std::size_t row) const { return sizes_[row]; }
  /// What parse_short_number makes of the value, or NaN.
  double short_number(std::size_t row) const { return numbers_[row]; }
  /// In bytes, with their line ends.
  std::size_t size_of_first(std::size_t rows) const;

 private:
  /// The cells of one column. With `Quoted`, a cell may stand in quotes, which are left out.
  template <bool Quoted>
  struct Column {
    const char* text;
    const std::uint32_t* bounds;
    std::size_t stride;

    std::string_view operator[](std::size_t row) const {
      const std::uint32_t begin = bounds[row * stride] + 1;
      const std::uint32_t size = bounds[row * stride + 1] - begin;
      const std::uint32_t quote = Quoted && text[begin] == '"' ? 1 : 0;
      return {text + begin + quote, size - 2 * quote};
    }
  };

  template <bool Quoted>
  Column<Quoted> column(std::size_t index) const {
    return {text_, bounds_.data() + index, fields_ + 1};
  }

  // Each counts the rows, of the first `count`, that are usual so far.
  template <bool Quoted>
  std::size_t read_columns(const Scanner& scanner, std::size_t count, Duration earliest,
                           std::string_view series);
  template <bool Quoted>
  std::size_t read_times(std::size_t count, Duration earliest);
  template <bool Quoted>
  std::size_t join_times(std::size_t count);
  template <bool Quoted>
  std::size_t match_times(Column<Quoted> cells, std::size_t count);
  template <bool Quoted>
  std::size_t add_fractions(Column<Quoted> cells, std::size_t count);
  template <bool Quoted>
  std::size_t read_tags(Column<Quoted> names, std::size_t count);
  template <bool Quoted>
  std::size_t check_other_columns(std::size_t count) const;
  template <bool Quoted>
  std::size_t read_values(Column<Quoted> cells, std::size_t count);

  const Feed& feed_;
  const NameCache& meanings_;
  const SeriesGuard& guard_;
  std::string unquestioned_;
  const char* text_ = nullptr;
  std::size_t fields_ = 0;
  std::vector<std::uint32_t> bounds_;  ///< As Scanner::split_lines writes them.
  std::vector<char> joined_;           ///< The times that stand in several columns, each as one text.
  std::array<std::uint32_t, most_at_once + 1> joined_bounds_{};
  std::array<Duration, most_at_once> whole_times_{};
  std::array<Duration, most_at_once> times_{};
  std::array<std::uint32_t, most_at_once> tags_{};
  std::array<std::uint64_t, most_at_once> words_{};  ///< The first eight bytes of each value.
  std::array<std::uint32_t, most_at_once> sizes_{};  ///< Of each value.
  std::array<double, most_at_once> numbers_{};
};

}  // namespace tripcheck::logs
