#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "petri/frozen_net.hpp"

namespace tripcheck::petri {

/// A net that fires without end at one instant. `transition` is one of those in the loop.
struct EndlessFiring : std::runtime_error {
  explicit EndlessFiring(TransitionId looping)
      : std::runtime_error("a net fires without end"), transition(looping) {}
  TransitionId transition;
};

struct Fired {
  std::uint32_t block = 0;
  std::uint32_t row = 0;  ///< Index into FrozenNet::rows.
};

struct ClockChange {
  static constexpr std::uint32_t stops = -1;

  std::uint32_t clock = 0;
  std::uint32_t lane = stops;  ///< In which it starts.
};

/// A marking, and the rule by which it changes within one instant. It knows which clocks run, but no time.
/// Work is done only for the blocks that watch a place which changed. The net must outlive it.
class Board {
 public:
  /// No clock runs yet.
  Board(const FrozenNet& net, const std::vector<std::uint32_t>& marking);

  std::uint32_t tokens(PlaceId place) const {
    const PlaceState& state = places_[place];
    return state.is_private ? state.tokens + (blocks_[state.index].view >> state.bit & 1U) : state.tokens;
  }
  /// For prefetching: where the place's own state lies, and that of a block which watches it, or null.
  std::array<const void*, 2> addresses_of(PlaceId place) const;

  void set(PlaceId place, std::uint32_t tokens);
  /// set() for a caller that keeps the place's seat at hand, which saves a trip to memory.
  void mark(PlaceId place, FrozenNet::Seat seat, bool marked) {
    if (seat.kind != FrozenNet::Seat::Kind::private_bit || blocks_[seat.index].piles != 0)
      set(place, marked ? 1 : 0);
    else if (((blocks_[seat.index].view >> seat.bit & 1U) != 0) != marked)
      flip(seat.index, seat.bit);
  }

  /// For a clock that was started before the board was made.
  void keep_running(std::uint32_t clock);
  /// A clock that was running has reached its delay.
  void run_out(std::uint32_t clock);

  /// Labelled transitions are told of in any case. This adds all of a part's, and perhaps a few others.
  void tell_of(PartId part);
  /// The same for two blocks only if the same rows of theirs are told of.
  std::uint64_t told_parts(std::uint32_t block) const { return blocks_[block].told; }
  bool is_told(Fired fired) const { return is_told(blocks_[fired.block], net_->rows[fired.row]); }

  /// Fires by priority, and stops after a transition that is told of, or after any with `tell_all`.
  /// False means that the net is at rest. Throws EndlessFiring.
  bool fire(bool tell_all, Fired& fired);
  /// What fire() has done to the clocks, in order. The caller empties it.
  std::vector<ClockChange>& clock_changes() { return clock_changes_; }

 private:
  /// A place's seat, with the tokens that no view holds: all of a shared place, and all but the first of a
  /// private one.
  struct PlaceState {
    std::uint32_t index = 0;
    std::uint32_t tokens = 0;
    std::uint8_t bit = 0;
    bool is_private = false;
    bool is_watched = false;
  };

  /// One cache line. Sets of clocks have a bit for each of the block's.
  struct alignas(64) BlockState {
    std::uint64_t view = 0;
    std::uint64_t touched = 0;  ///< Conditions that have changed since its clocks were looked at.
    std::uint64_t heeded = 0;   ///< As in the outlook with which it came to rest.
    std::uint64_t told = 0;  ///< A bit for each part, from its first and modulo 64, that tell_of() has named.
    FrozenNet::Block block;
    std::uint32_t first_row = 0;
    std::uint16_t running = 0;
    std::uint16_t run_out = 0;
    std::uint8_t piles = 0;  ///< How many private places hold several tokens.
  };

  /// What a view enables. Observers pass through few views, so the answers are remembered.
  struct Outlook {
    std::uint64_t view = 0;
    /// While these conditions stay as they are, the same transitions are enabled: it has one that fails for
    /// each that is disabled, and all of each that is enabled. Most changes of a place are none of them.
    std::uint64_t heeded = 0;
    std::uint32_t shape = ~0U;
    std::uint16_t clocks = 0;
    std::uint8_t first_untimed = 0;  ///< A row, or most_transitions for none.
  };

  void flip(std::uint32_t block, std::uint32_t bit) {
    BlockState& state = blocks_[block];
    const std::uint64_t condition = std::uint64_t{1} << bit;
    state.view ^= condition;
    if ((state.heeded & condition) == 0)
      return;
    state.touched |= condition;
    wake(block);
  }
  void wake(std::uint32_t block) {
    awake_[block / 64] |= std::uint64_t{1} << block % 64;
    awake_words_[block / 64 / 64] |= std::uint64_t{1} << block / 64 % 64;
    first_awake_ = std::min(first_awake_, block);
  }
  static bool is_told(const BlockState& state, const FrozenNet::Row& row) {
    return row.labelled != 0 || (state.told >> row.part % 64 & 1U) != 0;
  }
  void rest(std::uint32_t block);
  const Outlook& outlook(const BlockState& state);
  const Outlook& remember_outlook(const BlockState& state, std::size_t slot);
  void change_shared(PlaceState& state, std::uint32_t tokens);
  Outlook work_out(const BlockState& state) const;
  std::uint32_t next_row(BlockState& state);
  void update_clocks(BlockState& state, std::uint32_t enabled);
  void move_tokens(BlockState& state, const FrozenNet::Row& row);

  const FrozenNet* net_;
  std::vector<PlaceState> places_;
  std::vector<BlockState> blocks_;
  int outlook_bits_;
  std::vector<Outlook>
      outlooks_;  ///< A hash table with open addressing, which is emptied when it gets crowded.
  std::size_t outlook_count_ = 0;
  std::vector<ClockChange> clock_changes_;
  std::size_t firings_ = 0;  ///< Since it was last at rest.

  // The blocks to look at: a bit for each, a bit for each word of those, and the lowest of them.
  std::vector<std::uint64_t> awake_;
  std::vector<std::uint64_t> awake_words_;
  std::uint32_t first_awake_;
};

}  // namespace tripcheck::petri
