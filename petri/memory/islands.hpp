#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "petri/board.hpp"

namespace tripcheck::petri {

/// A net's blocks in groups that share no place, and so cannot affect each other. A plant's units are such
/// islands, unless a signal joins them.
///
/// An island numbers its own blocks, places and clocks from 0, in the net's order. Islands are of one kind if
/// they are the same under these numbers, so that each does what the other would.
struct Islands {
  static constexpr std::uint32_t none = -1;

  /// Where a block, a place or a clock is.
  struct Home {
    std::uint32_t island = none;
    std::uint32_t local = 0;
  };

  /// The blocks, the places or the clocks of all islands.
  struct Members {
    std::vector<Home> homes;            ///< By the net's number.
    std::vector<std::uint32_t> firsts;  ///< By island, and one more: where its own start in `numbers`.
    std::vector<std::uint32_t> numbers;

    /// The net's numbers, by the island's.
    std::span<const std::uint32_t> of(std::uint32_t island) const {
      return {numbers.data() + firsts[island], numbers.data() + firsts[island + 1]};
    }
  };

  std::vector<std::uint32_t> kinds;  ///< By island.
  Members blocks;
  Members places;  ///< A place that no transition uses is on no island.
  Members clocks;
  std::vector<bool> changed_by_net;  ///< By place: some transition takes from it or gives to it.
};

/// A `common` place that no transition changes is on no island, and so joins none.
Islands find_islands(const FrozenNet& net, const Board& board, std::span<const PlaceId> common);

}  // namespace tripcheck::petri
