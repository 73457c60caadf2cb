// A column's name suggests its role, and its cells confirm it. Where the two disagree the cells win, since
// every product has its own names.
#include "drivers/log/layout/event_roles.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "drivers/log/cells/names.hpp"
#include "drivers/log/cells/values.hpp"
#include "drivers/log/common/cell_text.hpp"
#include "drivers/log/layout/qualifiers.hpp"
#include "drivers/log/layout/quality_column.hpp"
#include "drivers/log/layout/rival_times.hpp"
#include "drivers/log/layout/role_fit.hpp"
#include "drivers/log/layout/state_columns.hpp"
#include "drivers/log/layout/time_columns.hpp"
#include "drivers/log/layout/vocabulary.hpp"

namespace tripcheck::logs {
namespace {

constexpr std::size_t widest_event_log = 64;

Fit any_name_fits(std::string_view /*key*/) { return Fit::possible; }

/// Historians have a column for each type of value, and fill one.
bool is_typed_value(std::string_view name) {
  const std::string key = key_of(name);
  return key.ends_with("value") &&
         is_listed(key.substr(0, key.size() - 5), "int float real double bool string");
}

class EventRoles {
 public:
  EventRoles(Layout& layout, SampleRows rows, const LayoutClues& clues)
      : layout_(layout), rows_(rows), clues_(clues), settings_(clues.settings) {}

  bool assign() {
    const bool is_chosen = !settings_.tag_column.empty();
    if (!is_chosen && (layout_.names.size() > widest_event_log || has_column_for_a_tag()))
      return false;
    state_ = find_state_column();
    ignition_states_ = ignition_state_column(layout_, rows_);
    layout_.end = find_end_time(layout_, rows_, settings_, state_.has_value(), has_value_column());
    if (!(is_chosen ? take_chosen_tag() : find_tag()))
      return false;
    if (layout_.end)
      layout_.values = {layout_.tag};
    else if (!find_values() && !ask_for_values())
      return false;

    layout_.kind = Layout::Kind::events;
    note_journal();
    find_event_quality(layout_, rows_, settings_);
    if (key_at(layout_.tag) == "varname" || layout_.state_codes == StateCodes::wincc)
      layout_.maker = "WinCC";
    if (layout_.state_codes == StateCodes::ignition)
      layout_.maker = "Ignition";
    find_qualifiers(layout_, rows_, clues_);
    return true;
  }

 private:
  std::string key_at(std::size_t column) const { return key_of(layout_.names[column]); }
  std::string quoted(std::size_t column) const { return in_quotes(layout_.names[column]); }
  bool is_text(std::size_t column) const { return kind_of_column(rows_, column) == CellKind::other; }

  /// A wide log may have a text column, as for the first-out cause, that holds tags' names.
  bool has_column_for_a_tag() const {
    return std::ranges::any_of(layout_.names, [&](const std::string& name) {
      return clues_.is_wanted(name) && value_fit(key_of(name)) == Fit::none;
    });
  }

  bool has_value_column() const {
    const auto is_not_state = [&](std::size_t column) {
      return column != state_ && value_fit(key_at(column)) >= Fit::likely;
    };
    return !settings_.value_column.empty() || !best_columns(value_fit, is_not_state).empty();
  }

  /// A column of the matrix's tags makes this an event log, whatever else is in doubt.
  bool ask_for_values() {
    if (!holds_wanted_names(layout_.tag))
      return false;
    layout_.values = {layout_.tag};
    layout_.question = {
        {},
        fmt::format(
            "the tags are in {}, but no column is known to hold their values; name it with --value-column",
            quoted(layout_.tag)),
        "--value-column",
        layout_.names};
    return true;
  }

  void note_journal() {
    const std::size_t states = layout_.state.value_or(layout_.values.front());
    const auto any_word = [&](bool active) {
      return any_cell(rows_, states, [&](std::string_view cell) {
        const std::optional<AlarmWord> word = alarm_word(cell);
        return word && word->active == active && word->says != Says::nothing;
      });
    };
    if (key_at(states) == "stateafter")
      layout_.state_codes = StateCodes::wincc;
    if (states == ignition_states_)
      layout_.state_codes = StateCodes::ignition;
    layout_.bits_are_states = names_activity(layout_.names[states]) && holds_only_bits(states);
    layout_.journal = layout_.end || layout_.state_codes != StateCodes::none || layout_.bits_are_states ||
                      layout_.state_in_message || states == state_ ||
                      any_cell(rows_, states, [&](auto cell) { return is_state_word(cell, settings_.map); });
    layout_.empty_is_active =
        states == state_ && key_at(states) == "action" && !any_word(true) && any_word(false);
    const auto note = [&](std::string_view text) {
      layout_.choices.push_back({{}, fmt::format(fmt::runtime(text), quoted(states)), "--map"});
    };
    if (layout_.bits_are_states)
      note(
          "true under {} is read as active, whatever a tag's wiring; `states` in a tag map can give wire "
          "values");
    if (layout_.empty_is_active)
      note("an empty {} is read as an alarm that comes, since the column has words only for what follows");
  }

  Columns best_columns(FitOf fit_of, const ColumnTest& is_free) const {
    return best_for_role(layout_, fit_of, is_free);
  }

  // ---- The state

  std::optional<std::size_t> find_state_column() {
    std::optional<std::size_t> best;
    std::optional<std::size_t> rival;
    std::pair<int, Fit> best_merit{0, Fit::certain};
    for (std::size_t column = 0; column < layout_.names.size(); ++column) {
      const std::pair merit(merit_as_state(rows_, column, settings_.map), value_fit(key_at(column)));
      if (merit < best_merit || merit.first == 0 || quality_fit(key_at(column)) == Fit::certain ||
          names_the_past(layout_.names[column]))
        continue;
      if (merit > best_merit) {
        best = column;
        best_merit = merit;
        rival.reset();
      } else if (best && states_differ(rows_, *best, column)) {
        rival = column;
      }
    }
    if (best && rival && settings_.value_column.empty())
      ask_which_value(*best, *rival);
    return best;
  }

  void ask_which_value(std::size_t first, std::size_t second) {
    layout_.question = {
        {},
        fmt::format("both {} and {} could hold the value, and they differ; choose one with --value-column",
                    quoted(first), quoted(second)),
        "--value-column",
        {layout_.names[first], layout_.names[second]}};
  }

  // ---- The tag

  bool is_wanted_cell(std::string_view cell) const { return clues_.is_wanted(clean_text(cell)); }

  bool holds_wanted_names(std::size_t column) const {
    const bool may_hold = is_text(column) || alarm_name_fit(key_at(column)) >= Fit::possible;
    return may_hold && any_cell(rows_, column, [&](std::string_view cell) { return is_wanted_cell(cell); });
  }

  bool holds_wanted_messages(std::size_t column) const {
    return is_text(column) && any_cell(rows_, column, [&](std::string_view cell) {
             const std::vector<std::string_view> parts = message_parts(cell);
             return parts.size() > 1 &&
                    std::ranges::any_of(parts, [&](auto part) { return is_wanted_cell(part); });
           });
  }

  bool holds_states_in_text(std::size_t column) const {
    return is_text(column) && any_cell(rows_, column, [](std::string_view cell) {
             return !alarm_word(cell) && state_in_message({}, message_parts(cell));
           });
  }

  bool take_chosen_tag() {
    const Columns columns = columns_called(layout_.names, settings_.tag_column);
    if (columns.empty())
      return false;
    layout_.tag = columns.front();
    if (columns.size() > 1)
      layout_.name_parts = columns;
    else
      layout_.tag_in_message = !holds_wanted_names(layout_.tag) && holds_wanted_messages(layout_.tag);
    return true;
  }

  bool take_tag(const Columns& found) {
    if (!found.empty())
      layout_.tag = found.front();
    return !found.empty();
  }

  bool find_tag() {
    const bool is_journal =
        state_ || layout_.end || column_called(layout_.names, "StateAfter") || ignition_states_;
    const FitOf name_fit = is_journal ? alarm_name_fit : tag_fit;
    const ColumnTest holds_wanted = [&](std::size_t column) { return holds_wanted_names(column); };
    if (take_tag(best_columns(name_fit, holds_wanted)) || take_tag(best_columns(any_name_fits, holds_wanted)))
      return true;

    const ColumnTest is_no_number = [&](std::size_t column) {
      return column != state_ && kind_of_column(rows_, column) != CellKind::number;
    };
    const ColumnTest is_no_id = [&](std::size_t column) {
      return column != state_ && key_at(column) != "id";
    };
    const bool is_named =
        take_tag(best_columns(name_fit, is_no_number)) || take_tag(best_columns(name_fit, is_no_id));
    if (is_named && join_for_wanted_names())
      return true;
    // The first rows may all be other tags', so a plain "Tag" wins over a message that mentions one of ours.
    if (is_named && fit_for_role(layout_, layout_.tag, tag_fit) == Fit::certain)
      return true;
    layout_.tag_in_message = take_tag(best_columns(any_name_fits, [&](std::size_t column) {
      return holds_wanted_messages(column) || (!is_named && holds_tags_and_states(column));
    }));
    if (is_named || layout_.tag_in_message || !is_journal)
      return is_named || layout_.tag_in_message;
    return take_tag(best_columns(any_name_fits, [&](std::size_t column) {
      return column != state_ && is_text(column) && names_a_message(layout_.names[column]);
    }));
  }

  /// For `convert`, which wants no tag more than another.
  bool holds_tags_and_states(std::size_t column) const {
    return names_a_message(layout_.names[column]) && is_text(column) &&
           any_cell(rows_, column, [](std::string_view cell) {
             std::vector<std::string_view> parts = message_parts(cell);
             const auto tag = std::ranges::find_if(parts, looks_like_tag);
             return tag != parts.end() && state_in_message({parts.begin(), tag}, {tag + 1, parts.end()});
           });
  }

  /// The matrix may call a signal by two cells together, as in "Unit1" and "PSH-1".
  bool join_for_wanted_names() {
    for (std::size_t other = 0; other < layout_.names.size(); ++other) {
      if (other == layout_.tag || layout_.time.uses(other))
        continue;
      for (const Columns& parts : {Columns{layout_.tag, other}, Columns{other, layout_.tag}}) {
        const auto is_wanted = [&](const Cells& row) {
          const std::string cells =
              fmt::format("{}{}{}", cell_at(row, parts[0]), name_joint, cell_at(row, parts[1]));
          return clues_.is_wanted(joined_name(cells, clues_.is_wanted));
        };
        if (std::ranges::any_of(rows_.first(std::min<std::size_t>(rows_.size(), 40)), is_wanted)) {
          layout_.name_parts = parts;
          return true;
        }
      }
    }
    return false;
  }

  // ---- The value

  bool is_free_for_value(std::size_t column) const {
    return column != layout_.tag && std::ranges::count(layout_.name_parts, column) == 0;
  }

  bool find_values() {
    if (const std::optional<std::size_t> chosen = column_called(layout_.names, settings_.value_column)) {
      layout_.values = {*chosen};
      layout_.state_in_message = *chosen != state_ && holds_states_in_text(*chosen);
      return true;
    }
    if (ignition_states_) {
      layout_.values = {*ignition_states_};
      return true;
    }
    const ColumnTest is_free = [&](std::size_t column) { return is_free_for_value(column); };
    if (state_ && is_free(*state_) && take_state_column(*state_))
      return true;
    const Columns activity = best_columns(any_name_fits, [&](std::size_t column) {
      return is_free(column) && names_activity(layout_.names[column]) && holds_only_bits(column);
    });
    layout_.values = best_columns(value_fit, is_free);
    if (!activity.empty() && (layout_.values.empty() || !holds_only_bits(layout_.values.front()))) {
      // As with words for states, the value beside it is the process's, and serves for analogs.
      if (layout_.values.empty())
        layout_.values = {activity.front()};
      else if (column_called(layout_.names, "Acked") || column_called(layout_.names, "Acknowledged"))
        layout_.state = activity.front();
    }
    if (!layout_.values.empty() && !layout_.state)
      layout_.state = bits_in_place_of_values();
    if (!layout_.values.empty()) {
      check_rival_values();
      // An "Event" may be a whole sentence.
      layout_.state_in_message = names_a_message(layout_.names[layout_.values.front()]) &&
                                 holds_states_in_text(layout_.values.front());
      return true;
    }
    layout_.values = best_columns(any_name_fits, [&](std::size_t column) {
      return layout_.tag_in_message ? column == layout_.tag
                                    : names_a_message(layout_.names[column]) && holds_states_in_text(column);
    });
    layout_.state_in_message = !layout_.values.empty();
    layout_.values.resize(std::min<std::size_t>(layout_.values.size(), 1));
    if (layout_.state_in_message)
      check_messages_tell_states();
    return layout_.state_in_message || take_last_column();
  }

  /// "PSH-1 high alarm" may be the alarm's name, with its state as a code in another column.
  void check_messages_tell_states() {
    const std::size_t messages = layout_.values.front();
    const Columns codes = best_columns(any_name_fits, [&](std::size_t column) {
      return column != messages && is_free_for_value(column) && may_hold_states_of(rows_, messages, column);
    });
    if (codes.empty())
      return;
    layout_.question = {
        {},
        fmt::format("no message under {} says that an alarm has come or gone, and {} may hold the states; "
                    "name the column that does with --value-column",
                    quoted(messages), quoted(codes.front())),
        "--value-column",
        {layout_.names[codes.front()], layout_.names[messages]}};
  }

  /// A row may give a bit under "State", or else a number under "Value". A row that gives both is a rival's.
  std::optional<std::size_t> bits_in_place_of_values() const {
    const auto takes_turns = [&](std::size_t column) {
      const auto has_both = [&](const Cells& row) {
        const auto is_filled = [&](std::size_t one) { return !cell_at(row, one).empty(); };
        return is_filled(column) && std::ranges::any_of(layout_.values, is_filled);
      };
      const bool is_named = value_fit(key_at(column)) >= Fit::likely || names_activity(layout_.names[column]);
      return is_named && is_free_for_value(column) && holds_some_bits(column) &&
             std::ranges::count(layout_.values, column) == 0 && std::ranges::none_of(rows_, has_both);
    };
    const Columns found = best_columns(any_name_fits, takes_turns);
    return found.empty() ? std::nullopt : std::optional(found.front());
  }

  bool take_state_column(std::size_t state) {
    const Columns values = best_columns(value_fit, [&](std::size_t column) {
      return column != state && is_free_for_value(column) && !any_cell(rows_, column, alarm_word) &&
             fit_for_role(layout_, column, value_fit) >= Fit::possible;
    });
    if (values.empty()) {
      layout_.values = {state};
      return true;
    }
    if (value_moves_alone(rows_, layout_.tag, values.front(), state)) {
      layout_.choices.push_back(
          {{},
           fmt::format("values are read from {} and not from {}, since they change while "
                       "that stays the same; --value-column sets the column",
                       quoted(values.front()), quoted(state)),
           "--value-column"});
      return false;
    }
    layout_.values = values;
    layout_.state = state;
    const auto has_both = [&](const Cells& row) {
      return !cell_at(row, state).empty() && !cell_at(row, values.front()).empty();
    };
    if (std::ranges::any_of(rows_, has_both))
      layout_.choices.push_back({{},
                                 fmt::format("states are read from {}, which holds their words, and {} only "
                                             "for analogs; --value-column sets one column for all",
                                             quoted(state), quoted(values.front())),
                                 "--value-column"});
    return true;
  }

  /// Several columns of values are one for each type, unless a row fills two of them differently.
  void check_rival_values() {
    const std::size_t first = layout_.values.front();
    const auto differs_from_first = [&](std::size_t column) {
      const auto is_filled = [](std::string_view cell) { return !cell.empty() && key_of(cell) != "null"; };
      return std::ranges::any_of(rows_, [&](const Cells& row) {
        return is_filled(cell_at(row, first)) && is_filled(cell_at(row, column)) && row[first] != row[column];
      });
    };
    for (std::size_t column = 0; column < layout_.names.size(); ++column) {
      const Fit fit = value_fit(key_at(column));
      if (column == first || !is_free_for_value(column) || fit < Fit::likely || !differs_from_first(column))
        continue;
      const bool is_equal_claim = std::ranges::count(layout_.values, column) != 0;
      if (is_equal_claim && is_typed_value(layout_.names[first]) && is_typed_value(layout_.names[column]))
        continue;
      if (is_equal_claim || (holds_only_bits(column) && !holds_only_bits(first)))
        return ask_which_value(first, column);
      layout_.choices.push_back(
          {{},
           fmt::format(
               "values are read from {} and not from {}, which differs; --value-column sets the column",
               quoted(first), quoted(column)),
           "--value-column"});
    }
  }

  bool holds_only_bits(std::size_t column) const {
    return !any_cell(rows_, column, [](std::string_view cell) {
      return !cell.empty() && !is_listed(fold_case(cell), "0 1 true false on off");
    });
  }

  /// And nothing else.
  bool holds_some_bits(std::size_t column) const {
    return holds_only_bits(column) &&
           any_cell(rows_, column, [](std::string_view cell) { return !cell.empty(); });
  }

  /// Where only one column is left, it holds the values whatever it is called.
  bool take_last_column() {
    const Columns rest = best_columns(any_name_fits, [&](std::size_t column) {
      return is_free_for_value(column) && quality_fit(key_at(column)) == Fit::none;
    });
    const bool is_named = tag_fit(key_at(layout_.tag)) >= Fit::likely && is_text(layout_.tag);
    if (rest.size() == 1 && (is_named || !settings_.tag_column.empty() || holds_wanted_names(layout_.tag)))
      layout_.values = rest;
    return !layout_.values.empty();
  }

  Layout& layout_;
  SampleRows rows_;
  const LayoutClues& clues_;
  const LogSettings& settings_;
  std::optional<std::size_t> state_;  ///< The column that holds words such as ALM and RTN.
  std::optional<std::size_t> ignition_states_;
};

}  // namespace

bool assign_event_roles(Layout& layout, SampleRows rows, const LayoutClues& clues) {
  Layout events = layout;
  if (!EventRoles(events, rows, clues).assign())
    return false;
  layout = std::move(events);
  return true;
}

}  // namespace tripcheck::logs
