#include "petri/memory/replayer.hpp"

#include <algorithm>
#include <cassert>
#include <functional>

namespace tripcheck::petri {

Replayer::Replayer(const FrozenNet& net, const Board& board, Deadlines& deadlines,
                   std::span<const PlaceId> common)
    : net_(&net), steps_(net, board, common), inputs_(net.seats.size(), no_input) {
  const Islands& islands = steps_.islands();
  for (std::uint32_t island = 0; island < islands.kinds.size(); ++island) {
    const Markings::Id marking = steps_.laid_out(island);
    islands_.push_back({.stimulus = {islands.kinds[island], marking},
                        .marking = marking,
                        .first_block = islands.blocks.firsts[island],
                        .first_clock = islands.clocks.firsts[island]});
  }
  for (const std::uint32_t block : islands.blocks.numbers)
    blocks_.push_back({net.blocks[block].first_transition, net.blocks[block].first_part});
  deadlines.renumber([&](std::uint32_t clock) {
    return std::pair(number_of_clock(clock), islands.clocks.homes[clock].island);
  });
  for (const PlaceId place : islands.places.numbers) {
    if (!islands.changed_by_net[place] && board.tokens(place) <= 1)
      inputs_[place] = static_cast<std::uint8_t>(board.tokens(place));
  }
}

std::uint32_t Replayer::number_of_clock(std::uint32_t clock) const {
  const Islands::Home home = steps_.islands().clocks.homes[clock];
  return islands_[home.island].first_clock + home.local;
}

std::uint32_t Replayer::tokens(const Board& board, PlaceId place) const {
  if (inputs_[place] != no_input)
    return inputs_[place];
  const Islands::Home home = steps_.islands().places.homes[place];
  if (home.island == Islands::none)
    return board.tokens(place);
  assert(telling_ == Islands::none || telling_ == home.island);
  return steps_.markings().tokens(islands_[home.island].marking, home.local);
}

bool Replayer::is_marked(const Board& board, PlaceId place) const {
  const Islands::Home home = steps_.islands().places.homes[place];
  if (inputs_[place] != no_input || home.island == Islands::none)
    return tokens(board, place) != 0;
  assert(telling_ == Islands::none || telling_ == home.island);
  return steps_.markings().is_marked(islands_[home.island].marking, home.local);
}

void Replayer::change_input(PlaceId place) {
  inputs_[place] ^= 1U;
  const Islands::Home home = steps_.islands().places.homes[place];
  if (telling_ != Islands::none) {
    assert(telling_ == home.island);
    islands_[telling_].stimulus.add(Stimulus::Event::after_told, islands_[telling_].told);
  }
  stir(home, inputs_[place] != 0 ? Stimulus::Event::marked : Stimulus::Event::emptied);
}

inline void Replayer::tell_next(std::uint32_t island, FiringSink& sink, Board& board) {
  IslandState& state = islands_[island];
  const Steps::Told& told = steps_.told(state.step, state.told++);
  const BlockNumbers& block = blocks_[state.first_block + told.block];
  const std::size_t events = state.stimulus.events();
  state.marking = told.marking;
  telling_ = island;
  sink.fired(block.first_transition + told.transition, block.first_part + told.part);
  telling_ = Islands::none;
  // If the sink has set a place, this is another step, with the same firings so far.
  if (state.stimulus.events() != events)
    state.step = steps_.step_for(state.stimulus, {}, island, board);
}

/// Merges the firings of several islands into the order of priority.
void Replayer::tell_in_turn(FiringSink& sink, Board& board) {
  const auto wait_for_turn = [this](std::uint32_t island) {
    const IslandState& state = islands_[island];
    if (state.told == state.step.told)
      return;
    const std::uint32_t reach = steps_.told(state.step, state.told).reach;
    waiting_.emplace_back(blocks_[state.first_block + reach].first_transition, island);
    std::push_heap(waiting_.begin(), waiting_.end(), std::greater<>());
  };
  for (const std::uint32_t island : stirred_)
    wait_for_turn(island);
  while (!waiting_.empty()) {
    const std::uint32_t island = waiting_.front().second;
    std::pop_heap(waiting_.begin(), waiting_.end(), std::greater<>());
    waiting_.pop_back();
    tell_next(island, sink, board);
    wait_for_turn(island);
  }
}

inline void Replayer::end_step(std::uint32_t island, Duration now, Deadlines& deadlines) {
  IslandState& state = islands_[island];
  for (const auto [clock, lane] : steps_.clock_changes(state.step)) {
    if (lane == ClockChange::stops)
      deadlines.stop(state.first_clock + clock);
    else
      deadlines.start(state.first_clock + clock, lane, now + net_->delays[lane], island);
  }
  state.marking = state.step.end;
  state.stimulus.start_again(state.marking);
  state.told = 0;
}

void Replayer::settle(Duration now, FiringSink& sink, Board& board, Deadlines& deadlines) {
  deadlines.expire_with_notes(now, [this](std::uint32_t clock, std::uint32_t island) {
    stir({island, clock - islands_[island].first_clock}, Stimulus::Event::ran_out);
  });
  for (const std::uint32_t island : stirred_) {
    IslandState& state = islands_[island];
    state.step = steps_.step_for(state.stimulus, state.step, island, board);
  }
  if (stirred_.size() == 1) {
    for (const IslandState& state = islands_[stirred_[0]]; state.told < state.step.told;)
      tell_next(stirred_[0], sink, board);
  } else {
    tell_in_turn(sink, board);
  }
  for (const std::uint32_t island : stirred_)
    end_step(island, now, deadlines);
  stirred_.clear();
}

void Replayer::hand_back(Board& board, Deadlines& deadlines) {
  assert(telling_ == Islands::none);
  deadlines.renumber(
      [this](std::uint32_t clock) { return std::pair(steps_.islands().clocks.numbers[clock], 0U); });
  for (std::uint32_t island = 0; island < islands_.size(); ++island)
    steps_.lay_out(island, islands_[island].marking, board);
  // What was set since the last instant has yet to act.
  for (const std::uint32_t island : stirred_) {
    const Stimulus& stimulus = islands_[island].stimulus;
    for (std::size_t index = 0; index < stimulus.events(); ++index) {
      const bool marked = stimulus.event(index) == Stimulus::Event::marked;
      board.set(steps_.islands().places.of(island)[stimulus.number(index)], marked ? 1 : 0);
    }
  }
}

}  // namespace tripcheck::petri
