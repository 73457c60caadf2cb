#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "petri/memory/word_trees.hpp"

namespace tripcheck::petri {

/// Numbers markings, so that two are equal only if their numbers are.
///
/// An island has thousands of places, and nearly all hold one token at most. So a marking is two arrays: one
/// with a bit for each place's first token, and one, nearly all zeros, with a word for its further tokens.
class Markings {
 public:
  struct Id {
    WordTrees::Id firsts = 0;
    WordTrees::Id further = 0;
  };

  struct Entry {
    std::uint32_t place = 0;  ///< Counted within the marking.
    std::uint32_t tokens = 0;
  };

  /// The marking of this many places that has no token.
  Id empty(std::size_t places);
  /// `changes` are in order of place, and name none twice.
  Id with(Id marking, std::span<const Entry> changes);
  bool is_marked(Id marking, std::uint32_t place) const {
    return (arrays_.at(marking.firsts, place / places_in_a_word) >> place % places_in_a_word & 1U) != 0;
  }
  std::uint32_t tokens(Id marking, std::uint32_t place) const;
  /// What to set, in this order, to make `to` out of `from`. Both have the same number of places.
  void list_changes(Id from, Id to, std::vector<Entry>& changes);

  std::size_t bytes() const { return arrays_.bytes(); }

 private:
  static constexpr std::uint32_t places_in_a_word = 32;

  WordTrees arrays_;
  std::vector<WordTrees::Change> first_changes_;
  std::vector<WordTrees::Change> further_changes_;
};

}  // namespace tripcheck::petri
