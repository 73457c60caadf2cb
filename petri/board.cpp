#include "petri/board.hpp"

#include <bit>
#include <limits>
#include <span>

namespace tripcheck::petri {
namespace {

constexpr std::uint32_t no_block = std::numeric_limits<std::uint32_t>::max();
constexpr std::uint32_t no_row = FrozenNet::most_transitions;
constexpr std::uint64_t all_conditions = ~std::uint64_t{0};
constexpr std::uint32_t no_shape = ~0U;

constexpr std::uint64_t bit_at(std::uint32_t index) { return std::uint64_t{1} << index % 64; }

/// The views that a net passes through grow with its shapes, and not with how often each is used.
int outlook_bits_for(const FrozenNet& net) {
  return std::clamp(static_cast<int>(std::bit_width(net.rows.size())) + 2, 10, 16);
}

}  // namespace

Board::Board(const FrozenNet& net, const std::vector<std::uint32_t>& marking)
    : net_(&net),
      outlook_bits_(outlook_bits_for(net)),
      outlooks_(std::size_t{1} << outlook_bits_),
      awake_(net.blocks.size() / 64 + 1),
      awake_words_(awake_.size() / 64 + 1),
      first_awake_(no_block) {
  using Kind = FrozenNet::Seat::Kind;
  places_.reserve(net.seats.size());
  for (const FrozenNet::Seat& seat : net.seats)
    places_.push_back({seat.index, 0, seat.bit, seat.kind == Kind::private_bit, seat.kind == Kind::shared});
  blocks_.reserve(net.blocks.size());
  for (const FrozenNet::Block& block : net.blocks)
    blocks_.push_back({0, 0, all_conditions, 0, block, net.shapes[block.shape].first_row});
  for (PlaceId place = 0; place < marking.size(); ++place)
    set(place, marking[place]);
  for (std::uint32_t block = 0; block < blocks_.size(); ++block) {
    blocks_[block].touched = 0;
    wake(block);
  }
}

void Board::keep_running(std::uint32_t clock) {
  BlockState& state = blocks_[net_->clocks[clock].block];
  state.running |= static_cast<std::uint16_t>(bit_at(clock - state.block.first_clock));
}

void Board::run_out(std::uint32_t clock) {
  const std::uint32_t block = net_->clocks[clock].block;
  BlockState& state = blocks_[block];
  const auto bit = static_cast<std::uint16_t>(bit_at(clock - state.block.first_clock));
  state.running ^= bit;
  state.run_out |= bit;
  wake(block);
}

std::array<const void*, 2> Board::addresses_of(PlaceId place) const {
  const PlaceState& state = places_[place];
  if (!state.is_private && !state.is_watched)
    return {&state, nullptr};
  return {&state, &blocks_[state.is_private ? state.index : net_->watchers[state.index].block]};
}

/// `block` is the first that is awake.
inline void Board::rest(std::uint32_t block) {
  std::uint32_t word = block / 64;
  awake_[word] &= ~bit_at(block);
  if (awake_[word] == 0) {
    std::uint32_t group = word / 64;
    awake_words_[group] &= ~bit_at(word);
    while (awake_words_[group] == 0) {
      if (++group == awake_words_.size()) {
        first_awake_ = no_block;
        return;
      }
    }
    word = group * 64 + std::countr_zero(awake_words_[group]);
  }
  first_awake_ = word * 64 + std::countr_zero(awake_[word]);
}

[[gnu::always_inline]] inline void Board::change_shared(PlaceState& state, std::uint32_t tokens) {
  const std::uint32_t fewer = std::min(state.tokens, tokens);
  const std::uint32_t more = std::max(state.tokens, tokens);
  state.tokens = tokens;
  if (fewer == more || !state.is_watched)
    return;
  for (const FrozenNet::Watcher* next = &net_->watchers[state.index];; ++next) {
    const FrozenNet::Watcher watcher = *next;
    // Its condition has changed if it asks for more than the fewer, and for no more than the other.
    if (watcher.least <= fewer)
      return;
    if (watcher.least <= more) [[likely]]
      flip(watcher.block, watcher.bit);
    if (watcher.last != 0)
      return;
  }
}

void Board::set(PlaceId place, std::uint32_t tokens) {
  PlaceState& state = places_[place];
  if (!state.is_private)
    return change_shared(state, tokens);
  const std::uint32_t before = this->tokens(place);
  state.tokens = std::max(tokens, 1U) - 1;
  std::uint8_t& piles = blocks_[state.index].piles;
  piles = static_cast<std::uint8_t>(piles + (tokens > 1 ? 1 : 0) - (before > 1 ? 1 : 0));
  if ((before == 0) != (tokens == 0))
    flip(state.index, state.bit);
}

void Board::tell_of(PartId part) {
  // A part may start in the block before the first that has it as its first, and go on through several.
  auto state = std::ranges::lower_bound(blocks_, part, {},
                                        [](const BlockState& each) { return each.block.first_part; });
  if (state != blocks_.begin())
    --state;
  for (; state != blocks_.end() && state->block.first_part <= part; ++state) {
    const FrozenNet::Row& last = net_->rows[state->first_row + net_->shapes[state->block.shape].rows - 1];
    if (part - state->block.first_part <= last.part)
      state->told |= bit_at(part - state->block.first_part);
  }
}

Board::Outlook Board::work_out(const BlockState& state) const {
  Outlook found{state.view, 0, state.block.shape, 0, no_row};
  const std::span rows(net_->rows.data() + state.first_row, net_->shapes[state.block.shape].rows);
  for (const FrozenNet::Row& row : rows) {
    found.heeded |= row.taken | row.given;
    if ((state.view & row.asked) != row.wanted)
      continue;
    found.clocks |= row.clock;
    found.heeded |= row.asked;
    if (row.clock == 0 && found.first_untimed == no_row)
      found.first_untimed = static_cast<std::uint8_t>(&row - rows.data());
  }
  if (found.first_untimed != no_row)
    return found;
  // The block's own tokens are heeded in any case, since they seldom change from outside. Then come the
  // conditions that alone disable a transition, which often cover the transitions that have a choice.
  for (const bool has_choice : {false, true}) {
    for (const FrozenNet::Row& row : rows) {
      const std::uint64_t failing = (state.view & row.asked) ^ row.wanted;
      if ((failing & found.heeded) == 0 && (has_choice || std::has_single_bit(failing)))
        found.heeded |= failing & -failing;
    }
  }
  return found;
}

inline const Board::Outlook& Board::outlook(const BlockState& state) {
  const std::uint64_t hash = state.view * 0x9E3779B97F4A7C15U + state.block.shape * 0xD1342543DE82EF95U;
  const std::size_t slot = hash >> (64 - outlook_bits_);
  const Outlook& known = outlooks_[slot];
  if (known.view == state.view && known.shape == state.block.shape) [[likely]]
    return known;
  return remember_outlook(state, slot);
}

const Board::Outlook& Board::remember_outlook(const BlockState& state, std::size_t slot) {
  if (4 * outlook_count_ > 3 * outlooks_.size()) {
    std::ranges::fill(outlooks_, Outlook{});
    outlook_count_ = 0;
  }
  for (; outlooks_[slot].shape != no_shape; slot = (slot + 1) & (outlooks_.size() - 1)) {
    if (outlooks_[slot].view == state.view && outlooks_[slot].shape == state.block.shape)
      return outlooks_[slot];
  }
  ++outlook_count_;
  return outlooks_[slot] = work_out(state);
}

/// If any condition of a transition has changed, it was disabled for a moment, before or after that change.
inline void Board::update_clocks(BlockState& state, std::uint32_t enabled) {
  const auto& clock_rows = net_->shapes[state.block.shape].clock_rows;
  std::uint32_t kept = (state.running | state.run_out) & enabled;
  for (std::uint32_t left = kept; left != 0; left &= left - 1) {
    const int clock = std::countr_zero(left);
    if ((net_->rows[state.first_row + clock_rows[clock]].asked & state.touched) != 0)
      kept &= ~(1U << clock);
  }
  for (std::uint32_t left = state.running & ~kept; left != 0; left &= left - 1)
    clock_changes_.push_back({state.block.first_clock + std::countr_zero(left), ClockChange::stops});
  for (std::uint32_t left = enabled & ~kept; left != 0; left &= left - 1) {
    const std::uint32_t clock = state.block.first_clock + std::countr_zero(left);
    clock_changes_.push_back({clock, net_->clocks[clock].lane});
  }
  state.run_out = static_cast<std::uint16_t>(state.run_out & kept);
  state.running = static_cast<std::uint16_t>(enabled & ~std::uint32_t{state.run_out});
  state.touched = 0;
}

/// Clocks are brought up to date only when one may fire or the block is to rest: no time passes meanwhile.
inline std::uint32_t Board::next_row(BlockState& state) {
  const Outlook& enabled = outlook(state);
  if (enabled.first_untimed != no_row && state.run_out == 0)
    return enabled.first_untimed;
  update_clocks(state, enabled.clocks);
  state.heeded = enabled.heeded;
  if (state.run_out == 0)
    return enabled.first_untimed;
  return std::min(enabled.first_untimed,
                  net_->shapes[state.block.shape].clock_rows[std::countr_zero(state.run_out)]);
}

inline void Board::move_tokens(BlockState& state, const FrozenNet::Row& row) {
  const FrozenNet::Change* const changes = net_->changes.data() + row.first_change;
  const PlaceId* const places = net_->slots.data() + state.block.first_slot;
  if (state.piles != 0 || (state.view & ~row.taken & row.given) != 0) [[unlikely]] {
    for (const FrozenNet::Change& change : std::span(changes, row.all_changes))
      set(places[change.slot], tokens(places[change.slot]) + change.tokens);
    return;
  }
  state.view = (state.view & ~row.taken) | row.given;
  state.touched |= row.taken | row.given;
  for (const FrozenNet::Change& change : std::span(changes, row.shared_changes)) {
    PlaceState& place = places_[places[change.slot]];
    change_shared(place, place.tokens + change.tokens);
  }
}

bool Board::fire(bool tell_all, Fired& fired) {
  while (first_awake_ != no_block) {
    const std::uint32_t block = first_awake_;
    BlockState& state = blocks_[block];
    const std::uint32_t index = next_row(state);
    if (index == no_row) {
      rest(block);
      continue;
    }
    const FrozenNet::Row& row = net_->rows[state.first_row + index];
    state.run_out ^= row.clock;
    move_tokens(state, row);
    if (++firings_ > 100'000 + 256 * blocks_.size())
      throw EndlessFiring(state.block.first_transition + row.transition);
    if (tell_all || is_told(state, row)) {
      fired = {block, state.first_row + index};
      return true;
    }
  }
  firings_ = 0;
  return false;
}

}  // namespace tripcheck::petri
