#include "drivers/log/cells/alarm_words.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "base/text.hpp"
#include "drivers/log/common/cell_text.hpp"

namespace tripcheck::logs {
namespace {

/// What a word adds to a phrase. SHELVED and SUPPRESSED are left out on purpose: whether the journal still
/// sees such an alarm depends on the system.
enum WordPart : unsigned {
  comes = 1U << 0,
  goes = 1U << 1,
  is_alarm = 1U << 2,  ///< A noun, which gives way to any verb: "alarm cleared".
  is_active = 1U << 3,
  is_inactive = 1U << 4,
  acknowledged = 1U << 5,
  unacknowledged = 1U << 6,
  weakly_active = 1U << 7,
  weakly_inactive = 1U << 8,
  is_on = 1U << 9,  ///< Alone, ON and OFF are wire values.
  is_off = 1U << 10,
  filler = 1U << 11,
};

constexpr std::array<std::pair<unsigned, std::string_view>, 12> word_parts{{
    {comes,
     "raised raise came come comes coming incoming arrived activated triggered occurred appeared cfn "
     "gekommen kommt kommend apparition"},
    {goes,
     "rtn ret return returned returns cleared clear clr went gone going outgoing departed disappeared "
     "deactivated recovered recover recovery restored resolved normalized normalised gegangen geht "
     "gehend disparition"},
    {is_alarm, "alm alarm alarms alarmed alarme alarma allarme trip tripped"},
    {is_active, "act active aktiv activa activo actif abnormal offnormal"},
    {is_inactive, "normal norm nrm nml inact inactive inaktiv inactiva inactivo inactif healthy"},
    {acknowledged,
     "ack acked ackd acknowledge acknowledged acknowledgement acknowledgment quittiert acquitté "
     "acquittement"},
    {unacknowledged, "unack unacked unackd unacknowledged unquittiert"},
    {weakly_active, "in set entered"},
    {weakly_inactive, "out reset ok end ended exited"},
    {is_on, "on"},
    {is_off, "off"},
    {filler, "to of from state is has and by operator user"},
}};

/// 0 if any word of the text is not one of ours.
unsigned parts_of(std::string_view text) {
  constexpr std::size_t longest_phrase = 60;
  if (text.size() > longest_phrase)
    return 0;
  unsigned parts = 0;
  for (const std::string& word : words_of(text)) {
    const auto* const found =
        std::ranges::find_if(word_parts, [&](const auto& entry) { return is_listed(word, entry.second); });
    if (found == word_parts.end())
      return 0;
    parts |= found->first;
  }
  return parts;
}

std::optional<AlarmWord> meaning_of_parts(unsigned parts) {
  const auto has = [parts](unsigned any) { return (parts & any) != 0; };
  const auto certainty = [&](bool is_change) {
    if (has(acknowledged))
      return Says::unsure;
    return is_change || has(unacknowledged) ? Says::change : Says::level;
  };
  // A phrase lists what has happened so far, as in "came/went", so an end counts for more than a start.
  if (has(goes | is_inactive) || (has(is_alarm) && has(weakly_inactive | is_off)))
    return AlarmWord{false, certainty(has(goes))};
  if (has(comes | is_active))
    return AlarmWord{true, certainty(has(comes))};
  if (has(acknowledged))
    return AlarmWord{.says = Says::nothing};
  if (has(is_alarm))
    return AlarmWord{true, certainty(false)};
  if (parts == weakly_active || parts == weakly_inactive)
    return AlarmWord{parts == weakly_active, Says::level, true};
  return std::nullopt;
}

/// The parts of the words from the first on, for as long as they are ours.
unsigned leading_parts(const std::vector<std::string_view>& words) {
  unsigned parts = 0;
  for (const std::string_view word : words) {
    if (parts_of(word) == 0)
      break;
    parts |= parts_of(word);
  }
  return parts;
}

}  // namespace

std::optional<AlarmWord> alarm_word(std::string_view text) {
  if (text.empty() || std::ranges::any_of(text, is_digit))
    return std::nullopt;
  const std::string key = key_of(text.substr(0, 100));
  if (key == "alm")
    return AlarmWord{true, Says::change};
  // InTouch's state for an alarm that is still there. "Alarm ack" may as well come after the return.
  if (key == "ackalm")
    return AlarmWord{true, Says::unsure};
  return meaning_of_parts(parts_of(text));
}

std::optional<AlarmWord> coded_state(StateCodes codes, std::string_view code) {
  if (codes == StateCodes::wincc) {
    // 1 came; 3 came and acknowledged; 0 came and went; 2 went after, and 6 was acknowledged after it went.
    if (is_listed(code, "0 1 2"))
      return AlarmWord{code == "1", Says::change};
    if (is_listed(code, "3 6"))
      return AlarmWord{.says = Says::nothing};
  }
  if (codes == StateCodes::ignition) {
    // 0 active; 1 clear, which a gateway may also write for each quiet alarm when it starts; 2 acknowledged.
    if (is_listed(code, "0 1"))
      return AlarmWord{code == "0", code == "0" ? Says::change : Says::level};
    if (code == "2")
      return AlarmWord{.says = Says::nothing};
  }
  return std::nullopt;
}

std::string subject_of_message(std::string_view message) {
  std::string subject;
  for (const std::string_view part : message_parts(message)) {
    const bool is_value = is_digit(part.front()) || part.front() == '-';
    if (!is_value && parts_of(part) == 0)
      subject.append(subject.empty() ? "" : " ").append(part);
  }
  return subject;
}

std::vector<std::string_view> message_parts(std::string_view message) {
  constexpr std::string_view breaks = " \t:;,=()[]<>\"'|";
  std::vector<std::string_view> parts;
  while (!message.empty()) {
    std::string_view part = message.substr(0, message.find_first_of(breaks));
    message.remove_prefix(std::min(part.size() + 1, message.size()));
    while (part.ends_with('.') || part.ends_with('!'))
      part.remove_suffix(1);
    if (part.find_first_not_of("-*/") != std::string_view::npos)
      parts.push_back(part);
  }
  return parts;
}

bool looks_like_tag(std::string_view part) {
  return std::ranges::any_of(part, is_digit) && std::ranges::count_if(part, is_ascii_letter) >= 2 &&
         std::ranges::none_of(part.substr(0, 3), [](char c) { return c >= 'a' && c <= 'z'; });
}

std::optional<AlarmWord> state_in_message(const std::vector<std::string_view>& before,
                                          const std::vector<std::string_view>& after) {
  const std::vector<std::string_view> from_end(after.rbegin(), after.rend());
  const auto last_other = std::ranges::find(from_end, 0U, parts_of);
  const bool is_negated = last_other != from_end.end() && fold_case(*last_other) == "not";
  const unsigned at_end = is_negated ? 0 : leading_parts(from_end);

  // A description has such words too: "Return line pressure trip". So a code counts first, wherever it is.
  unsigned codes = 0;
  for (const auto* side : {&before, &after}) {
    for (const std::string_view part : *side)
      codes |= has_word(part, "alm rtn ack unack cfn inact") ? parts_of(part) : 0;
  }
  if (codes == is_alarm && (at_end & goes) == 0)
    return alarm_word("ALM");
  if (const std::optional<AlarmWord> word =
          codes != 0 ? meaning_of_parts(codes | (at_end & goes)) : std::nullopt)
    return word;

  // Then the end, and what stands before the tag if that is no description. Last, any words beside the tag.
  const unsigned at_start = std::ranges::all_of(before, parts_of) ? leading_parts(before) : 0;
  if (const std::optional<AlarmWord> word = meaning_of_parts(at_start | at_end))
    return word;
  return is_negated ? std::nullopt : meaning_of_parts(leading_parts(before) | leading_parts(after));
}

}  // namespace tripcheck::logs
