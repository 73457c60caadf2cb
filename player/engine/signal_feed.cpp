#include "player/engine/signal_feed.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tripcheck {

SignalFeed::SignalFeed(const Observers& observers, std::size_t tags, SignalSink& sink)
    : net_(observers.net),
      sink_(sink),
      told_(tags, unknown_value),
      traced_parts_(tags),
      first_of_part_(net_.parts().size(), no_trace) {
  for (CauseId id = 0; id < observers.causes.size(); ++id)
    traces_.push_back({observers.causes[id], true, id});
  for (EffectId id = 0; id < observers.effects.size(); ++id)
    traces_.push_back({observers.effects[id], false, id});
  for (std::uint32_t trace = 0; trace < traces_.size(); ++trace) {
    const petri::PartId part = net_.places()[traces_[trace].signal.on].part;
    traces_[trace].next_of_part = std::exchange(first_of_part_[part], trace);
    suspects_.push_back(trace);
  }
}

void SignalFeed::listen_to(petri::Game& game) const {
  for (const Trace& trace : traces_)
    game.tell_of(net_.places()[trace.signal.on].part);
}

void SignalFeed::sampled(const TagValues& values, Duration time) {
  for (const TagId tag : values.changed()) {
    const double before = std::exchange(told_[tag], values[tag]);
    if (before != values[tag] && !(std::isnan(before) && std::isnan(values[tag])))
      sink_.tag_changed(time, tag, values[tag]);
    if (!traced_parts_[tag])
      traced_parts_[tag] = traced_parts_of(values.probes_of(tag));
    for (const petri::PartId part : *traced_parts_[tag])
      moved(part);
  }
}

std::vector<petri::PartId> SignalFeed::traced_parts_of(std::span<const Probe> probes) const {
  std::vector<petri::PartId> parts;
  for (const Probe& probe : probes) {
    const petri::PartId part = net_.places()[probe.signal.on].part;
    if (first_of_part_[part] != no_trace)
      parts.push_back(part);
  }
  return parts;
}

void SignalFeed::publish(const petri::Game& game, Duration time) {
  if (suspects_.empty())
    return;
  // Causes go first, so that a sink knows why an effect of the same instant came.
  std::sort(suspects_.begin(), suspects_.end());
  suspects_.erase(std::unique(suspects_.begin(), suspects_.end()), suspects_.end());
  for (const std::uint32_t index : suspects_) {
    Trace& trace = traces_[index];
    std::optional<bool> value;
    if (const bool on = game.is_marked(trace.signal.on); on != game.is_marked(trace.signal.off))
      value = on;
    if (std::exchange(trace.value, value) == value)
      continue;
    if (trace.is_cause)
      sink_.cause_changed(time, trace.id, value);
    else
      sink_.effect_changed(time, trace.id, value);
  }
  suspects_.clear();
}

}  // namespace tripcheck
