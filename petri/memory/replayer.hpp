#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "petri/deadlines.hpp"
#include "petri/firing_sink.hpp"
#include "petri/memory/steps.hpp"

namespace tripcheck::petri {

/// Stands in for a Board in a long game, and gives the same firings in the same order.
///
/// A demand fires about eighty transitions, of which the sink hears five. A plant that has many demands has
/// the same ones again and again. So each step of an island is played on the board once, and looked up from
/// then on, also by the other islands of its kind. A regular expression is matched in this way by an
/// automaton that is built as the text needs it. The nets still decide all: no step is known that they did
/// not fire.
class Replayer {
 public:
  /// Takes over a board that is at rest, and its deadlines. They are passed to the calls below, and are of no
  /// other use until hand_back().
  Replayer(const FrozenNet& net, const Board& board, Deadlines& deadlines, std::span<const PlaceId> common);

  /// Whether the place's tokens are kept here, and not on the board.
  bool holds(PlaceId place) const { return steps_.islands().places.homes[place].island != Islands::none; }
  std::uint32_t tokens(const Board& board, PlaceId place) const;
  bool is_marked(const Board& board, PlaceId place) const;

  /// False, with nothing done, unless only the outside changes this place, and between 0 and 1.
  bool set(PlaceId place, std::uint32_t tokens) {
    if (inputs_[place] == no_input || tokens > 1)
      return false;
    if (inputs_[place] != tokens)
      change_input(place);
    return true;
  }

  /// As for a Game.
  void settle(Duration now, FiringSink& sink, Board& board, Deadlines& deadlines);

  /// Between two instants. That ends the replayer's use.
  void hand_back(Board& board, Deadlines& deadlines);

  /// In the deadlines, each island's clocks stand together, and have the island for their note.
  std::uint32_t number_of_clock(std::uint32_t clock) const;

  const Steps& steps() const { return steps_; }

 private:
  static constexpr std::uint8_t no_input = 2;

  struct IslandState {
    Stimulus stimulus;  ///< Of this instant.
    Markings::Id marking;
    Steps::Step step;        ///< Its present or last one.
    std::uint32_t told = 0;  ///< How many of the step's firings the sink has heard of.
    std::uint32_t first_block = 0;
    std::uint32_t first_clock = 0;
  };

  /// All that is needed of a block for its firings, so that they lie close together.
  struct BlockNumbers {
    TransitionId first_transition = 0;
    PartId first_part = 0;
  };

  void stir(Islands::Home home, Stimulus::Event event) {
    Stimulus& stimulus = islands_[home.island].stimulus;
    if (stimulus.events() == 0)
      stirred_.push_back(home.island);
    stimulus.add(event, home.local);
  }
  void change_input(PlaceId place);
  void tell_next(std::uint32_t island, FiringSink& sink, Board& board);
  void tell_in_turn(FiringSink& sink, Board& board);
  void end_step(std::uint32_t island, Duration now, Deadlines& deadlines);

  const FrozenNet* net_;
  Steps steps_;
  std::vector<IslandState> islands_;
  std::vector<BlockNumbers> blocks_;    ///< In the order of Islands::blocks.
  std::vector<std::uint8_t> inputs_;    ///< By place: its tokens, or `no_input`.
  std::vector<std::uint32_t> stirred_;  ///< The islands that have a step to take at this instant.
  /// A heap of the islands that have a firing to tell of, each after the first transition of its reach.
  std::vector<std::pair<TransitionId, std::uint32_t>> waiting_;
  std::uint32_t telling_ = Islands::none;  ///< The island whose firing the sink is hearing of.
};

}  // namespace tripcheck::petri
