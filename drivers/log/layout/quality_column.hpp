#pragma once

#include "drivers/log/layout/layout.hpp"

namespace tripcheck::logs {

/// Finds the columns that say whether a row's value is good, once the tag and the value have theirs.
void find_event_quality(Layout& layout, SampleRows rows, const LogSettings& settings);

/// Whether the cell is a quality that starts with "good".
bool says_good(std::string_view cell);

}  // namespace tripcheck::logs
