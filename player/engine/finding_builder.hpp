#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "matrix/nets/observers.hpp"
#include "petri/game.hpp"
#include "player/engine/prefetcher.hpp"
#include "player/engine/tag_values.hpp"
#include "player/player.hpp"

namespace tripcheck {

/// A finding on its way from one observer.
struct Observation {
  Finding& finding;  ///< Without its serial.
  std::uint32_t observer = 0;
  Duration began{};   ///< When the demand, rise, fall or bypass that it judges began.
  bool late = false;  ///< It repeats the observer's last `missed`, with `came`.
};

class ObservationSink {
 public:
  virtual ~ObservationSink() = default;
  virtual void observed(const Observation& observation) = 0;
  virtual void measured(const Measurement& /*measurement*/) {}
};

/// Writes labelled firings down as findings. It decides nothing: the transition gives the kind, and the
/// builder adds the times, log lines and names. It also measures the range of each response, and tells the
/// net whether that lies within the deadline.
class FindingBuilder {
 public:
  /// When and where a firing happens.
  struct Moment {
    Duration time{};
    LogPosition position;
  };

  FindingBuilder(const CompiledMatrix& compiled, petri::Game& game, const TagValues& values,
                 ObservationSink& sink);

  /// A transition with no label is passed over.
  void fired(petri::TransitionId transition, petri::PartId part, const Moment& now);
  /// Continues the notes that `other` keeps on an observer with the same key.
  void take_over(std::uint32_t observer, const FindingBuilder& other, std::uint32_t others_observer);
  /// What judging each link touches, under the tags of its cause and its effect.
  void list_addresses(Prefetcher& prefetcher) const;

 private:
  /// What a label asks for.
  struct Event {
    enum class Type : std::uint8_t {
      none,
      finding,
      demand,
      mark,
      late,
      blur,
      rest,
      lapse,
      proves,
      unproven,
      begins,
      ends,
      shown
    };

    Type type = Type::none;
    FindingKind kind = FindingKind::unknown;
    bool at_mark = false;
    std::string_view note;
    FindingReason reason = FindingReason::none;
  };

  static constexpr std::uint32_t no_observer = -1;

  /// For a part: its observer or its meter, and where its template's events start, less its first transition.
  struct Voice {
    std::uint32_t observer = no_observer;
    std::uint32_t event_offset = 0;
  };

  struct alignas(64) Notes {
    Moment demand;
    Moment mark;  ///< For a link, also when its effect was missed.
    std::uint32_t opener = 0;
    bool marked = false;
    std::uint32_t first_reading = 0;
    std::uint32_t readings = 0;

    Moment answer;        ///< Of a pass that waits for its credit.
    Duration earliest{};  ///< That the demand can have begun.
    Duration lapse{};     ///< When the link ceased to be true.
    Duration withdrawn = Duration::min();
    Duration blurred{};  ///< Since when the link may have been true, if it `is_blurred`.
    bool is_blurred = true;
    bool is_coarse = false;  ///< As the net has it.
    bool same_sample = false;
  };

  /// What a rise was ahead of.
  struct Awaited {
    std::optional<CauseId> cause;
    std::optional<SequenceId> sequence;
    std::optional<EffectId> previous_step;
    bool same_sample = false;
  };

  static Event event_of(const petri::Template::Transition& transition);
  bool marked(petri::PlaceId place) const { return game_.is_marked(place); }
  std::uint32_t opener_of(SequenceId sequence) const;
  CauseId cause_of(const ObserverNet& observer, const Notes& notes) const;
  std::span<Reading> readings_of(const Notes& notes) {
    return {readings_.data() + notes.first_reading, notes.readings};
  }
  void make_room_for_readings(const ObserverNet& observer, Notes& notes);
  void name_readings(CauseId cause, Notes& notes);
  void give_voice(petri::PartId part, std::uint32_t owner,
                  std::map<const petri::Template*, std::uint32_t>& first_events);
  std::span<const TagId> start_tags(const ObserverNet& observer, const Notes& notes) const;
  Duration effect_doubt(const ObserverNet& observer, const Notes& notes) const;
  void note_answer(const ObserverNet& observer, Notes& notes, const Moment& now);
  void note_demand(const ObserverNet& observer, Notes& notes, const Moment& now);
  Awaited awaited_by(EffectId effect) const;
  void describe_demand(const ObserverNet& observer, const Notes& notes, Finding& finding) const;
  void report(std::uint32_t index, const Event& event, const Moment& now);

  const CompiledMatrix& compiled_;
  const Observers& observers_;
  petri::Game& game_;
  const TagValues& values_;
  ObservationSink& sink_;
  std::vector<Event> events_;
  std::vector<Voice> voices_;
  std::vector<std::vector<TagId>> cause_tags_;
  std::vector<std::vector<TagId>> effect_tags_;
  std::vector<Reading> readings_;  ///< Of each link's cause, at its last demand.
  std::vector<Notes> notes_;
  std::vector<Awaited> awaited_;
  std::vector<std::uint32_t> last_openers_;  ///< By sequence: where opener_of() looks first.
};

}  // namespace tripcheck
