#include "matrix/nets/effect_observers.hpp"
#include "matrix/nets/observers.hpp"
#include "matrix/nets/user_observers.hpp"

namespace tripcheck {
namespace {

ObserverNet compose_bypass(const Cause& cause, CauseId id, Assembly& assembly, SignalComposer& signals) {
  const SignalComposer::Entered entered(signals, signals.scope_of_cause(id));
  const PartKey subject = PartKey() << "bypass" << cause.name;
  Assembly::Instance bypass = assembly.instance("bypass");
  bypass.input("cause", signals.unbypassed_cause(id, Trust::as_logged));
  bypass.input("unless", signals.expression(*cause.unless, Trust::as_logged, cause.name));
  const petri::PartId part = bypass.place("ended", assembly.made().ended).about(subject).make(cause.name);
  return {.role = ObserverNet::Role::bypass,
          .part = part,
          .identity = subject.value(),
          .cause = id,
          .first_part = part,
          .tolerance = signals.scope_of_cause(id).tolerance};
}

/// The meters of a cause stand by the first observer that reads it. The game is quickest where the nets
/// that watch a place are neighbours.
class CauseMeters {
 public:
  CauseMeters(const Matrix& matrix, Assembly& assembly, SignalComposer& signals)
      : matrix_(matrix),
        assembly_(assembly),
        signals_(signals),
        lags_(matrix),
        placed_(matrix.causes.size()) {}

  void place(CauseId id) {
    if (placed_[id])
      return;
    placed_[id] = true;
    petri::PlaceId watched = assembly_.constant(false).on;
    if (signals_.recall(id) != Recall::none)
      watched = signals_.watched(id, lags_.of(id).rise_time + lags_.of(id).fall_time);
    add_signal_meters(assembly_, matrix_.causes[id].name, signals_.cause(id, Trust::as_logged), watched, true,
                      id);
  }

 private:
  const Matrix& matrix_;
  Assembly& assembly_;
  SignalComposer& signals_;
  CauseLags lags_;
  std::vector<bool> placed_;
};

}  // namespace

Observers compose(const Matrix& matrix, const Grid& grid, const Bank& bank) {
  return compose(matrix, grid, bank, Resolution::usual(matrix));
}

Observers compose(const Matrix& matrix, const Grid& grid, const Bank& bank, Resolution resolution) {
  Observers made;
  made.resolution = std::move(resolution);
  constexpr std::size_t usual_transitions_of_a_mark = 100;
  made.net.reserve(usual_transitions_of_a_mark * grid.marks.size());
  Assembly assembly(made, bank);
  SignalComposer signals(matrix, assembly, made.probes);

  for (CauseId id = 0; id < matrix.causes.size(); ++id) {
    made.causes.push_back(signals.cause(id, Trust::as_logged));
    if (matrix.causes[id].unless)
      made.list.push_back(compose_bypass(matrix.causes[id], id, assembly, signals));
  }
  const auto links = compose_links(matrix, grid, assembly, signals, made.sequences);
  Hearings hearings(matrix, grid, assembly);
  CauseMeters cause_meters(matrix, assembly, signals);
  for (EffectId id = 0; id < matrix.effects.size(); ++id) {
    made.effects.push_back(signals.effect(id));
    add_effect_observers(matrix, id, links[id], assembly, signals, hearings);
    for (const std::uint32_t mark : grid.into[id])
      cause_meters.place(grid.marks[mark].cause);
  }
  add_bypass_meters(matrix, grid, assembly, signals);
  for (std::uint32_t index = 0; index < matrix.observers.size(); ++index)
    made.list.push_back(compose_user_observer(matrix, index, assembly, signals, made.ended));
  hearings.finish(signals);
  signals.add_readbacks();

  made.frozen = petri::freeze(made.net);
  return made;
}

}  // namespace tripcheck
