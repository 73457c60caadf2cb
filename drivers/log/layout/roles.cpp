#include "drivers/log/layout/roles.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "base/text.hpp"
#include "drivers/log/cells/alarm_words.hpp"
#include "drivers/log/common/cell_text.hpp"
#include "drivers/log/layout/event_roles.hpp"
#include "drivers/log/layout/quality_column.hpp"
#include "drivers/log/layout/rival_times.hpp"
#include "drivers/log/layout/time_columns.hpp"
#include "drivers/log/layout/vocabulary.hpp"

namespace tripcheck::logs {
namespace {

std::string without_value_word(const std::string& name) {
  const auto [stem, word] = stem_and_last_word(name);
  return is_listed(word, "value valuey val wert") ? std::string(stem) : name;
}

/// Trend tools export a time column beside each value column: "A Time", "A ValueY", "B Time", "B ValueY".
bool assign_channel_roles(Layout& layout, SampleRows rows) {
  const std::size_t width = layout.names.size() + layout.names.size() % 2;
  std::vector<Channel> channels;
  for (std::size_t time = 0; time < width && width >= 4; time += 2) {
    const std::string& time_name = layout.names[time];
    const std::string stem(stem_and_last_word(time_name).first);
    const std::string name = time + 1 < layout.names.size() ? without_value_word(layout.names[time + 1]) : "";
    const TimeName likeness = time_likeness(time_name);
    const bool named =
        (likeness == TimeName::wholly && !name.empty() && key_of(time_name) == key_of(layout.names[0])) ||
        (likeness != TimeName::none && !stem.empty() && (name.empty() || name == stem));
    const CellKind kind = kind_of_column(rows, time);
    const bool dated = kind == CellKind::date_and_clock && (likeness == TimeName::none || !name.empty());
    const CellKind values = kind_of_column(rows, time + 1);
    if (!(named || dated) || values > CellKind::number || (name.empty() && values == CellKind::empty))
      return false;
    const std::string& name_of_time = named ? stem : time_name;
    channels.push_back({name.empty() ? name_of_time : name, time + 1, {}, time});
  }
  if (channels.empty())
    return false;
  layout.kind = Layout::Kind::channels;
  layout.names.resize(width);
  layout.channels = std::move(channels);
  // The rest of "PT-1-H Time" is a tag's name, and no unit.
  const std::string& first = layout.names[0];
  layout.time = {
      {{0}},
      {},
      hints_in(time_likeness(first) == TimeName::wholly ? first : stem_and_last_word(first).second)};
  return true;
}

/// Tables side by side, each under a repeat of the time's name: "Time", "A", "Quality", "", "Time.1", "B".
bool assign_table_roles(Layout& layout, SampleRows rows, const LayoutClues& clues) {
  const std::string time_key = key_of(layout.names.front());
  const auto starts_table = [&](const std::string& name) {
    const std::string key = key_of(name);
    return key == time_key || (time_key.size() > 2 && key.starts_with(time_key) && !clues.is_wanted(name) &&
                               key.find_first_not_of("0123456789", time_key.size()) == std::string::npos);
  };
  const auto is_alike = [&](const std::string& name) {
    return name.starts_with(layout.names.front()) && starts_table(name);
  };
  if (time_likeness(layout.names.front()) != TimeName::wholly ||
      std::ranges::count_if(layout.names, is_alike) < 2)
    return false;
  std::vector<Channel> channels;
  std::set<std::string_view> distinct;
  for (std::size_t column = 1, time = 0; column < layout.names.size(); ++column) {
    const std::string& name = layout.names[column];
    const bool has_channel = !channels.empty() && channels.back().time == time;
    const CellKind kind = kind_of_column(rows, column);
    if (is_alike(name)) {
      if (!has_channel || column + 1 == layout.names.size() || kind != kind_of_column(rows, 0))
        return false;
      time = column;
    } else if (has_channel && quality_fit(key_of(name)) == Fit::certain) {
      channels.back().quality = column;
    } else if (!name.empty()) {
      if (kind > CellKind::number || tag_fit(key_of(name)) == Fit::certain || !distinct.insert(name).second)
        return false;
      channels.push_back({name, column, {}, time});
    }
  }
  layout.kind = Layout::Kind::channels;
  layout.channels = std::move(channels);
  layout.time = {{{0}}, {}, hints_in(layout.names.front())};
  return true;
}

/// The columns whose names are a tag's and then a word for time, by that tag in lower case.
std::map<std::string, std::size_t> own_time_columns(const Layout& layout, SampleRows rows) {
  std::map<std::string, std::size_t> times;
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    const auto [stem, word] = stem_and_last_word(layout.names[column]);
    if (stem.empty() || !is_listed(word, "time timestamp ts datetime sourcetimestamp zeit zeitstempel"))
      continue;
    // "Pump time" may be a count of running hours.
    const CellKind kind = kind_of_column(rows, column);
    if (kind == CellKind::date_and_clock || (kind >= CellKind::number && word != "time" && word != "zeit"))
      times.emplace(fold_case(stem), column);
  }
  return times;
}

/// Data loggers and OPC clients give each tag a group of columns: "A_VALUE", "A_TIMESTAMP", "A_QUALITY". The
/// row's own time, if it has one, only says when the logger looked. `layout` comes as a wide one.
void take_own_times(Layout& layout, SampleRows rows, const LayoutClues& clues) {
  const std::map<std::string, std::size_t> times = own_time_columns(layout, rows);
  const auto is_own_time = [&](std::size_t column) {
    const auto found = times.find(fold_case(stem_and_last_word(layout.names[column]).first));
    return found != times.end() && found->second == column;
  };
  const std::size_t row_time = layout.time.parts.front().column;
  const bool has_row_time = layout.time.parts.size() == 1 && !is_own_time(row_time);
  std::vector<Channel> channels;
  std::optional<std::size_t> first_time;
  for (Channel channel : times.empty() ? std::vector<Channel>() : layout.channels) {
    const std::string stem = without_value_word(channel.name);
    if (const auto own = times.find(fold_case(stem)); own != times.end()) {
      channel.name = clues.is_wanted(channel.name) ? channel.name : stem;
      channel.time = own->second;
      first_time = first_time.value_or(channel.time);
      channels.push_back(channel);
    } else if (has_row_time && !is_own_time(channel.column)) {
      channel.time = row_time;
      channels.push_back(channel);
    }
  }
  if (!first_time || (channels.size() == 1 && !has_row_time))
    return;
  layout.kind = Layout::Kind::channels;
  layout.channels = std::move(channels);
  layout.time = {{{*first_time}}};
}

/// A quality column belongs to the tag that it names. One that names none belongs to the column before it,
/// or to the whole row if it is the only such.
void assign_wide_roles(Layout& layout, SampleRows rows, const LayoutClues& clues) {
  std::map<std::string, std::size_t> quality_by_stem;
  std::vector<std::size_t> bare_qualities;
  const std::string& chosen = clues.settings.quality_column;
  const std::optional<std::size_t> chosen_column = column_called(layout.names, chosen);
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    const std::string& name = layout.names[column];
    const auto [stem, word] = stem_and_last_word(name);
    if (name.empty() || layout.time.uses(column))
      continue;
    const bool is_factory_talks = stem == "Sts" && std::ranges::all_of(word, is_digit);
    // "P-1 Status" is mostly a tag of its own.
    const bool rates_a_tag =
        !stem.empty() && quality_fit(word) != Fit::none && any_cell(rows, column, says_good);
    const bool holds_quality =
        chosen.empty()
            ? (quality_fit(word) == Fit::certain || is_factory_talks || rates_a_tag) && !clues.is_wanted(name)
            : column == chosen_column;
    if (!holds_quality) {
      layout.channels.push_back({name, column});
      continue;
    }
    if (stem.empty() || is_factory_talks || chosen_column || quality_fit(key_of(name)) == Fit::certain)
      bare_qualities.push_back(column);
    else
      quality_by_stem.emplace(fold_case(stem), column);
    layout.quality_codes = quality_codes_named(word);
  }
  if (quality_by_stem.empty() && bare_qualities.empty())
    return;
  for (Channel& channel : layout.channels) {
    auto named = quality_by_stem.find(fold_case(channel.name));
    if (named == quality_by_stem.end())
      named = quality_by_stem.find(fold_case(without_value_word(channel.name)));
    if (named != quality_by_stem.end()) {
      channel.quality = named->second;
      channel.name = clues.is_wanted(channel.name) ? channel.name : without_value_word(channel.name);
    } else if (bare_qualities.size() == 1) {
      channel.quality = bare_qualities.front();
    } else if (std::ranges::binary_search(bare_qualities, channel.column + 1)) {
      channel.quality = channel.column + 1;
    }
  }
}

bool assign_bare_message_roles(Layout& layout, SampleRows rows) {
  const auto has_state = [](std::string_view cell) {
    return message_parts(cell).size() > 1 && state_in_message({}, message_parts(cell));
  };
  if (rows.empty() || kind_of_cell(rows.front().front()) < CellKind::clock || !any_cell(rows, 1, has_state))
    return false;
  layout.kind = Layout::Kind::events;
  layout.names = {"time", "message"};
  layout.time.parts = {{0}};
  layout.width = layout.least_width = 2;
  layout.tag = 1;
  layout.values = {1};
  layout.journal = layout.tag_in_message = layout.state_in_message = true;
  return true;
}

}  // namespace

bool assign_roles(Layout& layout, const Cells& under, SampleRows rows, const LayoutClues& clues) {
  const LogSettings& settings = clues.settings;
  if (!missing_choice(layout.names, settings).empty())
    return false;
  std::vector<Cells> kept;
  for (const std::string& text : settings.where) {
    RowTest& test = layout.tests.emplace_back(RowTest::parse(text));
    test.column = column_called(layout.names, test.name).value_or(0);
  }
  std::ranges::copy_if(rows, std::back_inserter(kept), [&](const Cells& row) {
    return std::ranges::all_of(layout.tests,
                               [&](const RowTest& test) { return test.accepts(cell_at(row, test.column)); });
  });
  if (!kept.empty())
    rows = kept;

  // A few rows show the kinds of the columns. The words and names in an event log need more.
  const SampleRows first_rows = rows.first(std::min<std::size_t>(rows.size(), 40));
  const bool may_have_own_times = settings.time_column.empty() && settings.end_column.empty();
  if (may_have_own_times &&
      (assign_channel_roles(layout, first_rows) || assign_table_roles(layout, first_rows, clues)))
    return true;
  std::optional<TimeColumns> time = find_time_columns(layout.names, under, first_rows, clues);
  if (!time)
    return false;
  layout.time = std::move(*time);
  if (assign_event_roles(layout, rows, clues)) {
    settle_rival_times(layout, rows, clues);
    return true;
  }
  assign_wide_roles(layout, first_rows, clues);
  if (may_have_own_times)
    take_own_times(layout, first_rows, clues);
  if (layout.kind == Layout::Kind::wide) {
    settle_rival_times(layout, first_rows, clues);
    std::erase_if(layout.channels, [&](const Channel& channel) { return layout.time.uses(channel.column); });
  }
  return true;
}

std::string missing_choice(const std::vector<std::string>& names, const LogSettings& settings) {
  for (const auto& [flag, choice] : {std::pair("--tag-column ", &settings.tag_column),
                                     {"--value-column ", &settings.value_column},
                                     {"--quality-column ", &settings.quality_column},
                                     {"--end-column ", &settings.end_column}}) {
    if (!choice->empty() && *choice != "none" && columns_called(names, *choice).empty())
      return flag + in_quotes(*choice);
  }
  for (const std::string& text : settings.where) {
    if (const std::string name = RowTest::parse(text).name; !column_called(names, name))
      return "--where " + in_quotes(name);
  }
  return "";
}

bool assign_bare_event_roles(Layout& layout, SampleRows rows) {
  if (rows.empty() || rows.front().size() < 3)
    return assign_bare_message_roles(layout, rows);
  const CellKind first = kind_of_cell(rows.front()[0]);
  const CellKind second = kind_of_cell(rows.front()[1]);
  const bool date_apart = first == CellKind::date && second == CellKind::clock;
  const bool tag_first = first == CellKind::other && second >= CellKind::clock;
  const std::size_t value = date_apart ? 3 : 2;
  const std::size_t tag = tag_first ? 0 : value - 1;
  const std::size_t width = rows.front().size();
  const auto is_state = [](std::string_view cell) {
    return is_listed(key_of(cell), "true false on off bad");
  };
  if (width <= value || width > value + 2 || (first < CellKind::number && !tag_first) ||
      kind_of_column(rows, tag) > CellKind::other || any_cell(rows, tag, is_state))
    return false;
  layout.kind = Layout::Kind::events;
  layout.names = {tag_first ? "tag" : "time", tag_first ? "time" : "tag", "value", "quality"};
  layout.time.parts = {{tag_first ? 1U : 0U}};
  if (date_apart) {
    layout.names.insert(layout.names.begin(), "date");
    layout.time.parts.push_back({1});
  }
  layout.width = width;
  layout.least_width = value + 1;
  layout.tag = tag;
  layout.values = {value};
  layout.quality = value + 1;
  layout.journal = any_cell(rows, value, [](std::string_view cell) {
    return !alarm_word(cell).value_or(AlarmWord{.weak = true}).weak;
  });
  return true;
}

}  // namespace tripcheck::logs
