#include "petri/memory/markings.hpp"

#include <bit>

namespace tripcheck::petri {

Markings::Id Markings::empty(std::size_t places) {
  return {arrays_.zeros(places / places_in_a_word + 1), arrays_.zeros(places)};
}

Markings::Id Markings::with(Id marking, std::span<const Entry> changes) {
  const auto [firsts, further] = marking;
  first_changes_.clear();
  further_changes_.clear();
  for (const auto& [place, tokens] : changes) {
    const std::uint32_t index = place / places_in_a_word;
    if (first_changes_.empty() || first_changes_.back().index != index)
      first_changes_.push_back({index, arrays_.at(firsts, index)});
    std::uint32_t& word = first_changes_.back().word;
    const std::uint32_t bit = 1U << place % places_in_a_word;
    const std::uint32_t further_before = (word & bit) != 0 ? arrays_.at(further, place) : 0;
    const std::uint32_t further_now = tokens > 0 ? tokens - 1 : 0;
    if (further_now != further_before)
      further_changes_.push_back({place, further_now});
    word = tokens > 0 ? word | bit : word & ~bit;
  }
  return {arrays_.with(firsts, first_changes_), arrays_.with(further, further_changes_)};
}

std::uint32_t Markings::tokens(Id marking, std::uint32_t place) const {
  return is_marked(marking, place) ? 1 + arrays_.at(marking.further, place) : 0;
}

void Markings::list_changes(Id from, Id to, std::vector<Entry>& changes) {
  changes.clear();
  first_changes_.clear();
  further_changes_.clear();
  arrays_.list_changes(from.firsts, to.firsts, first_changes_);
  arrays_.list_changes(from.further, to.further, further_changes_);
  for (const auto& [index, word] : first_changes_) {
    for (std::uint32_t left = word ^ arrays_.at(from.firsts, index); left != 0; left &= left - 1) {
      const auto bit = static_cast<std::uint32_t>(std::countr_zero(left));
      changes.push_back({index * places_in_a_word + bit, word >> bit & 1U});
    }
  }
  for (const WordTrees::Change& change : further_changes_)
    changes.push_back({change.index, tokens(to, change.index)});
}

}  // namespace tripcheck::petri
