#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace tripcheck::petri {

/// Numbers sequences of words from 0, so that equal ones have the same number. Sequences are compared in
/// full: the hash only says where to look.
class WordTable {
 public:
  using Words = std::span<const std::uint32_t>;

  /// A sequence that is new is added, and gets the number size().
  std::uint32_t number_of(Words words) {
    const std::size_t mask = slots_.size() - 1;
    for (std::size_t at = hash(words) & mask;; at = (at + 1) & mask) {
      const Slot& slot = slots_[at];
      if (slot.number == none)
        return add(words, at);
      if (slot.size == words.size() && starts_with(words_.data() + slot.begin, words))
        return slot.number;
    }
  }

  bool matches(std::uint32_t number, Words words) const {
    const Words kept = (*this)[number];
    return kept.size() == words.size() && starts_with(kept.data(), words);
  }

  /// It lasts until a sequence is added.
  Words operator[](std::uint32_t number) const {
    return {words_.data() + begins_[number], words_.data() + begins_[number + 1]};
  }
  /// The same, more quickly, where all sequences have this size.
  Words of_equal_size(std::uint32_t number, std::size_t size) const {
    return {words_.data() + number * size, size};
  }
  std::size_t size() const { return begins_.size() - 1; }
  std::size_t bytes() const {
    return (words_.size() + begins_.size()) * sizeof(std::uint32_t) + slots_.size() * sizeof(Slot);
  }

 private:
  static constexpr std::uint32_t none = -1;

  struct Slot {
    std::uint32_t number = none;
    std::uint32_t begin = 0;
    std::uint32_t size = 0;
  };

  static std::size_t hash(Words words) {
    constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
    // Each word has a factor of its own, so no product waits for the one before.
    std::uint64_t sum = 0;
    std::uint64_t factor = golden_ratio;
    for (const std::uint32_t word : words) {
      sum += (word + std::uint64_t{1}) * factor;
      factor = std::rotl(factor, 7) + golden_ratio;
    }
    return (sum ^ sum >> 32) * golden_ratio >> 32;
  }

  /// Most sequences are too short to be worth a call of memcmp.
  static bool starts_with(const std::uint32_t* kept, Words words) {
    std::uint32_t differences = 0;
    for (const std::uint32_t word : words)
      differences |= word ^ *kept++;
    return differences == 0;
  }

  std::uint32_t add(Words words, std::size_t free_slot);

  std::vector<std::uint32_t> words_;
  std::vector<std::uint32_t> begins_{0};
  std::vector<Slot> slots_ = std::vector<Slot>(64);  ///< With open addressing, and at most half full.
};

}  // namespace tripcheck::petri
