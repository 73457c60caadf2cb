#pragma once

#include "drivers/log/layout/layout.hpp"

namespace tripcheck::logs {

/// Finds the columns of an event log or a journal, given its time. False if the log is neither.
bool assign_event_roles(Layout& layout, SampleRows rows, const LayoutClues& clues);

}  // namespace tripcheck::logs
