#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "petri/board.hpp"
#include "petri/deadlines.hpp"
#include "petri/firing_sink.hpp"
#include "petri/frozen_net.hpp"
#include "petri/memory/rules.hpp"

namespace tripcheck::petri {

class Replayer;

/// The whole state of a game between two instants.
struct Snapshot {
  std::vector<std::uint32_t> marking;
  std::map<TransitionId, Duration> due;  ///< For the timed transitions that are enabled.
};

/// The token game: a board, and the times at which its clocks run out. The net must outlive the game.
class Game {
 public:
  /// From the initial marking.
  explicit Game(const FrozenNet& net) : Game(net, {net.initial_marking, {}}) {}
  /// An enabled transition that `state` has no time for starts its clock at the next settle().
  Game(const FrozenNet& net, const Snapshot& state);
  Game(const Game& other);
  Game(Game&& other) noexcept;
  Game& operator=(const Game& other);
  Game& operator=(Game&& other) noexcept;
  ~Game();

  /// Lets a long game remember what each island of the net did, and repeat that without firing again. See
  /// petri/memory/replayer.hpp. `common` places join no islands, so they should seldom change.
  /// While it hears of a firing, the sink may then read only the places of that island and those that no
  /// transition changes. It may set only places that are both, and that never hold more than one token.
  void allow_memory(std::vector<PlaceId> common, MemoryRules rules = {});
  /// How often an island's firings were repeated from memory.
  std::uint64_t steps_repeated() const;

  std::uint32_t tokens(PlaceId place) const {
    return replayer_ ? replayed_tokens(place) : board_.tokens(place);
  }
  /// Quicker than tokens().
  bool is_marked(PlaceId place) const {
    return replayer_ ? is_replayed_marked(place) : board_.tokens(place) != 0;
  }
  Snapshot snapshot() const;
  /// For prefetching: where the place's own state lies, and that of a block which watches it, or null.
  std::array<const void*, 2> addresses_of(PlaceId place) const { return board_.addresses_of(place); }

  /// Changes the marking from outside. Nothing fires until settle(), so changes of one instant apply
  /// together.
  void set(PlaceId place, std::uint32_t tokens);
  /// set() for a caller that keeps the place's seat at hand, which saves a trip to memory.
  void mark(PlaceId place, FrozenNet::Seat seat, bool marked) {
    if (replayer_)
      set(place, marked ? 1 : 0);
    else
      board_.mark(place, seat, marked);
  }

  /// No clock runs out before this.
  Duration next_due() const { return deadlines_.earliest(); }

  /// The sink is to hear of all of this part's transitions. It may then hear of a few others too.
  void tell_of(PartId part);

  /// Fires by priority until nothing can. `now` never goes back, nor past next_due().
  /// The sink hears of labelled transitions, or of all with `tell_all`. Throws EndlessFiring.
  void settle(Duration now, FiringSink& sink, bool tell_all = false);

 private:
  std::uint32_t replayed_tokens(PlaceId place) const;
  bool is_replayed_marked(PlaceId place) const;
  void settle_on_board(Duration now, FiringSink& sink, bool tell_all);
  void settle_from_memory(Duration now, FiringSink& sink);
  void forget();

  const FrozenNet* net_;
  // While there is a replayer, that has the marking and numbers the clocks.
  Board board_;
  Deadlines deadlines_;

  std::vector<PlaceId> common_;
  MemoryRules rules_;
  std::uint64_t settles_until_memory_ = UINT64_MAX;
  std::uint64_t steps_repeated_ = 0;  ///< By earlier replayers.
  std::unique_ptr<Replayer> replayer_;
};

}  // namespace tripcheck::petri
