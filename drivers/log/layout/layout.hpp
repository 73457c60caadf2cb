#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "drivers/log/cells/alarm_words.hpp"
#include "drivers/log/clock/format.hpp"
#include "drivers/log/common/log_account.hpp"
#include "drivers/log/common/log_settings.hpp"

namespace tripcheck::logs {

/// The columns that make a row's time.
struct TimeColumns {
  /// How a cell becomes its part of the time's text.
  enum class Form : std::uint8_t {
    as_written,
    date_of_stamp,   ///< "2024-01-31 00:00:00"
    clock_of_stamp,  ///< "1899-12-30 08:15:00"
    day_number,      ///< 45322
    part_of_day,     ///< 0.34375
    digits,          ///< 81500
    minutes,         ///< "15:00" under "mm:ss"
  };

  struct Part {
    std::size_t column = 0;
    char joiner = ' ';  ///< Stands between the part before and this one.
    Form form = Form::as_written;
  };

  std::vector<Part> parts;
  std::optional<std::size_t> fraction;  ///< Milliseconds or the like.
  TimeHints hints;

  bool uses(std::size_t column) const;
};

/// A tag that has a column of its own.
struct Channel {
  std::string name;
  std::size_t column = 0;
  std::optional<std::size_t> quality;
  std::size_t time = 0;  ///< Only where each channel has its own.
};

/// One --where.
struct RowTest {
  std::string name;  ///< Of the column.
  std::size_t column = 0;
  bool negated = false;
  std::vector<std::string> patterns;  ///< In lower case. A star stands for any text.

  /// Throws InputError if `text` is not in the flag's form.
  static RowTest parse(std::string_view text);
  bool accepts(std::string_view cell) const;
};

/// A column that the name of a tag does not take in, but that might tell several signals of one name apart.
struct Qualifier {
  enum class Kind : std::uint8_t {
    named,        ///< Such as "Parameter" or "Device".
    description,  ///< A text that one alarm has in all of its rows, or else a remark.
    message,      ///< Such a text, with the tag or the state among its words.
    other,
  };

  std::size_t column = 0;
  Kind kind = Kind::other;
};

/// Where things stand in a log.
struct Layout {
  enum class Kind : std::uint8_t {
    wide,      ///< A time, and a column for each tag.
    events,    ///< Time, tag, value.
    channels,  ///< A time column and a value column for each tag.
    codesys,   ///< A block of rows for each tag.
    json,      ///< An object a line.
  };

  Kind kind = Kind::wide;
  std::string maker;  ///< "WinCC" and so on, if the form is one product's.
  char separator = ',';
  bool quoted = false;
  bool rows_fit = true;     ///< Most of the first rows have a time and enough fields.
  bool has_remark = false;  ///< A row may add a last field, which is not in `names`.

  std::vector<std::string> names;  ///< The header's cells, less empty ones at its end.
  std::size_t header_width = 0;    ///< With those, as they may stand over unnamed columns.
  std::size_t width = 0;           ///< Fields in a usual row: more than names with a trailing separator.
  std::size_t least_width = 0;     ///< Fewer than names if rows often leave out their last, optional fields.
  std::uint64_t header_line = 0;   ///< From 1; 0 if there is no header.
  std::size_t data_offset = 0;     ///< Bytes before the first row.
  std::uint64_t data_lines = 0;    ///< Lines before the first row.
  std::set<std::string, std::less<>> title_starts;  ///< First cells of those lines, as they may come again.

  TimeColumns time;
  std::vector<Channel> channels;  ///< For wide and channels.

  // For events.
  std::size_t tag = 0;
  std::vector<std::size_t> values;  ///< Historians have one for each data type, and fill one.
  std::optional<std::size_t> quality;

  std::optional<QualityCodes> quality_codes;  ///< If a column's name tells.

  // More for events.
  std::vector<std::size_t> name_parts;  ///< Where several columns name the signal; `tag` is one of them.
  std::optional<std::size_t> state;     ///< An alarm's state, beside a process value in `values`.
  std::optional<TimeColumns> end;       ///< Each row is an alarm from `time` to this, and has no value.
  std::optional<std::size_t> questionable;
  bool tag_in_message = false;    ///< The column `tag` holds a text, with the tag somewhere in it.
  bool state_in_message = false;  ///< Likewise for the value's column.
  bool journal = false;           ///< Its rows give states, and not only wire values.
  StateCodes state_codes = StateCodes::none;
  bool bits_are_states = false;  ///< Under a heading such as "Active", true is active whatever the wiring.
  bool empty_is_active = false;  ///< The state's column names only what happens after an alarm has come.
  bool end_is_duration = false;
  std::vector<Qualifier> qualifiers;
  std::optional<std::size_t> twin_time;  ///< A column with as good a claim, which agrees in the first rows.

  std::vector<RowTest> tests;
  /// Many headers are tried, so nothing is said or asked until one has won. Their `where` is not yet set.
  std::vector<LogChoice> choices;
  std::optional<LogQuestion> question;
};

/// What the search for a layout goes by, beside the text.
struct LayoutClues {
  const LogSettings& settings;
  /// Whether this name in a log stands for one of the matrix's tags.
  std::function<bool(std::string_view)> is_wanted;
  bool takes_any_name = false;                ///< As `convert` does.
  std::vector<LogChoice>* choices = nullptr;  ///< For the choices that are made about the run's inputs.
  /// Is shown each input's layout, before any question about it is asked.
  std::function<void(const std::string& file, const Layout&)> show_layout;
};

/// Finds the layout from a log's first lines. Nothing if the text has no rows; throws InputError, naming
/// `file`, if it is no log.
std::optional<Layout> detect_layout(std::string_view head, const std::string& file, const LayoutClues& clues);

/// The layout of a table whose header is the first line of `text`, for a header that changes in mid-file.
std::optional<Layout> layout_under_header(std::string_view text, char separator, const LayoutClues& clues);

/// A row's fields, each without spaces and quotes.
using Cells = std::vector<std::string_view>;
using SampleRows = std::span<const Cells>;

inline std::string_view cell_at(const Cells& row, std::size_t column) {
  return column < row.size() ? row[column] : std::string_view();
}

template <typename Test>
bool any_cell(SampleRows rows, std::size_t column, Test test) {
  return std::ranges::any_of(rows,
                             [&](const Cells& row) { return column < row.size() && test(row[column]); });
}

}  // namespace tripcheck::logs
