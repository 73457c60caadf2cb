#include "drivers/log/layout/quality_column.hpp"

#include <algorithm>

#include "drivers/log/cells/values.hpp"
#include "drivers/log/common/cell_text.hpp"
#include "drivers/log/layout/role_fit.hpp"

namespace tripcheck::logs {
namespace {

std::optional<std::size_t> likeliest_quality(const Layout& layout, SampleRows rows) {
  const auto is_free = [&](std::size_t column) {
    if (column == layout.tag || column == layout.state ||
        std::ranges::count(layout.name_parts, column) != 0 || std::ranges::count(layout.values, column) != 0)
      return false;
    // A status may as well be an alarm's, such as UNACK.
    const auto is_foreign = [](std::string_view cell) { return !cell.empty() && !is_quality(cell); };
    return fit_for_role(layout, column, quality_fit) > Fit::last_resort ||
           any_cell(rows, column, says_good) || (!layout.journal && !any_cell(rows, column, is_foreign));
  };
  const Columns found = best_for_role(layout, quality_fit, is_free);
  if (found.empty())
    return std::nullopt;
  // Beside OPC's codes, Wonderware has a "Quality" of its own in which 0 is good.
  const auto opc = std::ranges::find(found, "opcquality",
                                     [&](std::size_t column) { return key_of(layout.names[column]); });
  return opc != found.end() ? *opc : found.front();
}

}  // namespace

bool says_good(std::string_view cell) { return key_of(cell).starts_with("good"); }

void find_event_quality(Layout& layout, SampleRows rows, const LogSettings& settings) {
  layout.quality = settings.quality_column.empty() ? likeliest_quality(layout, rows)
                                                   : column_called(layout.names, settings.quality_column);
  if (settings.quality_column != "none")
    layout.questionable = column_called(layout.names, "Questionable");
  if (layout.quality == layout.questionable)
    layout.quality.reset();
  if (layout.quality)
    layout.quality_codes = quality_codes_named(key_of(layout.names[*layout.quality]));
}

}  // namespace tripcheck::logs
