#include "matrix/nets/link_observer.hpp"

namespace tripcheck {

void add_link_observer(const Matrix& matrix, const LinkSignal& link, const LinkEnd& end, Hearing hearing,
                       Assembly& assembly) {
  Observers& made = assembly.made();
  const petri::PlaceId never = assembly.constant(false).on;
  ObserverNet observer = link.observer;
  observer.first_part = static_cast<petri::PartId>(made.net.parts().size());
  observer.tolerance = end.tolerance;
  observer.memory = link.lag.rise_time + link.lag.fall_time;
  observer.blur = link.lag.stages * link.scope.tolerance;
  observer.slack = made.resolution.own_clock ? link.scope.worst.step : link.scope.tolerance;

  // A dropout between two samples starts the link's timers again.
  const Duration restart = link.glimpsed ? link.lag.rise_time : Duration{};
  const Duration deadline = observer.within + end.tolerance;
  const bool has_doubt = link.certain != link.as_logged || restart > Duration{};
  const bool may_drop_out = link.glimpsed && !end.unreset;
  // The link of a latched later step lasts by itself.
  const bool stays_owed = end.unreset && observer.step == 0;

  Kit kit(assembly, link.name, link.subject);
  kit.input("link.on", "link.off", link.as_logged).input("effect.on", "effect.off", end.effect);
  kit.input("certain.on", "certain.off", link.certain).place("fresh", end.fresh).place("ended", made.ended);
  kit.place("watched", link.watched.value_or(never));
  kit.time("within", observer.within).time("tolerance", end.tolerance).time("blur", observer.blur);
  kit.time("outlast", may_drop_out ? end.tolerance + deadline + restart : end.tolerance);
  if (has_doubt)
    kit.time("patience", deadline + restart).count("lone_latch", link.lone_latch ? 1 : 0);
  if (stays_owed) {
    const Duration filter = matrix.input_filter.value_or(observer.within);
    kit.place("unreset", *end.unreset).time("filter", filter + end.tolerance + restart);
  }
  if (has_doubt || stays_owed)
    kit.aside("heard", hearing.hears.value_or(never));

  if (has_doubt)
    kit.add("simple.doubt");
  if (stays_owed)
    kit.add("simple.owed");
  kit.add("simple.withdrawal");
  kit.add("simple.onset");
  if (may_drop_out)
    kit.add("simple.dropout");
  kit.add("simple.hold");
  if (end.crowd) {
    kit.aside("crowd", *end.crowd).aside("joined", link.joined.value_or(never));
    kit.aside("slack", end.slack).add("simple.company");
  }
  if (hearing.tells)
    kit.aside("tell", *hearing.tells).add("simple.witness");
  observer.coarse = assembly.place(kit.add("simple.credit"), "coarse");
  observer.part = kit.add("simple");
  made.list.push_back(observer);
}

}  // namespace tripcheck
