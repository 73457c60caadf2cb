#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "drivers/log/cells/name_cache.hpp"
#include "drivers/log/layout/records.hpp"
#include "drivers/log/rows/feed.hpp"
#include "drivers/log/rows/series_guard.hpp"
#include "drivers/log/rows/tag_pace.hpp"
#include "drivers/log/rows/usual_rows.hpp"

namespace tripcheck::logs {

/// Reads a log whose records each name their tag: every layout but the wide one.
class EventReader {
 public:
  /// A `live` log is played as it comes, and only warns of rows that a file would be refused for.
  EventReader(Feed& feed, bool live);
  EventReader(const EventReader&) = delete;
  EventReader& operator=(const EventReader&) = delete;
  ~EventReader();

  /// Reads until the lines run out. It may be called again when there are more.
  void read();
  /// Looks each name up afresh, after the tags or the map have changed.
  void forget_names();

  /// Boolean tags whose first row, after the log's start, is already a trip: the mark of an event recorder.
  const std::vector<TagId>& tags_first_seen_tripped() const { return first_seen_tripped_; }

  /// After the last read() of a file.
  void finish();
  /// The tags that are looked at steadily, each with its period.
  std::vector<std::pair<TagId, Duration>> polled_tags() const;

 private:
  /// What every row of a tag needs, in one place.
  struct Track {
    Duration last_time = Duration::min();  ///< The least until it has had a row.
    double last_value = unknown_value;
    TagPace::UsualSteps usual;  ///< A next row after such a step teaches nothing new of the tag.
    Duration first_time{};
    bool last_was_unsure = false;
    bool is_ahead_of_guard = false;  ///< Its last row was a usual one, which the guard may not have noted.

    bool take_if_usual(Duration time, double value) {
      if (time < last_time + usual.shortest || time > last_time + usual.longest)
        return false;
      last_time = time;
      last_value = value;
      is_ahead_of_guard = true;
      return true;
    }
  };

  void take_usual_rows();
  std::size_t take_some_usual_rows(std::size_t most);
  std::size_t pass_on_plain_numbers(std::size_t row, std::size_t count, std::uint64_t first_line);
  void take_usual_row(std::size_t row, std::uint64_t line);
  void take(const Record& record);
  void take_value(TagId tag, std::string_view name, const Record& record);
  void take_alarm(TagId tag, const Record& record);
  Duration end_of_alarm(const Record& record) const;
  Reading reading_of(TagId tag, std::string_view name, const Record& record);
  bool take_time(const Record& record);
  void take_step_back(const Record& record, Duration& time);
  std::uint32_t tag_named(std::string_view name, const Record& record);
  std::uint32_t meaning_of(std::string_view cells, std::uint64_t line);
  bool follow_tag(TagId tag, const Record& record, Reading reading);
  void check_step(TagId tag, const Record& record, Duration last);
  void check_twin_time(const Record& record);
  void look_for_silences(Duration now);

  Feed& feed_;
  bool live_;
  bool newest_first_;
  std::unique_ptr<Records> records_;
  NameCache meanings_;
  std::vector<Track> tracks_;           ///< By tag.
  std::vector<std::string> spellings_;  ///< By tag, as the log first had it.
  std::vector<TagId> first_seen_tripped_;
  TagPace pace_;
  SeriesGuard guard_;
  UsualRows usual_rows_;
  std::array<TimedSample, UsualRows::most_at_once> passing_{};

  std::string time_text_;
  std::string last_name_;  ///< Where rows are grouped by tag.
  std::optional<Duration> first_time_;
  Duration time_{};
  std::uint64_t line_ = 0;
  bool warned_of_order_ = false;
};

}  // namespace tripcheck::logs
