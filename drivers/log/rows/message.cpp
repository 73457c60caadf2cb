#include "drivers/log/rows/message.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "drivers/log/common/cell_text.hpp"

namespace tripcheck::logs {
namespace {

using MessageParts = std::vector<std::string_view>;

constexpr std::size_t longest_message = 2000;

/// The text from one part to the end of another.
std::string_view stretch(std::string_view first, std::string_view last) {
  return {first.data(), static_cast<std::size_t>(last.data() - first.data()) + last.size()};
}

/// The longest run of words at either end that the tag map gives a meaning.
std::string_view mapped_phrase(const MessageParts& parts, TagId tag, Values& values) {
  for (std::size_t size = parts.size(); size > 0; --size) {
    for (const std::size_t first : {parts.size() - size, std::size_t{0}}) {
      const std::string_view phrase = stretch(parts[first], parts[first + size - 1]);
      if (values.is_mapped(tag, phrase))
        return phrase;
    }
  }
  return {};
}

/// As in "TT-1 = 412.5", "TT-1 412.5" or "XV-1 changed to OFF". "Pump 2" is no value.
bool ends_with_value(const MessageParts& after, TagId tag, Values& values) {
  if (after.empty())
    return false;
  if (!parse_number(after.back(), {}))
    return values.is_word(tag, after.back()) && !alarm_word(after.back());
  const std::string_view last_two =
      stretch(after[after.size() - std::min<std::size_t>(after.size(), 2)], after.back());
  return after.size() == 1 || last_two.find_first_of("=:") != std::string_view::npos ||
         has_word(last_two, "to value");
}

/// As in "TT-1 PV = 412.5 degC".
std::string_view number_before_unit(const MessageParts& after, std::string_view message) {
  if (after.size() < 2 || alarm_word(after.back()) || parse_number(after.back(), {}))
    return {};
  const std::string_view number = after[after.size() - 2];
  const std::string_view before =
      trim(message.substr(0, static_cast<std::size_t>(number.data() - message.data())));
  // After "LIMIT =" it is another number than the tag's value.
  const bool names_the_value =
      after.size() == 2 || is_listed(fold_case(after[after.size() - 3]), "pv value val");
  return before.ends_with('=') && names_the_value && parse_number(number, {}) ? number : std::string_view();
}

}  // namespace

std::string_view tag_in(std::string_view message, const Names& names) {
  const MessageParts parts = message_parts(message.substr(0, longest_message));
  // In "XV-9 closed by PSH-1" the subject is XV-9, whether or not it is wanted.
  const auto first = std::ranges::find_if(parts, [&](std::string_view part) {
    return looks_like_tag(part) || names.is_wanted(clean_text(part));
  });
  for (auto part = first; part != parts.end(); ++part) {
    if (names.is_wanted(clean_text(*part)))
      return *part;
    if (is_listed(fold_case(*part), "by due from because via on"))
      break;
  }
  return first == parts.end() ? std::string_view() : *first;
}

Reading reading_in(std::string_view message, std::string_view name, TagId tag, Values& values,
                   std::uint64_t line) {
  const MessageParts parts = message_parts(message.substr(0, longest_message));
  const auto own = name.empty() ? parts.end() : std::ranges::find(parts, name);
  const MessageParts before(parts.begin(), own == parts.end() ? parts.begin() : own);
  const MessageParts after(own == parts.end() ? parts.begin() : own + 1, parts.end());
  for (const MessageParts* side : {&after, &before}) {
    if (const std::string_view phrase = mapped_phrase(*side, tag, values); !phrase.empty())
      return values.reading(tag, phrase, line);
  }
  const bool has_value = ends_with_value(after, tag, values);
  if (has_value && !values.is_boolean(tag) && parse_number(after.back(), {}))
    return values.reading(tag, after.back(), line);
  if (const std::string_view number = number_before_unit(after, message);
      !number.empty() && !values.is_boolean(tag))
    return values.reading(tag, number, line);
  if (const std::optional<AlarmWord> state = state_in_message(before, after))
    return values.of_state(tag, *state, line);
  if (has_value)
    return values.reading(tag, after.back(), line);
  // The rest of the message is then a word with no meaning, for the map to explain.
  const MessageParts& rest = after.empty() ? before : after;
  return values.reading(tag, rest.empty() ? message : stretch(rest.front(), rest.back()), line);
}

}  // namespace tripcheck::logs
