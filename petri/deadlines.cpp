#include "petri/deadlines.hpp"

#include <tuple>

namespace tripcheck::petri {

std::optional<Duration> Deadlines::due(std::uint32_t clock) const {
  const Seat seat = seats_[clock];
  const Lane& queue = lanes_[seat.lane];
  if (seat.index < queue.first || seat.index >= queue.end || queue.entries[seat.index].clock != clock)
    return std::nullopt;
  return queue.entries[seat.index].due;
}

void Deadlines::renumber(
    const std::function<std::pair<std::uint32_t, std::uint32_t>(std::uint32_t)>& change) {
  for (std::uint32_t lane = 0; lane < lanes_.size(); ++lane) {
    for (std::uint32_t index = lanes_[lane].first; index < lanes_[lane].end; ++index) {
      Entry& entry = lanes_[lane].entries[index];
      if (entry.clock == gap)
        continue;
      std::tie(entry.clock, entry.note) = change(entry.clock);
      seats_[entry.clock] = {lane, index};
    }
  }
}

/// Moves the running clocks to the front, and leaves room for several times as many. So a start takes
/// constant time on average, and a lane never grows with the log.
void Deadlines::make_room(Lane& queue) {
  constexpr std::size_t least_room = 128;
  std::uint32_t kept = 0;
  for (std::uint32_t index = queue.first; index < queue.end; ++index) {
    const Entry entry = queue.entries[index];
    if (entry.clock == gap)
      continue;
    seats_[entry.clock].index = kept;
    queue.entries[kept++] = entry;
  }
  queue.first = 0;
  queue.end = kept;
  queue.entries.resize(std::size_t{4} * kept + least_room);
}

}  // namespace tripcheck::petri
