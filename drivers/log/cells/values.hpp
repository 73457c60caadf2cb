#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "drivers/log/bytes/eight_bytes.hpp"
#include "drivers/log/cells/alarm_words.hpp"
#include "drivers/log/cells/name_cache.hpp"
#include "drivers/log/cells/number.hpp"
#include "drivers/log/common/log_settings.hpp"
#include "drivers/log/common/notes.hpp"
#include "player/sample.hpp"

namespace tripcheck {
struct StateWord;
}

namespace tripcheck::logs {

struct Reading {
  double value = unknown_value;
  Says says = Says::number;
};

/// Turns the cells of one input into wire values.
class Values {
 public:
  /// Which numbers a tag takes just as they are, so that a caller may spare the call of read().
  enum class Takes : std::uint8_t { any_number, zero_and_one, none };

  Values(const TagTable& tags, const LogSettings& settings, NumberStyle style, Notes& notes);
  /// Takes the state words of this map in place of those before.
  void use_map(const TagMap* map);

  /// The log is a journal, where IN and OK are states too. So are the numbers of `codes`.
  void expect_journal(StateCodes codes);
  /// A word with no meaning is then added to `words` and counts as unknown, so that all can be named at once.
  void collect_unknown_words(std::vector<UnknownWord>& words) { unknown_words_ = &words; }

  /// What a cell that is not empty says. Throws InputError for a word that has no meaning.
  [[gnu::always_inline]] Reading reading(TagId tag, std::string_view text, std::uint64_t line) {
    double number = text[0] - '0';
    if (text.size() == 1 && number >= 0 && number <= 1 && takes_as_it_is(tag, number, 1))
      return {number};
    if (text.size() <= 8 &&
        parse_short_number(load_short_word(text), text.size(), style_.usual_mark, number) &&
        takes_as_it_is(tag, number, text.size()))
      return {number};
    return read_any(tag, text, line);
  }
  /// Whether reading() gives just this number, which is what parse_short_number made of `size` bytes, or NaN.
  bool takes_as_it_is(TagId tag, double number, std::size_t size) const {
    // Analogs and bits come in no order, so a branch between the two would often be guessed wrongly.
    static constexpr std::array<double, 3> largest{std::numeric_limits<double>::max(), 1, -1};
    static constexpr std::array<std::size_t, 3> longest{8, 1, 0};
    const auto takes = static_cast<std::size_t>(tag < rules_.size() ? rules_[tag].takes : Takes::none);
    return number <= largest[takes] && size <= longest[takes];
  }
  double read(TagId tag, std::string_view text, std::uint64_t line) { return reading(tag, text, line).value; }

  /// The wire value for a state.
  Reading of_state(TagId tag, AlarmWord state, std::uint64_t line);
  /// Whether the text is a word of the tag map, a word for true or false, or an alarm's state.
  bool is_word(TagId tag, std::string_view text) { return meaning_of(rules_for(tag), text).has_value(); }
  bool is_boolean(TagId tag) const { return tags_[tag].boolean; }
  bool is_mapped(TagId tag, std::string_view text);

  Takes takes(TagId tag) { return rules_for(tag).takes; }
  char usual_mark() const { return style_.usual_mark; }

 private:
  /// A wire value, or a state.
  struct Meaning {
    double value = unknown_value;
    std::optional<AlarmWord> state;
    Says says = Says::number;  ///< Of a wire value.
  };

  using States = std::unordered_map<std::string, Meaning>;

  struct Rules {
    const States* states = nullptr;  ///< The tag's own.
    Takes takes = Takes::none;
    bool warned = false;
    bool noted_as_alarm = false;
  };

  Reading read_any(TagId tag, std::string_view text, std::uint64_t line);
  Rules& rules_for(TagId tag);
  static Meaning mapped_meaning(const StateWord& word);
  std::optional<Meaning> state_of(const Rules& rules, const std::string& word) const;
  std::optional<Meaning> meaning_of(const Rules& rules, std::string_view text);
  std::optional<Meaning> built_in_meaning(std::string_view text, const std::string& word) const;
  double checked_number(TagId tag, ParsedNumber number, std::string_view text, std::uint64_t line);
  double unrecognised(TagId tag, std::string_view text, std::uint64_t line);

  const TagTable& tags_;
  NumberStyle style_;
  Notes& notes_;
  bool words_as_unknown_;
  States common_states_;
  std::unordered_map<std::string, States> states_by_tag_;
  std::vector<Rules> rules_;
  std::function<void(TagId)> note_alarm_tag_;
  bool journal_ = false;
  StateCodes codes_ = StateCodes::none;
  std::vector<UnknownWord>* unknown_words_ = nullptr;
  NameCache known_words_;  ///< Gives an index into the next, for tags with no states of their own.
  std::vector<Meaning> known_meanings_;
};

/// Names all of `words`, with a block to paste into a tag map.
[[noreturn]] void refuse_unknown_words(const std::vector<UnknownWord>& words);

/// Whether this, in lower case, is what a historian or a spreadsheet writes in place of a value.
bool means_no_value(const std::string& word);

/// Whether this is a word for true, or 1.
bool says_true(std::string_view text);

/// Whether this is a code or a word that a quality column may hold.
bool is_quality(std::string_view text);

/// Reads a quality column. What its numbers mean may show only by the numbers themselves.
class Qualities {
 public:
  Qualities() = default;
  explicit Qualities(std::optional<QualityCodes> codes) : codes_(codes) {}

  /// As the codes that a column's name suggests. The numbers in it may still show others.
  static Qualities presumed(std::optional<QualityCodes> codes);

  /// Learns from a cell, if the codes are not known yet.
  void observe(std::string_view text);
  /// An empty cell is good. Throws InputError for a word with no meaning, or a 0 that could be either.
  bool is_good(std::string_view text, std::uint64_t line, const Notes& notes);
  /// A quick first test, since nearly every row has the quality of the one before.
  bool is_last_good(std::string_view text) const {
    return text.size() - 1 < 8 && load_short_word(text) == last_good_word_;
  }

  std::optional<QualityCodes> codes() const { return codes_; }

 private:
  std::optional<QualityCodes> codes_;
  std::string last_good_;
  std::uint64_t last_good_word_ = 1;  ///< The same, if it has up to 8 bytes.
  bool presumed_ = false;
};

}  // namespace tripcheck::logs
