#include "petri/game.hpp"

#include <algorithm>
#include <utility>

#include "petri/memory/replayer.hpp"

namespace tripcheck::petri {
namespace {

/// Working out a step and keeping it costs about as much as firing it this many times.
constexpr std::uint64_t least_repeats_that_pay = 8;

}  // namespace

Game::Game(const FrozenNet& net, const Snapshot& state)
    : net_(&net), board_(net, state.marking), deadlines_(net.clocks.size(), net.delays.size()) {
  std::vector<std::pair<Duration, std::uint32_t>> running;
  for (std::uint32_t id = 0; id < net.clocks.size(); ++id) {
    if (const auto kept = state.due.find(net.clocks[id].transition); kept != state.due.end())
      running.emplace_back(kept->second, id);
  }
  std::sort(running.begin(), running.end());
  for (const auto& [due, id] : running) {
    board_.keep_running(id);
    deadlines_.start(id, net.clocks[id].lane, due);
  }
}

Game::Game(const Game& other)
    : net_(other.net_),
      board_(other.board_),
      deadlines_(other.deadlines_),
      common_(other.common_),
      rules_(other.rules_),
      settles_until_memory_(other.settles_until_memory_),
      steps_repeated_(other.steps_repeated_),
      replayer_(other.replayer_ ? std::make_unique<Replayer>(*other.replayer_) : nullptr) {}

Game::Game(Game&& other) noexcept = default;
Game& Game::operator=(const Game& other) { return *this = Game(other); }
Game& Game::operator=(Game&& other) noexcept = default;
Game::~Game() = default;

void Game::allow_memory(std::vector<PlaceId> common, MemoryRules rules) {
  common_ = std::move(common);
  rules_ = rules;
  settles_until_memory_ = rules.wait;
}

std::uint64_t Game::steps_repeated() const {
  return steps_repeated_ + (replayer_ ? replayer_->steps().repeated() : 0);
}

std::uint32_t Game::replayed_tokens(PlaceId place) const { return replayer_->tokens(board_, place); }

bool Game::is_replayed_marked(PlaceId place) const { return replayer_->is_marked(board_, place); }

Snapshot Game::snapshot() const {
  Snapshot state;
  for (PlaceId place = 0; place < net_->seats.size(); ++place)
    state.marking.push_back(tokens(place));
  for (std::uint32_t id = 0; id < net_->clocks.size(); ++id) {
    if (const auto due = deadlines_.due(replayer_ ? replayer_->number_of_clock(id) : id))
      state.due.emplace(net_->clocks[id].transition, *due);
  }
  return state;
}

void Game::set(PlaceId place, std::uint32_t tokens) {
  if (replayer_) {
    if (replayer_->set(place, tokens))
      return;
    // A place that no transition uses cannot change a step.
    if (replayer_->holds(place) || net_->seats[place].kind != FrozenNet::Seat::Kind::unwatched)
      forget();
  }
  board_.set(place, tokens);
}

void Game::tell_of(PartId part) {
  forget();
  board_.tell_of(part);
}

void Game::settle(Duration now, FiringSink& sink, bool tell_all) {
  if (tell_all)
    forget();
  if (replayer_)
    settle_from_memory(now, sink);
  else
    settle_on_board(now, sink, tell_all);
}

void Game::settle_on_board(Duration now, FiringSink& sink, bool tell_all) {
  deadlines_.expire(now, [this](std::uint32_t clock) { board_.run_out(clock); });
  for (Fired fired; board_.fire(tell_all, fired);) {
    const FrozenNet::Block& block = net_->blocks[fired.block];
    const FrozenNet::Row& row = net_->rows[fired.row];
    sink.fired(block.first_transition + row.transition, block.first_part + row.part);
  }
  for (const auto [clock, lane] : board_.clock_changes()) {
    if (lane == ClockChange::stops)
      deadlines_.stop(clock);
    else
      deadlines_.start(clock, lane, now + net_->delays[lane]);
  }
  board_.clock_changes().clear();
  if (tell_all)
    return;
  if (settles_until_memory_ == 0)
    replayer_ = std::make_unique<Replayer>(*net_, board_, deadlines_, common_);
  else
    --settles_until_memory_;
}

void Game::settle_from_memory(Duration now, FiringSink& sink) {
  Replayer& replayer = *replayer_;
  replayer.settle(now, sink, board_, deadlines_);
  if (replayer.steps().bytes() <= rules_.most_bytes)
    return;
  // A net that seldom repeats itself is tried less and less often.
  if (replayer.steps().repeated() < least_repeats_that_pay * replayer.steps().size())
    rules_.wait *= least_repeats_that_pay;
  forget();
}

void Game::forget() {
  if (!replayer_)
    return;
  steps_repeated_ = steps_repeated();
  replayer_->hand_back(board_, deadlines_);
  replayer_.reset();
  settles_until_memory_ = rules_.wait;
}

}  // namespace tripcheck::petri
