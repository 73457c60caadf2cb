#include "petri/memory/word_table.hpp"

#include <utility>

namespace tripcheck::petri {

std::uint32_t WordTable::add(Words words, std::size_t free_slot) {
  const auto number = static_cast<std::uint32_t>(size());
  slots_[free_slot] = {number, begins_.back(), static_cast<std::uint32_t>(words.size())};
  words_.insert(words_.end(), words.begin(), words.end());
  begins_.push_back(static_cast<std::uint32_t>(words_.size()));
  if (2 * size() <= slots_.size())
    return number;

  const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
  const std::size_t mask = slots_.size() - 1;
  for (const Slot& slot : old) {
    if (slot.number == none)
      continue;
    std::size_t at = hash((*this)[slot.number]) & mask;
    while (slots_[at].number != none)
      at = (at + 1) & mask;
    slots_[at] = slot;
  }
  return number;
}

}  // namespace tripcheck::petri
