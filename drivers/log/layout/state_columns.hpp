#pragma once

#include "drivers/log/layout/layout.hpp"

// What the cells of a column show of whether it holds alarms' states. Each `map` may be null.
namespace tripcheck::logs {

/// Whether the cell is a state in any log, and not only in a journal.
bool is_state_word(std::string_view cell, const TagMap* map);

/// How well a column's cells serve as states: 0 for not at all. One that has the same word in every row may
/// as well be a type, as in "Alarm", or a status, as in "Normal".
int merit_as_state(SampleRows rows, std::size_t column, const TagMap* map);

/// The column of codes in Ignition's table alarm_events. Other products have an "EventType" too, with other
/// numbers.
std::optional<std::size_t> ignition_state_column(const Layout& layout, SampleRows rows);

/// Whether some row is active by one column and inactive by the other.
bool states_differ(SampleRows rows, std::size_t first, std::size_t second);

/// A historian may note beside each value whether it is in alarm. Then a tag's value changes between 0 and
/// 1 under one state, which it never does in a journal.
bool value_moves_alone(SampleRows rows, std::size_t tag, std::size_t value, std::size_t state);

/// Whether no message says that an alarm has come or gone, while the column has a few codes that differ
/// between rows with the same message.
bool may_hold_states_of(SampleRows rows, std::size_t messages, std::size_t column);

}  // namespace tripcheck::logs
