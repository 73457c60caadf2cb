#include "report/paint.hpp"

#include <fmt/core.h>

#include <array>

#include "base/text.hpp"

namespace tripcheck {

std::string paint(std::string_view text, Ink ink, bool colour) {
  constexpr std::array<std::string_view, 5> codes{"", "1", "1;31", "1;32", "1;33"};
  if (!colour || ink == Ink::plain)
    return std::string(text);
  return fmt::format("\x1b[{}m{}\x1b[0m", codes[static_cast<std::size_t>(ink)], text);
}

void TerminalText::line(std::string_view text, Ink ink) {
  text_ += paint(printable(text), ink, colour_) + '\n';
}

void TerminalText::heading(std::string_view title) {
  line("");
  line(title, Ink::bold);
}

Ink ink_of(Verdict verdict) {
  return verdict == Verdict::pass ? Ink::green : verdict == Verdict::fail ? Ink::red : Ink::yellow;
}

Ink ink_of(FindingKind kind) {
  return is_failure(kind) ? Ink::red : kind == FindingKind::unknown ? Ink::yellow : Ink::plain;
}

}  // namespace tripcheck
