#include "player/engine/finding_builder.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/text.hpp"
#include "player/engine/suspects.hpp"

namespace tripcheck {
namespace {

static_assert(static_cast<int>(MeterNet::Kind::reset_acted) ==
              static_cast<int>(Measurement::Kind::reset_acted));

/// A link of a cause or of a sequence, and not one from an effect to its feedback.
bool has_cause(const ObserverNet& observer) {
  return observer.role == ObserverNet::Role::link && !observer.feedback;
}

/// The failure that an observer would have reported, had it been sure.
std::optional<FindingKind> failure_behind(ObserverNet::Role role, bool at_mark) {
  switch (role) {
    case ObserverNet::Role::link:
      return at_mark ? FindingKind::dropped : FindingKind::missed;
    case ObserverNet::Role::watch:
      return FindingKind::stuck;
    case ObserverNet::Role::rise:
      return FindingKind::spurious;
    case ObserverNet::Role::fall:
    case ObserverNet::Role::permissive:
      return FindingKind::unlatched;
    default:
      return std::nullopt;
  }
}

FindingReason reason_named(std::string_view name) {
  for (std::size_t reason = 0; reason < finding_reason_count; ++reason) {
    if (name_of(static_cast<FindingReason>(reason)) == name)
      return static_cast<FindingReason>(reason);
  }
  return FindingReason::none;
}

}  // namespace

FindingBuilder::FindingBuilder(const CompiledMatrix& compiled, petri::Game& game, const TagValues& values,
                               ObservationSink& sink)
    : compiled_(compiled),
      observers_(compiled.observers()),
      game_(game),
      values_(values),
      sink_(sink),
      voices_(observers_.net.parts().size()),
      notes_(observers_.list.size()),
      awaited_(observers_.list.size()),
      last_openers_(observers_.sequences.size()) {
  for (const Cause& cause : compiled.matrix().causes)
    cause_tags_.push_back(tags_of(compiled.matrix(), cause));
  for (const Effect& effect : compiled.matrix().effects)
    effect_tags_.push_back(tags_of(compiled.matrix(), effect));

  std::map<const petri::Template*, std::uint32_t> first_events;
  for (std::uint32_t index = 0; index < observers_.list.size(); ++index) {
    const ObserverNet& observer = observers_.list[index];
    for (petri::PartId part = observer.first_part; part <= observer.part; ++part)
      give_voice(part, index, first_events);
    if (has_cause(observer))
      make_room_for_readings(observer, notes_[index]);
  }
  for (std::uint32_t index = 0; index < observers_.meters.size(); ++index)
    give_voice(observers_.meters[index].part, index, first_events);
}

void FindingBuilder::give_voice(petri::PartId id, std::uint32_t owner,
                                std::map<const petri::Template*, std::uint32_t>& first_events) {
  const petri::Part& part = observers_.net.parts()[id];
  const auto [first, added] =
      first_events.try_emplace(part.source.get(), static_cast<std::uint32_t>(events_.size()));
  if (added)
    std::ranges::transform(part.source->transitions, std::back_inserter(events_), event_of);
  voices_[id] = {owner, first->second - part.first_transition};
}

void FindingBuilder::make_room_for_readings(const ObserverNet& observer, Notes& notes) {
  std::size_t most = observer.cause ? cause_tags_[*observer.cause].size() : 0;
  if (!observer.cause) {
    for (const SequenceNet::Opener& opener : observers_.sequences[*observer.sequence].openers)
      most = std::max(most, cause_tags_[opener.cause].size());
  }
  notes.first_reading = static_cast<std::uint32_t>(readings_.size());
  readings_.resize(readings_.size() + most);
  name_readings(cause_of(observer, notes), notes);
}

void FindingBuilder::name_readings(CauseId cause, Notes& notes) {
  notes.readings = static_cast<std::uint32_t>(cause_tags_[cause].size());
  std::transform(cause_tags_[cause].begin(), cause_tags_[cause].end(), readings_of(notes).begin(),
                 [](TagId tag) { return Reading{tag}; });
}

FindingBuilder::Event FindingBuilder::event_of(const petri::Template::Transition& transition) {
  using Type = Event::Type;
  if (!transition.label)
    return {};
  const petri::Label& label = *transition.label;
  Event event{Type::none, FindingKind::pass, label.at_mark, label.note, reason_named(label.reason)};
  for (std::size_t kind = 0; kind < finding_kind_count; ++kind) {
    if (name_of(static_cast<FindingKind>(kind)) == label.event) {
      event.type = Type::finding;
      event.kind = static_cast<FindingKind>(kind);
    }
  }
  if (label.event == "late")
    return {Type::late, FindingKind::missed, true};
  // `reopen` is only for the analysis: the demand keeps its time.
  constexpr std::array<std::pair<std::string_view, Type>, 10> words{{{"demand", Type::demand},
                                                                     {"mark", Type::mark},
                                                                     {"blur", Type::blur},
                                                                     {"rest", Type::rest},
                                                                     {"lapse", Type::lapse},
                                                                     {"proves", Type::proves},
                                                                     {"unproven", Type::unproven},
                                                                     {"begins", Type::begins},
                                                                     {"ends", Type::ends},
                                                                     {"shown", Type::shown}}};
  for (const auto& [word, type] : words) {
    if (word == label.event)
      event.type = type;
  }
  return event;
}

void FindingBuilder::fired(petri::TransitionId transition, petri::PartId part, const Moment& now) {
  using Type = Event::Type;
  const Voice& voice = voices_[part];
  if (voice.observer == no_observer)
    return;
  const Event& event = events_[voice.event_offset + transition];
  if (event.type == Type::none)
    return;
  if (event.type == Type::begins || event.type == Type::ends || event.type == Type::shown) {
    const MeterNet& meter = observers_.meters[voice.observer];
    sink_.measured({static_cast<Measurement::Kind>(meter.kind), &compiled_.matrix(), now.time, meter.index,
                    event.type == Type::ends});
    return;
  }
  const ObserverNet& observer = observers_.list[voice.observer];
  Notes& notes = notes_[voice.observer];
  switch (event.type) {
    case Type::demand:
      return note_demand(observer, notes, now);
    case Type::blur:
      notes.blurred = now.time - observer.blur;
      notes.is_blurred = true;
      return;
    case Type::rest:
      notes.is_blurred = false;
      return;
    case Type::lapse:
      notes.lapse = now.time;
      return;
    case Type::mark:
      notes.mark = now;
      notes.marked = true;
      if (observer.role == ObserverNet::Role::rise)
        awaited_[voice.observer] = awaited_by(*observer.effect);
      return;
    case Type::finding:
      if (event.kind == FindingKind::pass)
        return note_answer(observer, notes, now);  // It is reported with its credit.
      if (event.kind == FindingKind::withdrawn)
        notes.withdrawn = now.time;
      if (event.kind == FindingKind::missed) {
        notes.mark = now;
        notes.marked = true;
      }
      return report(voice.observer, event, now);
    case Type::late:
    case Type::proves:
    case Type::unproven:
      return report(voice.observer, event, now);
    default:
      return;
  }
}

std::uint32_t FindingBuilder::opener_of(SequenceId sequence) const {
  const auto& openers = observers_.sequences[sequence].openers;
  if (marked(openers[last_openers_[sequence]].opened))
    return last_openers_[sequence];
  const auto found =
      std::find_if(openers.begin(), openers.end(), [&](const auto& one) { return marked(one.opened); });
  return found == openers.end() ? 0 : static_cast<std::uint32_t>(found - openers.begin());
}

CauseId FindingBuilder::cause_of(const ObserverNet& observer, const Notes& notes) const {
  return observer.cause ? *observer.cause
                        : observers_.sequences[*observer.sequence].openers[notes.opener].cause;
}

/// The tags whose edge begins a demand.
std::span<const TagId> FindingBuilder::start_tags(const ObserverNet& observer, const Notes& notes) const {
  if (observer.feedback)
    return effect_tags_[*observer.effect];
  if (observer.step > 0)
    return effect_tags_[compiled_.matrix().sequences[*observer.sequence].steps[observer.step - 1].index];
  return cause_tags_[cause_of(observer, notes)];
}

void FindingBuilder::note_demand(const ObserverNet& observer, Notes& notes, const Moment& now) {
  notes.demand = now;
  if (observer.step > 0) {
    notes.opener = opener_of(*observer.sequence);
    last_openers_[*observer.sequence] = notes.opener;
    name_readings(cause_of(observer, notes), notes);
  }
  for (Reading& reading : readings_of(notes))
    reading.value = values_[reading.tag];

  // The effect of a demand that follows an unanswered one may be the late answer to that.
  if (notes.withdrawn == now.time)
    return;
  const Duration began = notes.is_blurred ? notes.blurred : now.time;
  Duration doubt = observer.slack;
  if (values_.has_edge_doubts())
    doubt = values_.edge_doubt(start_tags(observer, notes), now.time - observer.memory).value_or(doubt);
  notes.earliest = began - doubt;
}

void FindingBuilder::note_answer(const ObserverNet& observer, Notes& notes, const Moment& now) {
  notes.answer = now;
  if (observer.step > 0)
    notes.same_sample = marked(observers_.sequences[*observer.sequence].steps[observer.step].together);
  const bool is_coarse = now.time - notes.earliest > observer.within;
  if (std::exchange(notes.is_coarse, is_coarse) != is_coarse)
    game_.set(observer.coarse, is_coarse ? 1 : 0);
}

/// How long before its sample the effect may have risen.
Duration FindingBuilder::effect_doubt(const ObserverNet& observer, const Notes& notes) const {
  if (!observers_.resolution.own_clock)
    return observer.tolerance;
  std::vector<TagId> feedback;
  if (observer.feedback) {
    const Matrix& matrix = compiled_.matrix();
    feedback = tags_of(matrix, matrix.effects[*observer.effect].confirmations[*observer.feedback].condition);
  }
  const std::vector<TagId>& tags = observer.feedback ? feedback : effect_tags_[*observer.effect];
  return values_.edge_doubt(tags, notes.answer.time).value_or(observers_.resolution.worst_of(tags).step);
}

/// A step that it overtook goes before a delay that it cut short, as in the net.
FindingBuilder::Awaited FindingBuilder::awaited_by(EffectId effect) const {
  Awaited found;
  for (const std::uint32_t index : compiled_.grid().into[effect]) {
    const Mark& mark = compiled_.grid().marks[index];
    if (mark.step == 0) {
      if (!found.cause && marked(observers_.causes[mark.cause].on))
        found = {mark.cause, mark.sequence};
      continue;
    }
    const SequenceNet& sequence = observers_.sequences[*mark.sequence];
    if (!marked(sequence.steps[mark.step].demand.on))
      continue;
    const EffectId previous = compiled_.matrix().sequences[*mark.sequence].steps[mark.step - 1].index;
    found = {sequence.openers[opener_of(*mark.sequence)].cause, mark.sequence, previous,
             marked(sequence.steps[mark.step].together)};
    if (marked(observers_.effects[previous].off))
      break;
  }
  return found;
}

void FindingBuilder::describe_demand(const ObserverNet& observer, const Notes& notes,
                                     Finding& finding) const {
  finding.demand = notes.demand.time;
  finding.demand_position = notes.demand.position;
  finding.delay = observer.delay;
  finding.feedback = observer.feedback;
  finding.cell = observer.cell;
  finding.sequence = observer.sequence;
  const bool passed = finding.kind == FindingKind::pass;
  if (passed) {
    const Duration response = notes.answer.time - notes.demand.time;
    finding.response = {std::max(response - effect_doubt(observer, notes), Duration{}),
                        notes.answer.time - notes.earliest};
    finding.same_sample = notes.same_sample;
  }
  if (finding.kind == FindingKind::withdrawn || finding.reason == FindingReason::owed)
    finding.held = notes.lapse - notes.demand.time;
  if (observer.feedback)
    return;
  finding.cause = cause_of(observer, notes);
  if (observer.step > 0) {
    finding.cell = observers_.sequences[*observer.sequence].openers[notes.opener].cells[observer.step];
    finding.previous_step = compiled_.matrix().sequences[*observer.sequence].steps[observer.step - 1].index;
  }
  if (!passed && finding.kind != FindingKind::masked) {
    const auto first = readings_.begin() + notes.first_reading;
    finding.readings.assign(first, first + notes.readings);
  }
}

void FindingBuilder::report(std::uint32_t index, const Event& event, const Moment& now) {
  using Role = ObserverNet::Role;
  const ObserverNet& observer = observers_.list[index];
  const Notes& notes = notes_[index];
  const bool at_mark = event.at_mark && notes.marked;
  const bool late = event.type == Event::Type::late;
  const bool passed = event.kind == FindingKind::pass;
  const Moment& marked_or_now = at_mark ? notes.mark : now;
  const Moment& when = passed ? notes.answer : marked_or_now;

  Finding finding;
  finding.kind = event.kind;
  finding.matrix = &compiled_.matrix();
  finding.time = when.time;
  finding.position = when.position;
  finding.cause = observer.cause;
  finding.effect = observer.effect;
  finding.observer = observer.user;
  finding.note = event.note;
  finding.within = observer.within;
  finding.tolerance = observer.tolerance;
  finding.reason = observer.role == Role::permissive ? FindingReason::no_permissive : event.reason;
  finding.proves = event.type == Event::Type::proves && !observer.feedback;
  finding.log_ended = !passed && marked(observers_.ended);
  Duration began = finding.time;

  if (observer.role == Role::link) {
    describe_demand(observer, notes, finding);
    began = at_mark && !late ? began : notes.demand.time;
    if (late)
      finding.came = now.time;
  } else if (event.kind == FindingKind::early || event.kind == FindingKind::out_of_order) {
    const Awaited& awaited = awaited_[index];
    finding.cause = awaited.cause;
    finding.sequence = awaited.sequence;
    finding.previous_step = awaited.previous_step;
    finding.same_sample = awaited.same_sample;
  } else if (notes.marked && (observer.role == Role::bypass || observer.role == Role::user)) {
    finding.duration = now.time - notes.mark.time;
  }
  if (finding.kind == FindingKind::unknown)
    finding.doubted = failure_behind(observer.role, at_mark);
  if (finding.kind == FindingKind::unknown && finding.effect) {
    const Duration reach = finding.demand ? observer.memory : observer.within;
    name_suspects(finding, compiled_.grid(), observers_.resolution, values_,
                  finding.demand.value_or(finding.time) - reach - observer.tolerance);
  }
  sink_.observed({finding, index, began, late});
}

void FindingBuilder::list_addresses(Prefetcher& prefetcher) const {
  for (const ObserverNet& observer : observers_.list) {
    if (observer.role != ObserverNet::Role::link || !observer.cause)
      continue;
    const Voice& voice = voices_[observer.part];
    const Notes& notes = notes_[voice.observer];
    const std::array<const void*, 2> coarse = game_.addresses_of(observer.coarse);
    const auto add = [&](const std::vector<TagId>& tags, const void* own) {
      for (const TagId tag : tags) {
        for (const void* address : std::initializer_list<const void*>{
                 coarse[1], &voice, &notes, &notes.answer, &observer, &observer.coarse, own})
          prefetcher.add(tag, address);
      }
    };
    add(cause_tags_[*observer.cause], readings_.data() + notes.first_reading);
    add(effect_tags_[*observer.effect], &notes.earliest);
  }
}

void FindingBuilder::take_over(std::uint32_t observer, const FindingBuilder& other,
                               std::uint32_t others_observer) {
  const Matrix& matrix = compiled_.matrix();
  const Matrix& old = other.compiled_.matrix();
  const auto renumber = [](std::optional<std::uint32_t> id, const auto& from, const auto& to) {
    for (std::uint32_t i = 0; id && i < to.size(); ++i) {
      if (fold_case(to[i].name) == fold_case(from[*id].name))
        return std::optional(i);
    }
    return std::optional<std::uint32_t>();
  };
  const Awaited& awaited = other.awaited_[others_observer];
  awaited_[observer] = {renumber(awaited.cause, old.causes, matrix.causes),
                        renumber(awaited.sequence, old.sequences, matrix.sequences),
                        renumber(awaited.previous_step, old.effects, matrix.effects), awaited.same_sample};

  const Notes& before = other.notes_[others_observer];
  Notes& notes = notes_[observer];
  const std::uint32_t first_reading = notes.first_reading;
  notes = before;
  notes.first_reading = first_reading;
  if (!has_cause(observers_.list[observer]))
    return;
  // The same logic may name its tags in another order.
  name_readings(cause_of(observers_.list[observer], notes), notes);
  for (Reading& reading : readings_of(notes)) {
    for (const Reading& kept : std::span(other.readings_).subspan(before.first_reading, before.readings)) {
      if (fold_case(old.tags[kept.tag].name) == fold_case(matrix.tags[reading.tag].name))
        reading.value = kept.value;
    }
  }
}

}  // namespace tripcheck
