#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "drivers/log/layout/layout.hpp"
#include "drivers/log/layout/vocabulary.hpp"

// How well the names of an event log's columns fit a role, such as the tag or the value.
namespace tripcheck::logs {

using FitOf = Fit (*)(std::string_view);
using Columns = std::vector<std::size_t>;
using ColumnTest = std::function<bool(std::size_t)>;

/// A database table may start all of its names alike, as in Log_TIME, Log_NAME and Log_VALUE; and a value
/// may have its unit after it.
Fit fit_for_role(const Layout& layout, std::size_t column, FitOf fit_of);

/// The columns that fit a role best, among those that hold no time and that `is_free` accepts.
Columns best_for_role(const Layout& layout, FitOf fit_of, const ColumnTest& is_free);

}  // namespace tripcheck::logs
