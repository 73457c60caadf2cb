#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "player/engine/tag_values.hpp"
#include "player/finding.hpp"

namespace tripcheck {

/// Tells a SignalSink how tags, causes and effects change. It looks only at the signals of parts that moved.
class SignalFeed {
 public:
  SignalFeed(const Observers& observers, std::size_t tags, SignalSink& sink);

  /// Asks the game for the firings that moved() needs.
  void listen_to(petri::Game& game) const;
  /// For a value that crosses none of its tag's limits, and so never reaches the game.
  void tell(TagId tag, double value, Duration time) {
    told_[tag] = value;
    sink_.tag_changed(time, tag, value);
  }
  /// Before `values` are applied to the game.
  void sampled(const TagValues& values, Duration time);
  /// A transition of the part has fired.
  void moved(petri::PartId part) {
    for (std::uint32_t trace = first_of_part_[part]; trace != no_trace; trace = traces_[trace].next_of_part)
      suspects_.push_back(trace);
  }
  /// Reports the causes and effects that differ from when it was last called.
  void publish(const petri::Game& game, Duration time);

 private:
  static constexpr std::uint32_t no_trace = -1;

  struct Trace {
    NetSignal signal;
    bool is_cause = false;
    std::uint32_t id = 0;
    std::optional<bool> value;
    std::uint32_t next_of_part = no_trace;  ///< Another whose signal is made by the same part.
  };

  std::vector<petri::PartId> traced_parts_of(std::span<const Probe> probes) const;

  const petri::Net& net_;
  SignalSink& sink_;
  std::vector<double> told_;  ///< By tag.
  /// By tag, from its first change: the parts of its probes that are a cause or an effect themselves.
  std::vector<std::optional<std::vector<petri::PartId>>> traced_parts_;
  std::vector<Trace> traces_;
  std::vector<std::uint32_t> first_of_part_;  ///< Into `traces_`.
  std::vector<std::uint32_t> suspects_;
};

}  // namespace tripcheck
