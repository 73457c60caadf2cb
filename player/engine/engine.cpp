#include "player/engine/engine.hpp"

#include <fmt/core.h>

#include <unordered_map>

#include "base/error.hpp"

namespace tripcheck {
namespace {

/// Copies one part's own tokens and its clocks from an elder's game.
void copy_part_state(const petri::Net& from_net, petri::PartId from_part, const petri::Snapshot& from,
                     const petri::Net& to_net, petri::PartId to_part, petri::Snapshot& to) {
  const auto places = to_net.places_of(to_part);
  for (std::size_t local = 0; local < places.size(); ++local) {
    if (to_net.places()[places[local]].part == to_part)
      to.marking[places[local]] = from.marking[from_net.places_of(from_part)[local]];
  }
  const petri::Part& source = from_net.parts()[from_part];
  const auto end = source.first_transition + source.source->transitions.size();
  for (auto due = from.due.lower_bound(source.first_transition); due != from.due.end() && due->first < end;
       ++due)
    to.due[to_net.parts()[to_part].first_transition + (due->first - source.first_transition)] = due->second;
}

/// The constants and `ended`, which are the places of the template `run`.
std::vector<petri::PlaceId> common_places(const Observers& observers) {
  const auto places = observers.net.places_of(observers.net.places()[observers.ended].part);
  return {places.begin(), places.end()};
}

}  // namespace

Engine::Engine(const CompiledMatrix& compiled, ObservationSink& sink, PlayerOptions options)
    : compiled_(compiled),
      sink_(sink),
      selection_(options.selection != nullptr && !options.selection->names.empty() ? options.selection
                                                                                   : nullptr),
      memory_(options.memory),
      game_(compiled.observers().frozen),
      values_(compiled.matrix(), compiled.observers(), options.explain),
      findings_(compiled, game_, values_, selection_ != nullptr || options.explain ? *this : sink) {
  game_.allow_memory(common_places(compiled.observers()), memory_);
  if (options.explain)
    explainer_.emplace(compiled);
  if (options.signals != nullptr) {
    feed_.emplace(compiled.observers(), compiled.matrix().tags.size(), *options.signals);
    feed_->listen_to(game_);
  }
}

void Engine::succeed(const std::vector<const Engine*>& elders) {
  const Observers& mine = compiled_.observers();
  std::unordered_map<std::uint64_t, petri::PartId> parts;
  std::unordered_map<std::uint64_t, std::uint32_t> observers;
  for (petri::PartId part = 0; part < mine.keys.size(); ++part)
    parts.emplace(mine.keys[part], part);
  // Meters start afresh, so that each revision is told of all that is going on.
  for (const MeterNet& meter : mine.meters)
    parts.erase(mine.keys[meter.part]);
  for (std::uint32_t index = 0; index < mine.list.size(); ++index)
    observers.emplace(mine.keys[mine.list[index].part], index);
  const TagTable tags = tag_table(compiled_.matrix());

  petri::Snapshot state{mine.frozen.initial_marking, {}};
  for (const Engine* elder : elders) {
    const Observers& theirs = elder->compiled_.observers();
    const petri::Snapshot old = elder->game_.snapshot();
    for (petri::PartId part = 0; part < theirs.keys.size(); ++part) {
      if (const auto same = parts.find(theirs.keys[part]); same != parts.end())
        copy_part_state(theirs.net, part, old, mine.net, same->second, state);
    }
    for (std::uint32_t index = 0; index < theirs.list.size(); ++index) {
      if (const auto same = observers.find(theirs.keys[theirs.list[index].part]); same != observers.end())
        findings_.take_over(same->second, elder->findings_, index);
    }
    for (TagId tag = 0; tag < elder->compiled_.matrix().tags.size(); ++tag) {
      if (const auto same = tags.find(elder->compiled_.matrix().tags[tag].name))
        values_.take_over(*same, elder->values_, tag);
    }
    now_ = elder->now_;
    row_ = elder->row_;
  }
  game_ = petri::Game(mine.frozen, state);
  game_.allow_memory(common_places(mine), memory_);
  if (feed_)
    feed_->listen_to(game_);
}

void Engine::timed_samples(std::span<const TimedSample> rows) {
  // Until then, time can pass with nothing to do.
  Duration idle_until = Duration::min();
  for (const TimedSample& row : rows) {
    if (row.time > idle_until) [[unlikely]] {
      advance(row.time, row.position());
      idle_until = begun_ && values_.changed().empty() ? next_due() : Duration::min();
    }
    now_.time = row.time;
    row_ = row.position();
    values_.advance(row.time);
    sample(row.tag, row.value);
    if (!values_.changed().empty())
      idle_until = row.time;
  }
}

void Engine::play_until(Duration time) {
  if (!begun_ || !values_.changed().empty() || next_due() <= now_.time)
    complete_instant();
  while (next_due() < time) {
    now_.time = next_due();
    if (values_.next_due() == now_.time)
      complete_instant();
    else
      settle();
  }
}

void Engine::complete_instant() {
  begun_ = true;
  values_.follow_rates(now_.time);
  if (explainer_)
    explainer_->sampled(values_, now_.time);
  if (feed_)
    feed_->sampled(values_, now_.time);
  values_.apply(game_);
  settle();
}

void Engine::settle() {
  try {
    game_.settle(now_.time, *this, explainer_.has_value());
  } catch (const petri::EndlessFiring& endless) {
    const std::vector<petri::Part>& parts = compiled_.observers().net.parts();
    const petri::Part& part =
        *std::prev(std::ranges::upper_bound(parts, endless.transition, {}, &petri::Part::first_transition));
    const auto& transition = part.source->transitions[endless.transition - part.first_transition];
    throw InputError({part.source->file, transition.line},
                     fmt::format("transition '{}' of '{}' fires without end at {} s", transition.name,
                                 part.name, format_seconds(now_.time)));
  }
  if (feed_)
    feed_->publish(game_, now_.time);
}

void Engine::list_addresses() {
  const std::size_t tags = compiled_.matrix().tags.size();
  prefetcher_.resize(tags);
  for (TagId tag = 0; tag < tags; ++tag) {
    for (const Probe& probe :
         values_.probes_of(tag).first(std::min<std::size_t>(1, values_.probes_of(tag).size())))
      prefetcher_.add(tag, game_.addresses_of(probe.signal.on)[1]);
  }
  findings_.list_addresses(prefetcher_);
}

void Engine::finish() {
  complete_instant();
  game_.set(compiled_.observers().ended, 1);
  settle();
  sink_.measured({Measurement::Kind::run_ended, &compiled_.matrix(), now_.time});
}

void Engine::fired(petri::TransitionId transition, petri::PartId part) {
  if (explainer_)
    explainer_->fired(transition, now_.time);
  if (feed_)
    feed_->moved(part);
  findings_.fired(transition, part, now_);
}

void Engine::observed(const Observation& observation) {
  Finding& finding = observation.finding;
  if (selection_ != nullptr) {
    const Observers& observers = compiled_.observers();
    if (!(finding.cell ? selection_->cells[*finding.cell]
                       : is_selected(observers, observers.list[observation.observer], *selection_)))
      return;
  }
  if (explainer_ && (is_failure(finding.kind) || finding.kind == FindingKind::unknown))
    finding.firings = explainer_->explain(observation);
  sink_.observed(observation);
}

/// A part that is not selected may well be missing from the log.
void Engine::measured(const Measurement& measurement) {
  if (selection_ != nullptr) {
    if (measurement.kind == Measurement::Kind::cause_blind && !selection_->causes[measurement.index])
      return;
    if (measurement.kind == Measurement::Kind::effect_blind && !selection_->effects[measurement.index])
      return;
  }
  sink_.measured(measurement);
}

std::optional<Duration> Engine::next_deadline() const {
  if (!values_.changed().empty())
    return now_.time;  // The samples of this instant may start a clock.
  return next_due() == Duration::max() ? std::nullopt : std::optional(next_due());
}

std::vector<TagId> Engine::missing_tags() const {
  std::vector<TagId> missing;
  for (TagId tag = 0; tag < compiled_.matrix().tags.size(); ++tag) {
    if (!values_.ever_known(tag) && (selection_ == nullptr || selection_->tags[tag]))
      missing.push_back(tag);
  }
  return missing;
}

}  // namespace tripcheck
