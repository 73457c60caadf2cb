#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "petri/net.hpp"

namespace tripcheck::petri {

/// A net as flat arrays for the token game.
///
/// Transitions are cut into blocks of neighbouring priority. All that a block's transitions ask of the
/// marking is up to 64 conditions of the form "this place has at least n tokens", so one word, its view,
/// answers for all of them. A place that only one block uses, by arcs of weight 1, is private: its bit of the
/// view holds its token, and most firings are two operations on that word. Blocks that differ only in their
/// places share a shape, which keeps a net of thousands of observers in the processor's cache.
struct FrozenNet {
  static constexpr std::uint32_t most_conditions = 64;
  static constexpr std::uint32_t most_transitions = 255;
  static constexpr std::uint32_t most_clocks = 16;

  struct Change {
    std::uint32_t slot = 0;  ///< Which of the block's places.
    std::int32_t tokens = 0;
  };

  /// A transition. It is enabled where `view & asked` is `wanted`.
  struct Row {
    std::uint64_t asked = 0;
    std::uint64_t wanted = 0;
    std::uint64_t taken = 0;  ///< From private places, as is `given`.
    std::uint64_t given = 0;
    std::uint32_t first_change = 0;  ///< Those of shared places come first.
    std::uint16_t shared_changes = 0;
    std::uint16_t all_changes = 0;
    std::uint16_t transition = 0;  ///< From the block's first, as is `part`.
    std::uint16_t part = 0;
    std::uint16_t clock = 0;  ///< Its bit in a set of the block's clocks, or 0 if it has none.
    std::uint16_t labelled = 0;
  };

  struct Shape {
    std::uint32_t first_row = 0;
    std::uint32_t rows = 0;
    std::array<std::uint8_t, most_clocks> clock_rows{};
  };

  struct Block {
    std::uint32_t shape = 0;
    std::uint32_t first_slot = 0;
    TransitionId first_transition = 0;
    PartId first_part = 0;
    std::uint32_t first_clock = 0;
  };

  /// A condition of a block on a shared place. A place's watchers stand together, and those that ask for more
  /// come first.
  struct Watcher {
    std::uint32_t block = 0;
    std::uint32_t least : 24 = 1;
    std::uint32_t bit : 7 = 0;
    std::uint32_t last : 1 = 0;
  };

  /// Where a place shows in the views.
  struct Seat {
    enum class Kind : std::uint8_t { unwatched, shared, private_bit };

    std::uint32_t index = 0;  ///< Its block if it is private, or else its first watcher.
    std::uint8_t bit = 0;
    Kind kind = Kind::unwatched;
  };

  struct Clock {
    std::uint32_t block = 0;
    TransitionId transition = 0;
    std::uint32_t lane = 0;  ///< Index into `delays`.
  };

  std::vector<Row> rows;
  std::vector<Change> changes;
  std::vector<Shape> shapes;
  std::vector<Block> blocks;
  std::vector<PlaceId> slots;
  std::vector<std::uint32_t> initial_marking;
  std::vector<Seat> seats;  ///< By place.
  std::vector<Watcher> watchers;
  std::vector<Clock> clocks;
  std::vector<Duration> delays;  ///< Each once.
};

FrozenNet freeze(const Net& net);

}  // namespace tripcheck::petri
