#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "drivers/log/layout/table_rows.hpp"
#include "drivers/log/rows/feed.hpp"

namespace tripcheck::logs {

/// Stops rows of several signals from being read as those of one tag, as a module's trip alarm and its
/// maintenance alarm would be. It watches the layout's qualifiers.
class SeriesGuard {
 public:
  struct Row {
    TagId tag = 0;
    Duration time{};
    Reading reading;
  };

  explicit SeriesGuard(Feed& feed) : feed_(feed) {}

  /// Throws InputError, or warns if the user has chosen the columns of the name.
  void check(const TableRows& rows, const Row& row);

  /// Comes before admits(). What was seen under another header is forgotten.
  void follow_header(const TableRows& rows);
  /// Whether a row with this cell in that qualifier shows nothing new of the tag. If all do, note() is
  /// enough.
  bool admits(TagId tag, std::size_t qualifier, std::string_view cell) const {
    if (tag >= watches_.size() || watches_[tag].empty())
      return false;
    const Watch& watch = watches_[tag][qualifier];
    if (watch.given_up)
      return true;
    return watch.series.empty() ? cell.empty() : watch.series.size() == 1 && watch.series[0].cell == cell;
  }
  /// For an admitted row. Of several with numbers, the last is enough.
  void note(const Row& row);

 private:
  /// The rows of one tag that have one text in one qualifier.
  struct Series {
    std::string cell;
    bool has_zero = false;
    bool has_one = false;
    double value = unknown_value;

    void take(double next, bool has_end);
  };

  struct Watch {
    std::vector<Series> series;
    std::size_t last = 0;  ///< Of the tag's last row.
    Duration last_time{};
    int clashes = 0;
    bool given_up = false;
  };

  bool shows_two_signals(Watch& watch, Qualifier::Kind kind, std::size_t index, const Row& row) const;
  void object(const TableRows& rows, Qualifier qualifier, TagId tag, const Watch& watch);

  Feed& feed_;
  std::uint64_t headers_taken_ = 0;
  std::vector<std::vector<Watch>> watches_;  ///< By tag, then by qualifier.
  bool warned_ = false;
};

}  // namespace tripcheck::logs
