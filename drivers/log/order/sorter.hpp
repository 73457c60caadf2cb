#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "player/sample.hpp"

namespace tripcheck::logs {

struct Event {
  Duration time{};
  std::uint64_t place = 0;  ///< Orders the events of one instant.
  double value = 0;
  std::uint64_t tag = 0;  ///< A TagId, widened so that the struct has no padding to write out.

  bool operator<(const Event& other) const {
    return time != other.time ? time < other.time : place < other.place;
  }
};

/// Sorts any number of events in bounded memory: what the caller spills goes, in sorted runs, to a temporary
/// file that has no name and so cannot be left behind. Throws InputError if that cannot be written.
class Sorter {
 public:
  using Take = std::function<void(std::span<const Event>)>;

  Sorter() = default;
  Sorter(const Sorter&) = delete;
  Sorter& operator=(const Sorter&) = delete;
  ~Sorter();

  void add(const Event& event) {
    in_order_ = in_order_ && (events_.empty() || !(event < events_.back()));
    events_.push_back(event);
  }

  /// Adds `count` events, which the caller fills in. They are in order, from the time and place of `first`.
  Event* add_in_order(const Event& first, std::size_t count) {
    add(first);
    events_.resize(events_.size() + count - 1);
    return &events_[events_.size() - count];
  }

  /// Of the events in memory.
  std::size_t size() const { return events_.size(); }
  void reserve(std::size_t size) { events_.reserve(size); }
  std::span<const Event> sorted();
  void drop_first(std::size_t count);
  void spill();

  /// Gives all events in order, in batches.
  void drain(const Take& take);

 private:
  /// Counted in events.
  struct Run {
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
  };

  void merge_runs(std::size_t memory, const Take& take);
  void refill(Run& run, std::vector<Event>& buffer, std::size_t size) const;

  std::vector<Event> events_;
  bool in_order_ = true;
  int file_ = -1;
  std::vector<Run> runs_;
  Event last_spilled_;
};

}  // namespace tripcheck::logs
