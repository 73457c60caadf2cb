#include "drivers/log/cells/values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/escape.hpp"
#include "base/text.hpp"
#include "drivers/log/common/cell_text.hpp"
#include "drivers/tag_map.hpp"
#include "player/unread.hpp"

namespace tripcheck::logs {
namespace {

/// Words such as OPEN and HIGH are left to the tag map: their wire value depends on the plant.
constexpr std::string_view true_words =
    "true on yes asserted wahr ein ja vrai oui verdadero sí verdadeiro sim vero waar tosi sant sand prawda "
    "pravda igaz истина да";
constexpr std::string_view false_words =
    "false off no deasserted falsch aus nein faux non falso não onwaar nee epätosi falskt falsk fałsz "
    "nepravda hamis ложь нет";

/// What historians and spreadsheets write in place of a value, with all but the letters left out.
constexpr std::string_view no_value_words =
    "nan qnan snan nanind ind inf infinity null none nil na nv value ref div num unknown undefined invalid "
    "missing nodata nosample noresult novalue nogooddata iotimeout timeout commfail commfailure commerror "
    "commloss commlost notconnect notconnected disconnected offline scanoff shutdown intfshut ptcreated "
    "configure configerror calcfailed calcoff overrange underrange outofserv outofservice arcoffline "
    "unitdown equipfail devicefailure sensorfailure accessdenied stale questionable ungültig "
    "unavailable notavailable";

/// Spreadsheets keep a cell as text if it is written ="1" or '1.
std::string_view without_text_guard(std::string_view text) {
  if (text.size() > 3 && text.starts_with("=\"") && text.ends_with('"'))
    return text.substr(2, text.size() - 3);
  return text.substr(text.size() > 1 && text.starts_with('\'') ? 1 : 0);
}

std::string unknown_word_text(std::string_view tag, std::string_view word) {
  return fmt::format("{} has the value {}, which is no number or known word", in_quotes(tag),
                     in_quotes(word));
}

std::string plain_text(std::string_view cell) {
  return in_half_width(clean_text(without_text_guard(cell).substr(0, 1000)));
}

}  // namespace

bool means_no_value(const std::string& word) {
  if (word.find_first_not_of("?-*#_.") == std::string::npos)
    return true;
  std::string letters = key_of(word);
  // Excel's "#DIV/0!" and Microsoft's "1.#QNAN" have digits, and PI's "[-11059] No Good Data" too.
  if (word.find_first_of("#[") != std::string::npos)
    std::erase_if(letters, is_digit);
  return letters.starts_with("bad") || letters.starts_with("uncertain") ||
         letters.starts_with("nogooddata") || is_listed(letters, no_value_words);
}

bool says_true(std::string_view text) {
  return text == "1" || text == "-1" || text == "t" || is_listed(fold_case(text), true_words);
}

Values::Values(const TagTable& tags, const LogSettings& settings, NumberStyle style, Notes& notes)
    : tags_(tags),
      style_(style),
      notes_(notes),
      words_as_unknown_(settings.words_as_unknown || tags.is_open()),
      note_alarm_tag_(settings.note_alarm_tag) {
  use_map(settings.map);
}

void Values::use_map(const TagMap* map) {
  rules_.clear();
  common_states_.clear();
  states_by_tag_.clear();
  known_words_ = {};
  known_meanings_.clear();
  if (map == nullptr)
    return;
  for (const StateWord& state : map->states)
    common_states_.emplace(fold_case(plain_text(state.word)), mapped_meaning(state));
  for (const MappedTag& tag : map->tags) {
    for (const StateWord& state : tag.states)
      states_by_tag_[fold_case(tag.name)].emplace(fold_case(plain_text(state.word)), mapped_meaning(state));
  }
}

void Values::expect_journal(StateCodes codes) {
  journal_ = true;
  codes_ = codes;
  rules_.clear();
}

Values::Meaning Values::mapped_meaning(const StateWord& word) {
  if (word.meaning == StateWord::Meaning::ignore)
    return {.says = Says::nothing};
  // RTN is a change, whichever value the map gives it.
  const std::optional<AlarmWord> usual = alarm_word(word.word);
  if (word.meaning == StateWord::Meaning::value && (!usual || usual->weak || std::isnan(word.value)))
    return {word.value};
  Says says = usual ? usual->says : Says::level;
  if (says == Says::nothing)
    says = Says::unsure;
  if (word.meaning == StateWord::Meaning::value)
    return {.value = word.value, .says = says};
  return {.state = AlarmWord{word.meaning == StateWord::Meaning::active, says}};
}

Values::Rules& Values::rules_for(TagId tag) {
  const auto renames_a_number = [this](const States* states) {
    return states != nullptr && std::ranges::any_of(*states, [this](const auto& state) {
             return parse_number(state.first, style_).has_value();
           });
  };
  while (rules_.size() <= tag) {
    const TagTable::Entry& entry = tags_[static_cast<TagId>(rules_.size())];
    Rules& rules = rules_.emplace_back();
    const auto own =
        states_by_tag_.empty() ? states_by_tag_.end() : states_by_tag_.find(fold_case(entry.name));
    rules.states = own == states_by_tag_.end() ? nullptr : &own->second;
    if (style_.usual_mark != 0 && codes_ == StateCodes::none && !renames_a_number(rules.states) &&
        !renames_a_number(&common_states_))
      rules.takes = entry.boolean ? Takes::zero_and_one : Takes::any_number;
  }
  return rules_[tag];
}

std::optional<Values::Meaning> Values::state_of(const Rules& rules, const std::string& word) const {
  for (const States* states : {rules.states, &common_states_}) {
    if (states == nullptr || states->empty())
      continue;
    if (const auto found = states->find(word); found != states->end())
      return found->second;
  }
  return std::nullopt;
}

bool Values::is_mapped(TagId tag, std::string_view text) {
  const Rules& rules = rules_for(tag);
  return (rules.states != nullptr || !common_states_.empty()) && state_of(rules, fold_case(plain_text(text)));
}

std::optional<Values::Meaning> Values::built_in_meaning(std::string_view text,
                                                        const std::string& word) const {
  if (const std::optional<AlarmWord> state = coded_state(codes_, text))
    return Meaning{.state = state};
  // PostgreSQL writes t and f. A capital T or F may as well be a trip or a fault.
  if (is_listed(word, true_words) || text == "t")
    return Meaning{1};
  if (is_listed(word, false_words) || text == "f")
    return Meaning{0};
  if (word == fold_case(unread_word))
    return Meaning{unread_value};
  if (const std::optional<AlarmWord> state = alarm_word(text); state && (journal_ || !state->weak))
    return Meaning{.state = state};
  return std::nullopt;
}

std::optional<Values::Meaning> Values::meaning_of(const Rules& rules, std::string_view text) {
  const bool is_common = rules.states == nullptr;
  if (const std::uint32_t known = is_common ? known_words_.find(text) : NameCache::absent;
      known != NameCache::absent)
    return known_meanings_[known];
  const std::string clean = plain_text(text);
  const std::string word = fold_case(clean);
  std::optional<Meaning> meaning = state_of(rules, word);
  if (!meaning)
    meaning = built_in_meaning(clean, word);
  constexpr std::size_t most_known_words = 1000;
  if (meaning && is_common && known_meanings_.size() < most_known_words) {
    known_words_.add(text, static_cast<std::uint32_t>(known_meanings_.size()));
    known_meanings_.push_back(*meaning);
  }
  return meaning;
}

Reading Values::read_any(TagId tag, std::string_view text, std::uint64_t line) {
  const Rules& rules = rules_for(tag);
  if (rules.takes != Takes::none && !is_ascii_letter(text[0])) {
    if (const std::optional<ParsedNumber> number = parse_number(text, style_))
      return {checked_number(tag, *number, text, line)};
  }
  if (const std::optional<Meaning> meaning = meaning_of(rules, text)) {
    // A map that makes 1 an alarm's state does not mean an analog whose value is 1.
    const bool is_analog = !tags_[tag].boolean && !tags_.is_open();
    if (!meaning->state)
      return {meaning->value, meaning->says};
    if (!is_analog || codes_ != StateCodes::none || !parse_number(text, style_))
      return of_state(tag, *meaning->state, line);
  }
  const std::string clean = plain_text(text);
  const bool may_be_number = text.size() < 1000 && codes_ == StateCodes::none;
  if (const auto number = may_be_number ? parse_number(clean, style_) : std::nullopt)
    return {checked_number(tag, *number, text, line)};
  return {means_no_value(fold_case(clean)) ? unknown_value : unrecognised(tag, text, line)};
}

Reading Values::of_state(TagId tag, AlarmWord state, std::uint64_t line) {
  if (state.says == Says::nothing)
    return {.says = Says::nothing};
  const TagTable::Entry& entry = tags_[tag];
  Rules& rules = rules_for(tag);
  if (entry.boolean || tags_.is_open()) {
    if (tags_.is_open() && note_alarm_tag_ && !std::exchange(rules.noted_as_alarm, true))
      note_alarm_tag_(tag);
    const double healthy = entry.healthy.value_or(0);
    return {state.active ? 1 - healthy : healthy, state.says};
  }
  if (!std::exchange(rules.warned, true))
    notes_.warn_of_row("give an analog its first alarm state", line,
                       fmt::format("{} is an analog, so an alarm's state is no value for it and counts as "
                                   "unknown; a tag map can give this name to a cause, with `column`",
                                   in_quotes(entry.name)));
  return {};
}

double Values::checked_number(TagId tag, ParsedNumber number, std::string_view text, std::uint64_t line) {
  const double value = number.value;
  if (number.doubtful)
    notes_.ask(line,
               fmt::format("{} of {} may have a decimal mark or a thousands mark; give --decimal point or "
                           "--decimal comma",
                           in_quotes(text), in_quotes(tags_[tag].name)),
               "--decimal", {"point", "comma"});
  if (!std::isfinite(value))
    return unknown_value;
  if (!tags_[tag].boolean || value == 0)
    return value;
  if (value == 1 || value == -1)
    return 1;
  // A fraction comes from a historian that interpolates, and says only that the tag changed about then.
  const bool whole = value == std::floor(value);
  if (!std::exchange(rules_[tag].warned, true))
    notes_.warn_of_row(
        "give a Boolean tag its first value that is not 0 or 1", line,
        fmt::format("{} is Boolean but has the value {}; {}", in_quotes(tags_[tag].name), in_quotes(text),
                    whole ? "whole numbers but 0 count as 1, unless `states` in the tag map say otherwise"
                          : "fractions count as unknown, so export raw values and not interpolated ones"));
  return whole ? 1 : unknown_value;
}

double Values::unrecognised(TagId tag, std::string_view text, std::uint64_t line) {
  constexpr std::size_t most_words = 100;
  constexpr std::size_t most_tags = 3;
  const std::string& name = tags_[tag].name;
  if (words_as_unknown_ && !std::exchange(rules_[tag].warned, true))
    notes_.warn_of_row("give a tag its first unrecognised word", line,
                       unknown_word_text(name, text) + "; such values count as unknown");
  std::vector<UnknownWord> own;
  std::vector<UnknownWord>& words = unknown_words_ != nullptr ? *unknown_words_ : own;
  const std::string word = plain_text(text.substr(0, 200));
  const std::string key = fold_case(word);
  auto found = std::ranges::find(words, key, [](const UnknownWord& each) { return fold_case(each.word); });
  if (found == words.end() && words.size() < most_words)
    found = words.insert(found, {word, {notes_.name(), line}});
  const bool is_full = found == words.end();
  if (!is_full && found->tags.size() < most_tags && std::ranges::count(found->tags, name) == 0)
    found->tags.push_back(name);
  if (!words_as_unknown_ && (is_full || unknown_words_ == nullptr))
    refuse_unknown_words(words);
  return unknown_value;
}

void refuse_unknown_words(const std::vector<UnknownWord>& words) {
  const UnknownWord& first = words.front();
  const std::string text =
      fmt::format("{}; give its meaning under `states` in a tag map (--map), or give --words-as-unknown",
                  unknown_word_text(first.tags.front(), first.word));
  std::string message = diagnostic(first.first, "error", text);
  message +=
      fmt::format("\nFor the map: {}. Replace `unknown` with active, inactive, ignore or a number.\nstates:",
                  words.size() == 1 ? "this is the only such word"
                                    : fmt::format("these are {} such words", words.size()));
  for (const UnknownWord& word : words)
    message += printable(fmt::format("  {}: unknown  # line {}, {}", json_string(word.word), word.first.line,
                                     join_words(word.tags)))
                   .insert(0, "\n");
  throw LogQuestionError({first.first, text, "--map"}, message);
}

}  // namespace tripcheck::logs
