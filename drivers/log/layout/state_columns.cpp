#include "drivers/log/layout/state_columns.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <utility>

#include "base/text.hpp"
#include "drivers/log/cells/alarm_words.hpp"
#include "drivers/log/common/cell_text.hpp"
#include "drivers/log/layout/time_columns.hpp"
#include "drivers/log/layout/vocabulary.hpp"
#include "drivers/tag_map.hpp"

namespace tripcheck::logs {
namespace {

bool starts_as_number(std::string_view cell) {
  return is_digit(cell.front()) || cell.front() == '-' || cell.front() == '.';
}

/// The map's words count too, unless they are numbers, which any column may hold.
const StateWord* mapped_word(std::string_view cell, const TagMap* map) {
  if (map == nullptr || cell.empty() || starts_as_number(cell))
    return nullptr;
  const std::string word = fold_case(clean_text(cell));
  const auto find_in = [&](const std::vector<StateWord>& states) {
    const auto found =
        std::ranges::find(states, word, [](const StateWord& state) { return fold_case(state.word); });
    return found == states.end() ? nullptr : &*found;
  };
  const StateWord* found = find_in(map->states);
  for (auto tag = map->tags.begin(); found == nullptr && tag != map->tags.end(); ++tag)
    found = find_in(tag->states);
  return found;
}

}  // namespace

bool is_state_word(std::string_view cell, const TagMap* map) {
  const StateWord* const mapped = mapped_word(cell, map);
  if (mapped != nullptr && mapped->meaning != StateWord::Meaning::value)
    return true;
  const std::optional<AlarmWord> word = alarm_word(cell);
  return word && !word->weak;
}

int merit_as_state(SampleRows rows, std::size_t column, const TagMap* map) {
  std::map<std::string_view, std::size_t> counts;
  for (const Cells& row : rows) {
    if (const std::string_view cell = cell_at(row, column); !cell.empty() && !starts_as_number(cell))
      ++counts[cell];
  }
  std::size_t known = 0;
  std::size_t all = 0;
  bool has_change = false;
  bool has_mapped = false;
  bool has_acknowledgement = false;
  std::array<bool, 2> has_level{};
  for (const auto& [cell, count] : counts) {
    const std::optional<AlarmWord> word = alarm_word(cell);
    const StateWord* const mapped = mapped_word(cell, map);
    all += count;
    known += word || mapped != nullptr ? count : 0;
    has_mapped |= mapped != nullptr && mapped->meaning != StateWord::Meaning::ignore;
    has_acknowledgement |= word && word->says == Says::nothing;
    has_change |= word && word->says == Says::change;
    if (word && word->says != Says::nothing)
      has_level[word->active ? 1 : 0] = true;
  }
  if (3 * known < all)
    return 0;
  const bool follows_alarms = has_acknowledgement && has_level[0];
  return 4 * int{has_level[0] && has_level[1]} + 2 * int{has_mapped} + int{has_change || follows_alarms};
}

std::optional<std::size_t> ignition_state_column(const Layout& layout, SampleRows rows) {
  const auto has = [&](const char* name) { return column_called(layout.names, name).has_value(); };
  const std::optional<std::size_t> column = column_called(layout.names, "eventtype");
  const bool is_ignition = column && has("eventtime") && (has("displaypath") || has("eventflags"));
  return is_ignition && kind_of_column(rows, *column) == CellKind::number ? column : std::nullopt;
}

bool states_differ(SampleRows rows, std::size_t first, std::size_t second) {
  return std::ranges::any_of(rows, [&](const Cells& row) {
    const AlarmWord a = alarm_word(cell_at(row, first)).value_or(AlarmWord{.says = Says::nothing});
    const AlarmWord b = alarm_word(cell_at(row, second)).value_or(AlarmWord{.says = Says::nothing});
    return a.says != Says::nothing && b.says != Says::nothing && a.active != b.active;
  });
}

bool value_moves_alone(SampleRows rows, std::size_t tag, std::size_t value, std::size_t state) {
  std::map<std::string_view, const Cells*> last_rows;
  const auto is_bit = [](std::string_view cell) {
    return is_listed(fold_case(cell), "0 1 true false on off");
  };
  for (const Cells& row : rows) {
    const Cells* const last = std::exchange(last_rows[cell_at(row, tag)], &row);
    const std::optional<AlarmWord> word = alarm_word(cell_at(row, state));
    if (last != nullptr && word && word->says != Says::nothing && cell_at(*last, state) == row[state] &&
        is_bit(cell_at(row, value)) && is_bit(cell_at(*last, value)) && row[value] != (*last)[value])
      return true;
  }
  return false;
}

bool may_hold_states_of(SampleRows rows, std::size_t messages, std::size_t column) {
  constexpr std::size_t most_codes = 8;
  std::map<std::string_view, std::string_view> first_codes;
  std::set<std::string_view> codes;
  bool varies = false;
  for (const Cells& row : rows) {
    const std::string_view message = cell_at(row, messages);
    const std::optional<AlarmWord> state = state_in_message({}, message_parts(message));
    if (state && (!state->active || state->says == Says::change))
      return false;
    const std::string_view code = cell_at(row, column);
    codes.insert(code);
    varies |= state && first_codes.emplace(message, code).first->second != code;
  }
  return varies && codes.size() <= most_codes;
}

}  // namespace tripcheck::logs
