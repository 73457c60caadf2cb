#pragma once

#include <string>
#include <string_view>

#include "player/tally.hpp"

namespace tripcheck {

enum class Ink : std::uint8_t { plain, bold, red, green, yellow };

/// `text` in a terminal's colour, or as it is without `colour`.
std::string paint(std::string_view text, Ink ink, bool colour);

/// A text for a terminal, in which users' words cannot act as its codes.
class TerminalText {
 public:
  explicit TerminalText(bool colour) : colour_(colour) {}

  void line(std::string_view text, Ink ink = Ink::plain);
  void heading(std::string_view title);

 protected:
  bool colour_;
  std::string text_;
};

Ink ink_of(Verdict verdict);
Ink ink_of(FindingKind kind);

}  // namespace tripcheck
