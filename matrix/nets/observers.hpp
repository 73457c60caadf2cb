#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "matrix/grid.hpp"
#include "matrix/nets/bank.hpp"
#include "matrix/nets/resolution.hpp"
#include "petri/frozen_net.hpp"

// A matrix as one net, with what a player needs to feed it and to read its firings.
namespace tripcheck {

/// A three-valued signal: true, false, or unknown while neither place is marked.
struct NetSignal {
  petri::PlaceId on = 0;
  petri::PlaceId off = 0;

  NetSignal negated() const { return {off, on}; }
  bool operator==(const NetSignal&) const = default;
};

/// A question about the tags' present values, whose answer the player puts into the net.
struct Probe {
  enum class Kind : std::uint8_t { compare, bit, bad };

  Kind kind = Kind::compare;
  Comparison comparison = Comparison::not_equal;
  std::uint8_t bit = 0;
  TagId tag = 0;
  std::optional<TagId> minus;
  double limit = 0;
  NetSignal signal;
  std::shared_ptr<const Formula> formula;  ///< As in Expr: a comparison measures this, if it is set.
  /// It is unknown where a drifting value is within its accuracy of the limit.
  bool wary = false;
};

/// A part of the net whose firings become findings.
struct ObserverNet {
  enum class Role : std::uint8_t { link, watch, rise, fall, bypass, user, permissive };

  Role role = Role::link;
  petri::PartId part = 0;
  /// The same in every revision that has this link, effect, bypass or observer, whatever its logic.
  std::uint64_t identity = 0;
  std::optional<CauseId> cause;  ///< Not for a later step, which goes by the cause that opened its sequence.
  std::optional<EffectId> effect;
  std::optional<CellId> cell;
  std::optional<std::uint32_t> user;  ///< Index into Matrix::observers.
  std::optional<SequenceId> sequence;
  std::uint32_t step = 0;
  Duration within{};
  petri::PlaceId crowded = 0;  ///< Not used.

  /// The nets that are fused on to `part` stand just before it, from this one.
  petri::PartId first_part = 0;
  Duration tolerance{};
  // For a link.
  std::optional<std::uint32_t> feedback;  ///< Index into Effect::confirmations, if it leads to that.
  Duration delay{};                       ///< Its `after`.
  Duration memory{};                      ///< The time of its timers, one after another.
  Duration blur{};                        ///< See simple.onset.
  Duration slack{};                       ///< How far an edge may be off, unless the source says.
  petri::PlaceId coarse = 0;              ///< See simple.credit.
};

/// A part of the net that measures, and makes no finding.
struct MeterNet {
  /// As Measurement::Kind.
  enum class Kind : std::uint8_t {
    cause_blind,
    effect_blind,
    bypass_on,
    cause_active,
    effect_active,
    channel_decided,
    bypass_acted,
    latch_held,
    reset_acted,
  };

  Kind kind = Kind::cause_blind;
  petri::PartId part = 0;
  std::uint32_t index = 0;
};

struct SequenceNet {
  struct Opener {
    CauseId cause = 0;
    petri::PlaceId opened = 0;
    std::vector<CellId> cells;  ///< By step.
  };

  struct Step {
    NetSignal demand;
    petri::PlaceId together = 0;  ///< Marked if it rose at one instant with the step before.
  };

  std::vector<Opener> openers;
  std::vector<Step> steps;
};

struct Observers {
  petri::Net net;
  petri::FrozenNet frozen;
  /// For each part, a hash of its template, its arguments and all that it listens to. Parts with the same
  /// key behave the same, also in two revisions of a matrix.
  std::vector<std::uint64_t> keys;

  std::vector<Probe> probes;
  std::vector<ObserverNet> list;
  std::vector<NetSignal> causes;
  std::vector<NetSignal> effects;
  std::vector<SequenceNet> sequences;
  petri::PlaceId ended = 0;  ///< To be marked when the run is over.
  std::vector<MeterNet> meters;
  Resolution resolution;
};

/// Makes instances of the bank's templates and fuses them. Throws InputError for an `observer` statement
/// that does not fit its template.
Observers compose(const Matrix& matrix, const Grid& grid, const Bank& bank);
Observers compose(const Matrix& matrix, const Grid& grid, const Bank& bank, Resolution resolution);

}  // namespace tripcheck
