#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "drivers/log/bytes/eight_bytes.hpp"

namespace tripcheck::logs {

/// Remembers a number for each name, for the look-up that every row of an event log needs. All of it
/// lies in flat arrays, so 2,000 tags stay in the processor's cache. When it is full it takes no more.
class NameCache {
 public:
  static constexpr std::uint32_t absent = -1;

  [[gnu::always_inline]] std::uint32_t find(std::string_view name) const {
    const Ends ends = ends_of(name);
    for (std::size_t at = hash(name, ends) & mask_;; at = (at + 1) & mask_) {
      const Entry& entry = entries_[slots_[at]];
      if (entry.ends == ends && entry.size == name.size() && (entry.size <= 16 || name_in(entry) == name))
        return entry.number;
      if (slots_[at] == 0)
        return absent;
    }
  }

  void add(std::string_view name, std::uint32_t number);

 private:
  using Ends = std::pair<std::uint64_t, std::uint64_t>;

  struct Entry {
    Ends ends;
    std::uint32_t begin = 0;
    std::uint32_t size = 0;
    std::uint32_t number = absent;
  };

  /// The first and the last eight bytes, which are the whole of most names.
  static Ends ends_of(std::string_view name) {
    if (name.size() < 8)
      return {name.empty() ? 0 : load_short_word(name), 0};
    return {load_word(name.data()), load_word(name.data() + name.size() - 8)};
  }

  static std::size_t hash(std::string_view name, Ends ends) {
    constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
    const auto mix = [](std::uint64_t word) { return std::rotl(word * golden_ratio, 32); };
    std::uint64_t mixed = mix(ends.first);
    for (std::size_t at = 8; at + 8 < name.size(); at += 8)
      mixed = mix(mixed ^ load_word(name.data() + at));
    return mix(mix(mixed ^ ends.second));
  }

  std::string_view name_in(const Entry& entry) const { return {names_.data() + entry.begin, entry.size}; }
  void place(std::size_t entry);

  std::vector<Entry> entries_ = std::vector<Entry>(1);  ///< The first is for the slots that are free.
  /// Indices of entries, with open addressing. Most are free, so the first guess is nearly always right.
  std::vector<std::uint16_t> slots_ = std::vector<std::uint16_t>(64);
  std::size_t mask_ = 63;
  std::string names_;
};

}  // namespace tripcheck::logs
