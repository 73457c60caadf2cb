#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "petri/memory/word_table.hpp"

namespace tripcheck::petri {

/// Numbers long arrays of words that differ little from each other. Equal arrays have the same number.
///
/// An array is a tree whose leaves hold the words, and equal subtrees are kept once. So a changed array costs
/// only the paths to what changed.
class WordTrees {
 public:
  using Id = std::uint32_t;

  struct Change {
    std::uint32_t index = 0;
    std::uint32_t word = 0;
  };

  /// An array of at least `size` zeros.
  Id zeros(std::size_t size);

  std::uint32_t at(Id array, std::uint32_t index) const {
    while (true) {
      const WordTable::Words node = node_of(array);
      const std::uint32_t below = node[branch_to(index, node.back())];
      if (node.back() == 0)
        return below;
      array = below;
    }
  }

  /// `changes` are in order of index.
  Id with(Id array, std::span<const Change> changes);
  /// Appends what with() needs to make `to` out of `from`, which has the same size.
  void list_changes(Id from, Id to, std::vector<Change>& changes) const { list_from(0, from, to, changes); }

  std::size_t bytes() const { return nodes_.bytes(); }

 private:
  static constexpr std::uint32_t bits_per_level = 4;
  static constexpr std::uint32_t branches = 1U << bits_per_level;

  /// Its branches, and then how many bits of an index lie below them. A leaf has 0 there, and words for
  /// branches.
  using Node = std::array<std::uint32_t, branches + 1>;

  static std::uint32_t branch_to(std::uint32_t index, std::uint32_t shift) {
    return (index >> shift) % branches;
  }
  WordTable::Words node_of(Id array) const { return nodes_.of_equal_size(array, branches + 1); }
  void list_from(std::uint32_t first_index, Id from, Id to, std::vector<Change>& changes) const;

  WordTable nodes_;
};

}  // namespace tripcheck::petri
