#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "petri/memory/islands.hpp"
#include "petri/memory/markings.hpp"

namespace tripcheck::petri {

/// All that decides what an island does at one instant: its kind, its marking, and what happens to it from
/// outside. Which clocks run follows from the marking, since the island was at rest.
class Stimulus {
 public:
  enum class Event : std::uint8_t {
    emptied,     ///< Of a place.
    marked,      ///< Of a place.
    ran_out,     ///< Of a clock.
    after_told,  ///< Of a count: the events that follow came after so many told firings.
  };

  Stimulus(std::uint32_t kind, Markings::Id marking) : words_{kind, marking.firsts, marking.further} {}

  void add(Event event, std::uint32_t number) {
    words_.push_back(4 * number + static_cast<std::uint32_t>(event));
  }
  void start_again(Markings::Id marking) {
    words_.resize(first_event);
    words_[1] = marking.firsts;
    words_[2] = marking.further;
  }

  Markings::Id marking() const { return {words_[1], words_[2]}; }
  std::size_t events() const { return words_.size() - first_event; }
  Event event(std::size_t index) const { return static_cast<Event>(words_[first_event + index] % 4); }
  std::uint32_t number(std::size_t index) const { return words_[first_event + index] / 4; }
  WordTable::Words words() const { return words_; }

 private:
  static constexpr std::size_t first_event = 3;
  std::vector<std::uint32_t> words_;
};

/// What islands did on each stimulus that they have met. Blocks, places and clocks go by an island's numbers.
class Steps {
 public:
  /// A firing that the sink is to hear of.
  struct Told {
    std::uint32_t block = 0;
    std::uint16_t transition = 0;  ///< From the block's first, as is `part`.
    std::uint16_t part = 0;
    /// The last block by priority that has fired in the step so far. All that other islands do before that
    /// block's turn comes before this firing.
    std::uint32_t reach = 0;
    Markings::Id marking;  ///< As the firing left it.
  };

  struct Step {
    std::uint32_t number = Islands::none;
    std::uint32_t next = 0;  ///< The step that last followed it, as a guess.
    Markings::Id end;
    std::uint32_t first_told = 0;
    std::uint32_t told = 0;
    std::uint32_t first_clock_change = 0;
    std::uint32_t clock_changes = 0;
  };

  /// `board` is at rest.
  Steps(const FrozenNet& net, const Board& board, std::span<const PlaceId> common);

  const Islands& islands() const { return islands_; }
  const Markings& markings() const { return markings_; }
  /// The marking that the island has on the board.
  Markings::Id laid_out(std::uint32_t island) const { return laid_out_[island]; }

  /// One that is new is played on the board, whose islands must be at rest. Throws EndlessFiring.
  /// `last` is the island's step before, or a default one.
  const Step& step_for(const Stimulus& stimulus, const Step& last, std::uint32_t island, Board& board) {
    // Most steps have the same successor each time, which lies near them in memory. A hash leads far away.
    if (last.number < steps_.size() && stimuli_.matches(steps_[last.number].next, stimulus.words())) {
      ++repeated_;
      return steps_[steps_[last.number].next];
    }
    return look_up(stimulus, last, island, board);
  }
  const Told& told(const Step& step, std::uint32_t index) const { return told_[step.first_told + index]; }
  std::span<const ClockChange> clock_changes(const Step& step) const {
    return {clock_changes_.data() + step.first_clock_change, step.clock_changes};
  }

  /// Gives the island on the board a marking in which it has been at rest, with the clocks that then run.
  void lay_out(std::uint32_t island, Markings::Id marking, Board& board);

  std::size_t size() const { return steps_.size(); }
  std::uint64_t repeated() const { return repeated_; }
  std::size_t bytes() const { return bytes_; }

 private:
  const Step& look_up(const Stimulus& stimulus, const Step& last, std::uint32_t island, Board& board);
  void work_out(const Stimulus& stimulus, std::uint32_t island, Board& board);
  void play(const Stimulus& stimulus, std::uint32_t island, Board& board);
  bool fire_until_told(std::uint32_t island, Board& board);
  void note_marking(std::uint32_t island, const Board& board);

  const FrozenNet* net_;
  Islands islands_;
  Markings markings_;
  std::vector<Markings::Id> laid_out_;
  std::vector<std::uint32_t> stand_ins_;  ///< By kind: its first island.
  WordTable stimuli_;
  std::vector<Step> steps_;  ///< By the number of the stimulus.
  std::vector<Told> told_;
  std::vector<ClockChange> clock_changes_;
  std::uint64_t repeated_ = 0;
  std::size_t bytes_ = 0;

  // Of the step that is being worked out.
  std::uint32_t reach_ = 0;
  std::vector<PlaceId> touched_;  ///< Since its marking was last noted.
  std::vector<Markings::Entry> entries_;
};

}  // namespace tripcheck::petri
