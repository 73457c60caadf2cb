#include "base/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <clocale>
#include <cwchar>
#include <cwctype>
#include <numeric>
#include <utility>

namespace tripcheck {
namespace {

/// Character classes must not depend on the user's locale, or a matrix would read differently by machine.
locale_t unicode_locale() {
  static const locale_t locale = [] {
    const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return utf8 != nullptr ? utf8 : newlocale(LC_CTYPE_MASK, "C", nullptr);
  }();
  return locale;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 0; i < a.size(); ++i) {
    std::size_t diagonal = std::exchange(row[0], i + 1);
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t best = std::min({row[j] + 1, row[j + 1] + 1, diagonal + (a[i] == b[j] ? 0 : 1)});
      diagonal = std::exchange(row[j + 1], best);
    }
  }
  return row.back();
}

/// Exports and PLCs swap one separator for another, so likeness ignores which it is.
std::string likeness_key(std::string_view name) {
  constexpr std::size_t longest = 200;
  std::string key = fold_case(name.substr(0, longest));
  std::replace_if(
      key.begin(), key.end(), [](char c) { return c == '-' || c == '.' || c == ' '; }, '_');
  return key;
}

bool is_control(char32_t code) {
  const bool reorders_text = (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return code < 0x20 || (code >= 0x7F && code < 0xA0) || reorders_text;
}

}  // namespace

char32_t take_code_point(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80)
    return lead;
  const std::size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < more)
    return invalid_code_point;
  char32_t code = lead & (0x3FU >> more);
  for (const char c : text.substr(0, more)) {
    if ((c & 0xC0) != 0x80)
      return invalid_code_point;
    code = code << 6 | (c & 0x3F);
  }
  const bool overlong = (more == 2 && code < 0x800) || (more == 3 && code < 0x10000);
  if (overlong || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000))
    return invalid_code_point;
  text.remove_prefix(more);
  return code;
}

void append_code_point(std::string& text, char32_t code) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  const unsigned lead = more == 0 ? 0 : 0xFF80U >> more;
  text += static_cast<char>(lead | code >> (6 * more));
  for (int i = more - 1; i >= 0; --i)
    text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

bool is_letter_or_digit(char32_t code) {
  return code != invalid_code_point && iswalnum_l(code, unicode_locale()) != 0;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view space = " \t\r\n\f\v";
  const std::size_t first = text.find_first_not_of(space);
  if (first == std::string_view::npos)
    return {};
  return text.substr(first, text.find_last_not_of(space) - first + 1);
}

std::string fold_case(std::string_view text) {
  const auto lower = [](char byte) {
    return byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte;
  };
  // Most names are all ASCII, which needs no decoding.
  const auto ascii = std::ranges::find_if(text, [](char byte) { return (byte & 0x80) != 0; }) - text.begin();
  std::string folded(text.substr(0, ascii));
  std::ranges::transform(folded, folded.begin(), lower);
  text.remove_prefix(ascii);
  while (!text.empty()) {
    const char byte = text.front();
    const char32_t code = take_code_point(text);
    if (code < 0x80 || code == invalid_code_point)
      folded += lower(byte);
    else  // Through upper case, so that both lower-case forms of sigma meet.
      append_code_point(folded, towlower_l(towupper_l(code, unicode_locale()), unicode_locale()));
  }
  return folded;
}

bool is_listed(std::string_view word, std::string_view list) {
  if (word.empty() || word.find(' ') != std::string_view::npos)
    return false;
  for (std::size_t at = list.find(word); at != std::string_view::npos; at = list.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' '))
      return true;
  }
  return false;
}

std::size_t display_width(std::string_view text) {
  const locale_t before = uselocale(unicode_locale());
  std::size_t width = 0;
  while (!text.empty()) {
    const int columns = wcwidth(static_cast<wchar_t>(take_code_point(text)));
    width += columns < 0 ? 1 : columns;
  }
  uselocale(before);
  return width;
}

std::string printable(std::string_view text) {
  std::string shown;
  shown.reserve(text.size());
  while (!text.empty()) {
    const auto byte = static_cast<unsigned char>(text.front());
    const char32_t code = take_code_point(text);
    if (code == invalid_code_point || (code < 0x80 && is_control(code)))
      shown += fmt::format("\\x{:02x}", byte);
    else if (is_control(code))
      shown += fmt::format("\\u{:04x}", static_cast<unsigned>(code));
    else
      append_code_point(shown, code);
  }
  return shown;
}

std::vector<std::string> nearest_names(std::string_view name, const std::vector<std::string>& candidates,
                                       std::size_t most) {
  const std::string wanted = likeness_key(name);
  const std::size_t allowed = (wanted.size() + 2) / 3;
  std::vector<std::pair<std::size_t, std::size_t>> ranked;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const std::string key = likeness_key(candidates[i]);
    if (key != wanted && wanted.size() >= 3 && key.find(wanted) != std::string::npos) {
      ranked.emplace_back(1, i);
    } else if (key.size() <= wanted.size() + allowed && wanted.size() <= key.size() + allowed) {
      const std::size_t distance = edit_distance(wanted, key);
      if (distance <= allowed && distance < std::max(wanted.size(), key.size()))
        ranked.emplace_back(2 * distance, i);
    }
  }
  std::sort(ranked.begin(), ranked.end());
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(most, ranked.size()); ++i)
    names.push_back(candidates[ranked[i].second]);
  return names;
}

std::string did_you_mean(std::string_view name, const std::vector<std::string>& candidates) {
  const auto names = nearest_names(name, candidates, 1);
  return names.empty() ? "" : fmt::format("; did you mean '{}'?", names.front());
}

std::string join_words(const std::vector<std::string>& words, std::string_view conjunction,
                       std::size_t most) {
  const std::size_t shown = std::min(words.size(), most);
  std::string text;
  for (std::size_t i = 0; i < shown; ++i) {
    if (i > 0)
      text += i + 1 == words.size() ? fmt::format(" {} ", conjunction) : ", ";
    text += words[i];
  }
  if (shown < words.size())
    text += fmt::format(" {} {} more", conjunction, words.size() - shown);
  return text;
}

std::string count_of(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace tripcheck
