#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "base/time.hpp"

namespace tripcheck::petri {

/// The running clocks, by when they run out.
///
/// Clocks with the same delay run out in the order in which they started, so each delay has a lane that is a
/// plain queue, and only the lanes wait in a heap. A clock that is stopped leaves a gap in its lane.
class Deadlines {
 public:
  Deadlines(std::size_t clocks, std::size_t lanes) : seats_(clocks), lanes_(lanes) { heap_.reserve(lanes); }

  /// The clock is not running, and none in its lane runs out after `due`. The `note` comes back with it.
  void start(std::uint32_t clock, std::uint32_t lane, Duration due, std::uint32_t note = 0) {
    Lane& queue = lanes_[lane];
    if (queue.end == queue.entries.size()) [[unlikely]]
      make_room(queue);
    seats_[clock] = {lane, queue.end};
    queue.entries[queue.end++] = {due, clock, note};
    if (!queue.in_heap)
      wait_in_heap(lane, due);
  }

  /// The clock is running.
  void stop(std::uint32_t clock) { lanes_[seats_[clock].lane].entries[seats_[clock].index].clock = gap; }

  std::optional<Duration> due(std::uint32_t clock) const;

  /// Gives each running clock the number and the note that `change` makes of its number.
  void renumber(const std::function<std::pair<std::uint32_t, std::uint32_t>(std::uint32_t)>& change);

  /// No clock runs out before this. It is earlier than need be after a lane's first clock was stopped.
  Duration earliest() const { return heap_.empty() ? Duration::max() : heap_.front().first; }

  /// Stops each clock that has run out by `now`, and hands it to `expired`, which starts none.
  template <typename Expired>
  void expire(Duration now, const Expired& expired) {
    expire_with_notes(now, [&](std::uint32_t clock, std::uint32_t /*note*/) { expired(clock); });
  }

  template <typename Expired>
  void expire_with_notes(Duration now, const Expired& expired) {
    while (earliest() <= now) {
      const std::uint32_t lane = heap_.front().second;
      std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
      heap_.pop_back();
      Lane& queue = lanes_[lane];
      queue.in_heap = false;
      for (; queue.first < queue.end; ++queue.first) {
        const Entry& entry = queue.entries[queue.first];
        if (entry.clock == gap)
          continue;
        if (entry.due > now) {
          wait_in_heap(lane, entry.due);
          break;
        }
        expired(entry.clock, entry.note);
      }
    }
  }

 private:
  static constexpr std::uint32_t gap = -1;

  struct Entry {
    Duration due{};
    std::uint32_t clock = gap;
    std::uint32_t note = 0;
  };

  struct Lane {
    std::vector<Entry> entries;  ///< Those from `first` to `end` are waiting.
    std::uint32_t first = 0;
    std::uint32_t end = 0;
    bool in_heap = false;
  };

  /// Where a clock's entry is, or last was.
  struct Seat {
    std::uint32_t lane = 0;
    std::uint32_t index = gap;
  };

  void wait_in_heap(std::uint32_t lane, Duration due) {
    lanes_[lane].in_heap = true;
    heap_.emplace_back(due, lane);
    std::push_heap(heap_.begin(), heap_.end(), std::greater<>());
  }
  void make_room(Lane& queue);

  std::vector<Seat> seats_;
  std::vector<Lane> lanes_;
  std::vector<std::pair<Duration, std::uint32_t>> heap_;
};

}  // namespace tripcheck::petri
