#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The words in which alarm journals give a state. They say whether a signal is active, and the matrix says
// which wire value that is.
namespace tripcheck::logs {

/// What a row tells of the time before it. That matters in a tag's first row.
enum class Says : std::uint8_t {
  number,   ///< A wire value. Nothing shows whether it is new.
  level,    ///< NORMAL: a change, unless the log also repeats states.
  change,   ///< RTN: the tag was in its other state before.
  unsure,   ///< ACT/ACK: the alarm came, or it had come and was acknowledged.
  nothing,  ///< ACK: the row gives no state at all.
};

struct AlarmWord {
  bool active = false;
  Says says = Says::level;
  bool weak = false;  ///< Such as IN or OK, which mean other things outside a journal.
};

/// Reads "ALM", "Return to normal", "INACT/UNACK", "Cleared, acknowledged" and the like.
std::optional<AlarmWord> alarm_word(std::string_view text);

/// Whether the text says that an alarm has gone or was acknowledged. "TRIP_ALM" may be an alarm's name, and
/// "NORMAL" cannot.
inline bool names_no_alarm(std::string_view text) {
  const std::optional<AlarmWord> word = alarm_word(text);
  return word && !word->active;
}

/// Whose numbers a journal has for its states: those under StateAfter in the alarm log of a WinCC panel, or
/// under eventtype in Ignition's table alarm_events.
enum class StateCodes : std::uint8_t { none, wincc, ignition };

std::optional<AlarmWord> coded_state(StateCodes codes, std::string_view code);

/// A message without its states and values, which is the same when an alarm comes and when it goes.
std::string subject_of_message(std::string_view message);

/// The parts of a message, as spaces and punctuation split it. A tag's name stays whole.
std::vector<std::string_view> message_parts(std::string_view message);

/// Whether a part of a message is shaped as tags' names mostly are: "PSH-1", "10XV001".
bool looks_like_tag(std::string_view part);

/// The state in the parts of a message that stand before and after its tag.
std::optional<AlarmWord> state_in_message(const std::vector<std::string_view>& before,
                                          const std::vector<std::string_view>& after);

}  // namespace tripcheck::logs
