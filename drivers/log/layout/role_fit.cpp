#include "drivers/log/layout/role_fit.hpp"

#include <algorithm>

#include "drivers/log/common/cell_text.hpp"

namespace tripcheck::logs {

Fit fit_for_role(const Layout& layout, std::size_t column, FitOf fit_of) {
  const std::string& name = layout.names[column];
  const std::string key = key_of(name);
  if (const Fit fit = fit_of(key); fit != Fit::none)
    return fit;
  const std::string prefix = key_of(stem_and_last_word(layout.names[layout.time.parts.front().column]).first);
  if (!prefix.empty() && key.starts_with(prefix))
    return std::min(fit_of(key.substr(prefix.size())), Fit::possible);
  if (fit_of != value_fit)
    return Fit::none;
  return std::min(fit_of(key_of(name.substr(0, name.find_first_of("([")))), Fit::possible);
}

Columns best_for_role(const Layout& layout, FitOf fit_of, const ColumnTest& is_free) {
  Columns best;
  Fit best_fit = Fit::last_resort;
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    const Fit fit = fit_for_role(layout, column, fit_of);
    const bool is_time = layout.time.uses(column) || (layout.end && layout.end->uses(column));
    if (fit < best_fit || is_time || !is_free(column))
      continue;
    if (fit > best_fit)
      best.clear();
    best.push_back(column);
    best_fit = fit;
  }
  return best;
}

}  // namespace tripcheck::logs
