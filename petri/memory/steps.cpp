#include "petri/memory/steps.hpp"

#include <algorithm>
#include <cassert>

namespace tripcheck::petri {

Steps::Steps(const FrozenNet& net, const Board& board, std::span<const PlaceId> common)
    : net_(&net), islands_(find_islands(net, board, common)) {
  for (std::uint32_t island = 0; island < islands_.kinds.size(); ++island) {
    const std::span<const PlaceId> places = islands_.places.of(island);
    if (islands_.kinds[island] == stand_ins_.size())
      stand_ins_.push_back(island);
    laid_out_.push_back(markings_.empty(places.size()));
    touched_.assign(places.begin(), places.end());
    note_marking(island, board);
  }
}

void Steps::lay_out(std::uint32_t island, Markings::Id marking, Board& board) {
  markings_.list_changes(laid_out_[island], marking, entries_);
  laid_out_[island] = marking;
  for (const Markings::Entry& entry : entries_)
    board.set(islands_.places.of(island)[entry.place], entry.tokens);
  Fired fired;
  [[maybe_unused]] const bool has_fired = board.fire(true, fired);
  assert(!has_fired);
  board.clock_changes().clear();
}

const Steps::Step& Steps::look_up(const Stimulus& stimulus, const Step& last, std::uint32_t island,
                                  Board& board) {
  const std::uint32_t number = stimuli_.number_of(stimulus.words());
  if (number == steps_.size())
    work_out(stimulus, island, board);
  else
    ++repeated_;
  if (last.number < steps_.size())
    steps_[last.number].next = number;
  return steps_[number];
}

/// The first island of each kind plays for all. Its marking is more recent than another's, so less must be
/// set.
void Steps::work_out(const Stimulus& stimulus, std::uint32_t island, Board& board) {
  try {
    play(stimulus, stand_ins_[islands_.kinds[island]], board);
  } catch (const EndlessFiring& endless) {
    const auto next =
        std::ranges::upper_bound(net_->blocks, endless.transition, {}, &FrozenNet::Block::first_transition);
    const auto block = static_cast<std::uint32_t>(next - net_->blocks.begin() - 1);
    const std::uint32_t own = islands_.blocks.of(island)[islands_.blocks.homes[block].local];
    throw EndlessFiring(endless.transition - net_->blocks[block].first_transition +
                        net_->blocks[own].first_transition);
  }
}

void Steps::play(const Stimulus& stimulus, std::uint32_t island, Board& board) {
  using Event = Stimulus::Event;
  lay_out(island, stimulus.marking(), board);
  Step step{.number = static_cast<std::uint32_t>(steps_.size()),
            .first_told = static_cast<std::uint32_t>(told_.size()),
            .first_clock_change = static_cast<std::uint32_t>(clock_changes_.size())};
  reach_ = 0;
  for (std::size_t index = 0; index < stimulus.events(); ++index) {
    const Event event = stimulus.event(index);
    const std::uint32_t number = stimulus.number(index);
    if (event == Event::ran_out) {
      board.run_out(islands_.clocks.of(island)[number]);
    } else if (event == Event::after_told) {
      while (step.told < number && fire_until_told(island, board))
        ++step.told;
    } else {
      touched_.push_back(islands_.places.of(island)[number]);
      board.set(touched_.back(), event == Event::marked ? 1 : 0);
    }
  }
  while (fire_until_told(island, board))
    ++step.told;

  step.end = laid_out_[island];
  step.clock_changes = static_cast<std::uint32_t>(board.clock_changes().size());
  for (const ClockChange change : board.clock_changes())
    clock_changes_.push_back({islands_.clocks.homes[change.clock].local, change.lane});
  board.clock_changes().clear();
  steps_.push_back(step);
  bytes_ = markings_.bytes() + stimuli_.bytes() + steps_.size() * sizeof(Step) + told_.size() * sizeof(Told) +
           clock_changes_.size() * sizeof(ClockChange);
}

/// False if the island came to rest first.
bool Steps::fire_until_told(std::uint32_t island, Board& board) {
  for (Fired fired; board.fire(true, fired);) {
    const Islands::Home home = islands_.blocks.homes[fired.block];
    assert(home.island == island);
    reach_ = std::max(reach_, home.local);
    const FrozenNet::Row& row = net_->rows[fired.row];
    for (const FrozenNet::Change& change :
         std::span(net_->changes).subspan(row.first_change, row.all_changes))
      touched_.push_back(net_->slots[net_->blocks[fired.block].first_slot + change.slot]);
    if (board.is_told(fired)) {
      note_marking(island, board);
      told_.push_back({home.local, row.transition, row.part, reach_, laid_out_[island]});
      return true;
    }
  }
  note_marking(island, board);
  return false;
}

void Steps::note_marking(std::uint32_t island, const Board& board) {
  std::sort(touched_.begin(), touched_.end());
  touched_.erase(std::unique(touched_.begin(), touched_.end()), touched_.end());
  entries_.clear();
  for (const PlaceId place : touched_)
    entries_.push_back({islands_.places.homes[place].local, board.tokens(place)});
  touched_.clear();
  laid_out_[island] = markings_.with(laid_out_[island], entries_);
}

}  // namespace tripcheck::petri
