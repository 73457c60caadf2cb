#include "drivers/log/layout/qualifiers.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "base/text.hpp"
#include "drivers/log/cells/alarm_words.hpp"
#include "drivers/log/common/cell_text.hpp"
#include "drivers/log/layout/time_columns.hpp"
#include "drivers/log/layout/vocabulary.hpp"

namespace tripcheck::logs {
namespace {

constexpr std::string_view qualifying_words =
    "parameter attribute condition subcondition field measurement property turbine machine device host "
    "station "
    "plant site line unit asset equipment train skid location position area plc controller";
constexpr std::string_view qualifying_keys = "msgproc alarm alarmname alarmtype limittype module channel";
/// These tell of the row, not of its signal.
constexpr std::string_view remark_words =
    "user operator by comment remark note shift batch priority severity ack acked acknowledged duration "
    "value "
    "limit setpoint old previous quality status state test step id seq sequence result table";

std::vector<std::size_t> name_columns(const Layout& layout) {
  return layout.name_parts.empty() ? std::vector{layout.tag} : layout.name_parts;
}

bool has_a_role(const Layout& layout, std::size_t column) {
  return layout.time.uses(column) || (layout.end && layout.end->uses(column)) || column == layout.state ||
         column == layout.quality || column == layout.questionable ||
         std::ranges::count(name_columns(layout), column) + std::ranges::count(layout.values, column) != 0;
}

bool counts_rows(SampleRows rows, std::size_t column) {
  std::set<std::string_view> cells;
  for (const Cells& row : rows)
    cells.insert(cell_at(row, column));
  return rows.size() > 2 && cells.size() == rows.size();
}

std::optional<Qualifier::Kind> qualifier_kind(const Layout& layout, SampleRows rows, std::size_t column) {
  const std::string& name = layout.names[column];
  const CellKind kind = kind_of_column(rows, column);
  if (name.empty() || has_a_role(layout, column) || kind > CellKind::number ||
      (kind == CellKind::number && counts_rows(rows, column)))
    return std::nullopt;
  // InfluxDB puts a series' own tags after "_measurement", whatever they are called.
  const auto measurement = std::ranges::find(layout.names, "_measurement");
  const bool is_influx_tag =
      measurement < layout.names.begin() + static_cast<std::ptrdiff_t>(column) && name[0] != '_';
  const bool tells_of_row = has_word(name, "value state status comment ack");
  if (is_influx_tag || is_listed(key_of(name), qualifying_keys) ||
      (has_word(name, qualifying_words) && !tells_of_row))
    return Qualifier::Kind::named;
  if (kind != CellKind::other || has_word(name, remark_words))
    return std::nullopt;
  return names_a_message(name) ? Qualifier::Kind::description : Qualifier::Kind::other;
}

std::string name_in_row(const Layout& layout, const Cells& row) {
  std::string name;
  for (const std::size_t column : name_columns(layout))
    name.append(cell_at(row, column)).append(1, '\n');
  return name;
}

bool splits_a_name(const Layout& layout, SampleRows rows, std::size_t column) {
  std::map<std::string, std::string_view> cell_by_name;
  return std::ranges::any_of(rows, [&](const Cells& row) {
    const std::string_view cell = cell_at(row, column);
    return !cell.empty() && !names_no_alarm(cell) &&
           cell_by_name.emplace(name_in_row(layout, row), cell).first->second != cell;
  });
}

std::vector<std::size_t> in_order_with(const Layout& layout, std::size_t column) {
  std::vector<std::size_t> columns = name_columns(layout);
  columns.insert(std::ranges::find_if(columns, [&](std::size_t other) { return other > column; }), column);
  return columns;
}

}  // namespace

void find_qualifiers(Layout& layout, SampleRows rows, const LayoutClues& clues) {
  // A message names the alarm as well as the tag: "PSH-1 Pressure high" and "PSH-1 Wire break".
  if (layout.tag_in_message || layout.state_in_message)
    layout.qualifiers.push_back(
        {layout.tag_in_message ? layout.tag : layout.values.front(), Qualifier::Kind::message});
  const bool may_join = clues.settings.tag_column.empty() && clues.takes_any_name && !layout.tag_in_message;
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    const std::optional<Qualifier::Kind> kind = qualifier_kind(layout, rows, column);
    if (!kind)
      continue;
    if (!may_join || kind != Qualifier::Kind::named || !splits_a_name(layout, rows, column)) {
      layout.qualifiers.push_back({column, *kind});
      continue;
    }
    layout.choices.push_back(
        {{},
         fmt::format("{} tells several signals of one name apart, so names are read as with "
                     "--tag-column {}",
                     in_quotes(layout.names[column]), name_columns_with(layout, column)),
         "--tag-column"});
    layout.name_parts = in_order_with(layout, column);
  }
}

std::string name_columns_with(const Layout& layout, std::size_t column) {
  std::string text;
  for (const std::size_t part : in_order_with(layout, column))
    text += (text.empty() ? "" : "+") + layout.names[part];
  return text;
}

}  // namespace tripcheck::logs
