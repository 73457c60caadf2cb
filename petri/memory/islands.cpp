#include "petri/memory/islands.hpp"

#include <numeric>

#include "petri/memory/word_table.hpp"

namespace tripcheck::petri {
namespace {

constexpr std::uint32_t none = Islands::none;

/// A block's condition on a place.
struct Condition {
  std::uint32_t block = 0;
  std::uint32_t bit = 0;
  std::uint32_t least = 0;  ///< 0 for a private place.
};

template <typename Take>
void for_each_condition(const FrozenNet& net, PlaceId place, const Take& take) {
  using Kind = FrozenNet::Seat::Kind;
  const FrozenNet::Seat& seat = net.seats[place];
  if (seat.kind == Kind::private_bit)
    take(Condition{seat.index, seat.bit});
  if (seat.kind != Kind::shared)
    return;
  for (std::uint32_t index = seat.index;; ++index) {
    const FrozenNet::Watcher& watcher = net.watchers[index];
    take(Condition{watcher.block, watcher.bit, watcher.least});
    if (watcher.last != 0)
      return;
  }
}

std::span<const PlaceId> places_changed_by(const FrozenNet& net, std::uint32_t block) {
  const std::size_t end = block + 1 < net.blocks.size() ? net.blocks[block + 1].first_slot : net.slots.size();
  return std::span(net.slots).first(end).subspan(net.blocks[block].first_slot);
}

/// Union-find, in which each group goes by its first block.
class BlockGroups {
 public:
  explicit BlockGroups(std::size_t blocks) : parents_(blocks) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  std::uint32_t first_of(std::uint32_t block) {
    while (parents_[block] != block) {
      parents_[block] = parents_[parents_[block]];
      block = parents_[block];
    }
    return block;
  }

  void join(std::uint32_t a, std::uint32_t b) {
    a = first_of(a);
    b = first_of(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

 private:
  std::vector<std::uint32_t> parents_;
};

Islands::Members members_of(const std::vector<std::uint32_t>& island_of, std::size_t islands) {
  Islands::Members members;
  members.homes.reserve(island_of.size());
  std::vector<std::uint32_t> counts(islands);
  for (const std::uint32_t island : island_of)
    members.homes.push_back({island, island == none ? 0 : counts[island]++});
  members.firsts.resize(islands + 1);
  std::partial_sum(counts.begin(), counts.end(), members.firsts.begin() + 1);
  members.numbers.resize(members.firsts.back());
  for (std::uint32_t number = 0; number < island_of.size(); ++number) {
    const Islands::Home home = members.homes[number];
    if (home.island != none)
      members.numbers[members.firsts[home.island] + home.local] = number;
  }
  return members;
}

/// Fills in all but the kinds.
void divide(const FrozenNet& net, std::span<const PlaceId> common, Islands& found) {
  BlockGroups groups(net.blocks.size());
  std::vector<std::uint32_t> user_of(net.seats.size(), none);
  const auto use = [&](PlaceId place, std::uint32_t block) {
    if (user_of[place] != none)
      groups.join(user_of[place], block);
    user_of[place] = block;
  };
  found.changed_by_net.resize(net.seats.size());
  for (std::uint32_t block = 0; block < net.blocks.size(); ++block) {
    for (const PlaceId place : places_changed_by(net, block)) {
      found.changed_by_net[place] = true;
      use(place, block);
    }
  }
  for (PlaceId place = 0; place < net.seats.size(); ++place) {
    if (found.changed_by_net[place] || std::ranges::find(common, place) == common.end())
      for_each_condition(net, place, [&](const Condition& condition) { use(place, condition.block); });
  }

  std::uint32_t islands = 0;
  std::vector<std::uint32_t> of_block;
  for (std::uint32_t block = 0; block < net.blocks.size(); ++block) {
    const std::uint32_t first = groups.first_of(block);
    of_block.push_back(first == block ? islands++ : of_block[first]);
  }
  std::vector<std::uint32_t> of_place;
  of_place.reserve(user_of.size());
  for (const std::uint32_t block : user_of)
    of_place.push_back(block == none ? none : of_block[block]);
  std::vector<std::uint32_t> of_clock;
  of_clock.reserve(net.clocks.size());
  for (const FrozenNet::Clock& clock : net.clocks)
    of_clock.push_back(of_block[clock.block]);

  found.kinds.resize(islands);
  found.blocks = members_of(of_block, islands);
  found.places = members_of(of_place, islands);
  found.clocks = members_of(of_clock, islands);
}

/// All that bears on what an island does. A block's shape also fixes how many slots and clocks it has.
void write_form(const FrozenNet& net, const Board& board, const Islands& found, std::uint32_t island,
                std::vector<std::uint32_t>& form) {
  for (const std::uint32_t block : found.blocks.of(island)) {
    const std::uint64_t told = board.told_parts(block);
    form.insert(form.end(), {net.blocks[block].shape, static_cast<std::uint32_t>(told),
                             static_cast<std::uint32_t>(told >> 32)});
    for (const PlaceId place : places_changed_by(net, block))
      form.push_back(found.places.homes[place].local);
  }
  for (const std::uint32_t clock : found.clocks.of(island))
    form.push_back(net.clocks[clock].lane);
  for (const PlaceId place : found.places.of(island)) {
    form.push_back(none);
    for_each_condition(net, place, [&](const Condition& condition) {
      form.insert(form.end(), {found.blocks.homes[condition.block].local, condition.bit, condition.least});
    });
  }
}

void sort_into_kinds(const FrozenNet& net, const Board& board, std::span<const PlaceId> common,
                     Islands& found) {
  std::vector<std::vector<std::uint32_t>> common_conditions(found.kinds.size());
  for (const PlaceId place : common) {
    for_each_condition(net, place, [&](const Condition& condition) {
      const Islands::Home home = found.blocks.homes[condition.block];
      std::vector<std::uint32_t>& words = common_conditions[home.island];
      words.insert(words.end(), {place, home.local, condition.bit, condition.least});
    });
  }
  WordTable forms;
  std::vector<std::uint32_t> form;
  for (std::uint32_t island = 0; island < found.kinds.size(); ++island) {
    form = common_conditions[island];
    form.push_back(none);
    write_form(net, board, found, island, form);
    found.kinds[island] = forms.number_of(form);
  }
}

}  // namespace

Islands find_islands(const FrozenNet& net, const Board& board, std::span<const PlaceId> common) {
  Islands found;
  divide(net, common, found);
  sort_into_kinds(net, board, common, found);
  return found;
}

}  // namespace tripcheck::petri
