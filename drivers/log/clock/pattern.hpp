#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "base/time.hpp"
#include "drivers/log/bytes/eight_bytes.hpp"

namespace tripcheck::logs {

/// A time that has been parsed in full, with up to eight of its last digits left open. Most rows differ from
/// the row before only there, in the seconds or the end of a count, and are then read in a few word
/// operations.
class TimePattern {
 public:
  static constexpr std::size_t longest = 40;

  /// `text` means `time`. The open digits, with at most one mark among them, end at `digits_end` and start no
  /// earlier than `digits_begin`; the last counts `step`. They may stand for less than `limit`.
  void learn(std::string_view text, std::size_t digits_begin, std::size_t digits_end, Duration time,
             Duration step, Duration limit);
  void forget() { size_ = 0; }

  [[gnu::always_inline]] bool match(std::string_view text, Duration& time) const {
    if (text.size() != size_ || size_ == 0)
      return false;
    for (std::size_t i = 0; i < fixed_count_; ++i) {
      if ((load_word(text.data() + fixed_[i].offset) & fixed_[i].mask) != fixed_[i].bytes)
        return false;
    }
    const std::uint64_t word = window_of(text) ^ expected_;
    if ((word & ~digit_mask_) != 0 || !all_digits(word))
      return false;
    const Duration open = step_ * number_in(word);
    time = start_ + open;
    return open < limit_;
  }

 private:
  struct Fixed {
    std::size_t offset = 0;
    std::uint64_t mask = 0;
    std::uint64_t bytes = 0;
  };

  std::uint64_t window_of(std::string_view text) const {
    return size_ >= 8 ? load_word(text.data() + window_) : load_short_word(text);
  }

  /// Closes the gap that the mark leaves.
  std::int64_t number_in(std::uint64_t digits) const {
    return number_of_digits(((digits & before_mark_) << 8 | (digits & ~before_mark_)) << shift_);
  }

  std::size_t size_ = 0;
  std::size_t fixed_count_ = 0;
  std::size_t window_ = 0;      ///< Where the word with the open digits starts.
  std::uint64_t expected_ = 0;  ///< That word, with '0' for each of them.
  std::uint64_t digit_mask_ = 0;
  std::uint64_t before_mark_ = 0;
  std::size_t shift_ = 0;
  Duration step_{};
  Duration start_{};
  Duration limit_{};
  std::array<Fixed, longest / 8> fixed_{};  ///< The rest of the text.
};

}  // namespace tripcheck::logs
