#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

// The loops that touch every byte of a delimited log. They may read up to 64 bytes past their data.
namespace tripcheck::logs {

struct LineScan {
  std::uint32_t size = 0;        ///< Without the LF.
  std::uint32_t separators = 0;  ///< More than the room given if they did not all fit.
  bool has_quote = false;
};

struct SplitLines {
  std::size_t count = 0;
  bool has_quotes = false;
};

struct Scanner {
  /// Each function may write this many offsets more than the room it is given.
  static constexpr std::size_t spare_room = 64;
  static constexpr std::size_t group_size = 4;

  /// Scans to the next LF, and notes the offset of each separator before it.
  LineScan (*find_separators)(const char* line, char separator, std::uint32_t* offsets, std::size_t room);
  /// Notes the offsets at which `a` and `b` differ, and counts them. Stops once there are more than `room`.
  std::size_t (*find_differences)(const char* a, const char* b, std::size_t size, std::uint32_t* offsets,
                                  std::size_t room);
  /// For each of `groups`, writes the numbers in that field and the next three, or NaN where a field is not
  /// one that parse_short_number reads. Field i lies between bounds[i] + 1 and bounds[i + 1].
  void (*parse_numbers)(const char* line, const std::uint32_t* bounds, std::span<const std::uint32_t> groups,
                        char mark, double* numbers);
  /// Splits up to `most` lines, and stops at one that has not `fields` fields, or has a quote that is not one
  /// of two around a field. Writes `fields` + 1 bounds for each, counted from the start of `text`: the offset
  /// before the line, its separators, and its CR LF or LF.
  SplitLines (*split_lines)(std::string_view text, char separator, std::size_t fields, std::size_t most,
                            std::uint32_t* bounds);
  /// As parse_numbers, for fields that are given by their first eight bytes and their sizes. The arrays have
  /// room for `count` rounded up to whole groups.
  void (*parse_words)(const std::uint64_t* words, const std::uint32_t* sizes, std::size_t count, char mark,
                      double* numbers);
};

/// Eight bytes a step, in plain integers.
const Scanner& portable_scanner();
/// AVX2 if this processor has it.
const Scanner& best_scanner();

}  // namespace tripcheck::logs
