#include "player/engine/tag_values.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "matrix/formula.hpp"

namespace tripcheck {
namespace {

bool meets_limit(double value, Comparison comparison, double limit) {
  // A bit for each of below, equal and above: no branch for the processor to guess.
  constexpr std::array<unsigned, 6> accepted{0b100, 0b110, 0b001, 0b011, 0b010, 0b101};
  const unsigned side = static_cast<unsigned>(value >= limit) + static_cast<unsigned>(value > limit);
  return (accepted[static_cast<std::size_t>(comparison)] >> side & 1U) != 0;
}

/// A status word may be logged signed or unsigned. A fraction is no status word.
std::optional<bool> status_bit(double value, unsigned bit) {
  if (value != std::floor(value) || value < -0x1p63 || value >= 0x1p64)
    return std::nullopt;
  const auto word = value < 0 ? static_cast<std::uint64_t>(static_cast<std::int64_t>(value))
                              : static_cast<std::uint64_t>(value);
  return bit < 64 && (word >> bit & 1U) != 0;
}

/// The whole numbers of samples that are just shorter and just longer than a rate's time. Samples a second
/// apart show the change over 2 s and over 3 s, and the change over 2.5 s lies between those.
std::array<Duration, 2> sampled_spans(Duration time, Duration step) {
  if (step == Duration{} || time % step == Duration{})
    return {time, time};
  return {time - time % step, time - time % step + step};
}

void put_answer(const Probe& probe, std::optional<bool> answer, petri::Game& game) {
  game.set(probe.signal.on, answer == true ? 1 : 0);
  game.set(probe.signal.off, answer == false ? 1 : 0);
}

/// An analog that is kept for this many samples has stayed.
constexpr int samples_of_a_rest = 3;

}  // namespace

TagValues::TagValues(const Matrix& matrix, const Observers& observers, bool every_change)
    : tags_(matrix.tags.size()),
      resolution_(&observers.resolution),
      tolerance_(matrix.tolerance),
      details_(tags_.size()) {
  std::vector<std::vector<Probe>> by_tag(tags_.size());
  for (const Probe& probe : observers.probes) {
    if (probe.formula) {
      past_.watch(*probe.formula);
      for_each_term(*probe.formula, [&](const Formula& term) {
        for (const Duration span : sampled_spans(term.time, resolution_->tags[term.tag].step)) {
          if (span > Duration{})
            past_.watch(term.tag, span);
        }
      });
      for (const TagId tag : tags_read(*probe.formula))
        by_tag[tag].push_back(probe);
      continue;
    }
    by_tag[probe.tag].push_back(probe);
    if (probe.minus)
      by_tag[*probe.minus].push_back(probe);
  }
  for (TagId tag = 0; tag < tags_.size(); ++tag) {
    tags_[tag].first_probe = static_cast<std::uint32_t>(probes_.size());
    tags_[tag].probe_count = by_tag[tag].size() & 0x7FFFFFFU;
    choose_short_cuts(tags_[tag], by_tag[tag], observers.frozen, every_change);
    probes_.insert(probes_.end(), by_tag[tag].begin(), by_tag[tag].end());
    changed_.push_back(tag);
    const TagResolution& resolution = resolution_->tags[tag];
    tags_[tag].drifts = resolution.accuracy > 0 && std::ranges::any_of(by_tag[tag], &Probe::wary);
    details_[tag].drift =
        Drift(resolution.accuracy, samples_of_a_rest * resolution.step, !matrix.tags[tag].accuracy);
  }
}

void TagValues::choose_short_cuts(State& state, std::span<const Probe> probes, const petri::FrozenNet& net,
                                  bool every_change) {
  const auto needs_more = [](const Probe& probe) {
    return probe.minus || probe.formula || probe.kind == Probe::Kind::bit;
  };
  if (std::any_of(probes.begin(), probes.end(), needs_more))
    return;
  state.is_plain_bit =
      probes.size() == 1 && probes[0].kind == Probe::Kind::compare && probes[0].limit == 0 &&
      (probes[0].comparison == Comparison::equal || probes[0].comparison == Comparison::not_equal);
  state.has_limits_only = !state.is_plain_bit && !every_change;
  if (state.is_plain_bit) {
    const NetSignal zero =
        probes[0].comparison == Comparison::equal ? probes[0].signal : probes[0].signal.negated();
    state.when_zero = {zero.on, net.seats[zero.on]};
    state.when_not_zero = {zero.off, net.seats[zero.off]};
  }
}

void TagValues::take_over(TagId tag, const TagValues& other, TagId others_tag) {
  now_ = other.now_;
  const Drift own = details_[tag].drift;
  details_[tag] = other.details_[others_tag];
  if (own.accuracy() != details_[tag].drift.accuracy())
    details_[tag].drift = own;
  has_edge_doubts_ = has_edge_doubts_ || other.has_edge_doubts_;
  tags_[tag].value = other[others_tag];
  tags_[tag].since = other.tags_[others_tag].since;
  tags_[tag].ever_known = other.ever_known(others_tag);
  count_as_changed(tag);
}

void TagValues::count_as_changed(TagId tag) {
  if (!tags_[tag].changed)
    changed_.push_back(tag);
  tags_[tag].changed = true;
}

/// Before the tag takes `value`.
void TagValues::note_change(TagId tag, double value) {
  State& state = tags_[tag];
  Detail& detail = details_[tag];
  if (polled_) {
    const Duration gap = std::max(now_ - *polled_, Duration{});
    note_edge(tag, resolution_->own_clock ? gap : std::max(gap, tolerance_));
  }
  if (std::isnan(state.value)) {
    detail.unknown_until = now_;
    if (state.ever_known)
      detail.drift.returned();
    state.ever_known = state.ever_known || !std::isnan(value);
  } else if (state.drifts && !detail.has_moved) {
    detail.has_moved = true;
    detail.before = state.value;
    detail.before_since = state.since;
  }
}

void TagValues::note_edge(TagId tag, Duration doubt) {
  Detail& detail = details_[tag];
  detail.edge_doubt = detail.edge_time == now_ ? std::max(detail.edge_doubt, doubt) : doubt;
  detail.edge_time = now_;
  has_edge_doubts_ = true;
}

std::optional<Duration> TagValues::edge_doubt(std::span<const TagId> tags, Duration since) const {
  std::optional<Duration> most;
  for (const TagId tag : tags) {
    if (details_[tag].edge_time >= since)
      most = std::max(most, std::optional(details_[tag].edge_doubt));
  }
  return most;
}

std::optional<double> TagValues::value_near_limit(TagId tag, Duration since) const {
  const Detail& detail = details_[tag];
  return detail.is_near || detail.near_until >= since ? std::optional(detail.nearest) : std::nullopt;
}

bool TagValues::was_unknown(TagId tag, Duration since) const {
  const Duration until = details_[tag].unknown_until;
  return std::isnan(tags_[tag].value) || (until > Duration{} && until >= since);
}

Range TagValues::range_of(const Formula& formula) const { return range_of(formula, Doubt::none); }

Range TagValues::range_of(const Formula& formula, Doubt doubt) const {
  return formula_range(formula, [&](TagId tag, Duration ago) {
    const Drift& drift = details_[tag].drift;
    const auto at = [&](Duration span) {
      return span == Duration{} ? tags_[tag].value : past_.value(tag, span);
    };
    if (doubt == Doubt::none)
      return range_around(at(ago));
    const double error = doubt == Doubt::motion ? drift.error() : std::min(drift.error(), drift.accuracy());
    const auto [shorter, longer] = sampled_spans(ago, resolution_->tags[tag].step);
    const Range first = range_around(at(shorter), error);
    const Range second = range_around(at(longer), error);
    return Range{std::min(first.low, second.low), std::max(first.high, second.high)};
  });
}

std::optional<bool> TagValues::formula_answer(const Probe& probe) const {
  const auto with = [&](Doubt doubt) {
    return compare_range(range_of(*probe.formula, doubt), probe.comparison, probe.limit);
  };
  if (!probe.wary)
    return with(Doubt::none);
  // The doubt about a value's motion grows with its pace, so it would hide every rate that the samples show.
  if (longest_rate(*probe.formula) > Duration{} && with(Doubt::accuracy) == true)
    return true;
  return with(Doubt::motion);
}

std::optional<bool> TagValues::answer(const Probe& probe) const {
  if (probe.formula)
    return formula_answer(probe);
  const double value = probe.minus ? (*this)[probe.tag] - (*this)[*probe.minus] : (*this)[probe.tag];
  if (probe.kind == Probe::Kind::bad && !is_unread(value))
    return std::isnan(value);
  if (std::isnan(value))
    return std::nullopt;
  if (probe.kind == Probe::Kind::bit)
    return status_bit(value, probe.bit);
  if (!probe.wary)
    return meets_limit(value, probe.comparison, probe.limit);
  const double error =
      details_[probe.tag].drift.error() + (probe.minus ? details_[*probe.minus].drift.error() : 0);
  const bool at_least = meets_limit(value - error, probe.comparison, probe.limit);
  const bool at_most = meets_limit(value + error, probe.comparison, probe.limit);
  return at_least == at_most ? std::optional(at_least) : std::nullopt;
}

void TagValues::follow_rates(Duration now) {
  now_ = now;
  if (!past_.empty()) {
    for (const TagId tag : changed_)
      past_.record(tag, now, tags_[tag].value);
    for (const TagId tag : past_.advance(now))
      count_as_changed(tag);
  }
  if (next_landing_ <= now)
    follow_landings();
}

void TagValues::follow_landings() {
  next_landing_ = Duration::max();
  std::erase_if(landed_, [&](TagId tag) {
    Detail& detail = details_[tag];
    const std::optional<Duration> rest = detail.drift.must_stay();
    if (!rest || detail.has_moved)
      return true;
    if (tags_[tag].since + *rest > now_) {
      next_landing_ = std::min(next_landing_, tags_[tag].since + *rest);
      return false;
    }
    detail.drift.stayed();
    count_as_changed(tag);
    return true;
  });
}

void TagValues::apply(petri::Game& game) {
  for (const TagId tag : changed_) {
    State& state = tags_[tag];
    state.changed = false;
    if (state.is_plain_bit) {
      game.mark(state.when_zero.place, state.when_zero.seat, state.value == 0);
      game.mark(state.when_not_zero.place, state.when_not_zero.seat, std::islessgreater(state.value, 0.0));
      continue;
    }
    if (state.drifts) {
      apply_drifting(tag, game);
    } else {
      for (const Probe& probe : probes_of(tag))
        put_answer(probe, answer(probe), game);
    }
    if (state.has_limits_only)
      find_quiet_range(tag);
  }
  changed_.clear();
}

/// The plain probes go first, because whether the value is exact depends on whether it crossed a limit.
void TagValues::apply_drifting(TagId tag, petri::Game& game) {
  const double value = tags_[tag].value;
  Detail& detail = details_[tag];
  bool crossed = false;
  for (const Probe& probe : probes_of(tag)) {
    if (probe.wary)
      continue;
    const std::optional<bool> now = answer(probe);
    crossed = crossed || (now && game.is_marked(*now ? probe.signal.off : probe.signal.on));
    put_answer(probe, now, game);
  }
  if (std::exchange(detail.has_moved, false) && !std::isnan(value)) {
    const Duration kept = now_ - detail.before_since;
    detail.drift.moved(value - detail.before, kept, crossed);
    // The true value may have been beyond the limit for as long as the logged one was just short of it.
    const Duration step = resolution_->tags[tag].step;
    if (crossed && detail.is_near && detail.drift.error() > 0 && kept > step)
      note_edge(tag, resolution_->own_clock ? kept : kept - step + std::max(step, tolerance_));
  }

  const Probe* near = nullptr;
  for (const Probe& probe : probes_of(tag)) {
    if (!probe.wary)
      continue;
    const std::optional<bool> sure = answer(probe);
    put_answer(probe, sure, game);
    if (!sure && !std::isnan(value) && detail.drift.error() > 0)
      near = &probe;
  }
  note_nearness(tag, near);
}

void TagValues::note_nearness(TagId tag, const Probe* near) {
  const State& state = tags_[tag];
  Detail& detail = details_[tag];
  const bool was_near = std::exchange(detail.is_near, near != nullptr);
  if (was_near)
    detail.near_until = now_;
  if (near == nullptr)
    return;
  const bool stands_alone = !near->minus && !near->formula;
  if (!was_near || !stands_alone ||
      std::abs(state.value - near->limit) <= std::abs(detail.nearest - near->limit))
    detail.nearest = state.value;
  if (const std::optional<Duration> rest = detail.drift.must_stay()) {
    if (std::find(landed_.begin(), landed_.end(), tag) == landed_.end())
      landed_.push_back(tag);
    next_landing_ = std::min(next_landing_, std::max(state.since + *rest, now_ + Duration(1)));
  }
}

/// The values at which any change of the probe's one tag matters.
Range TagValues::band_of(const Probe& probe) const {
  const double reach = probe.wary ? Drift::reach * details_[probe.tag].drift.accuracy() : 0;
  return {probe.limit - reach, probe.limit + reach};
}

void TagValues::find_quiet_range(TagId tag) {
  State& state = tags_[tag];
  // A value that is near a limit only by its pace must be looked at again when it next moves.
  state.high = std::isnan(state.value) || details_[tag].is_near ? 0 : std::numeric_limits<double>::infinity();
  state.low = -state.high;
  for (const Probe& probe : probes_of(tag)) {
    if (probe.kind != Probe::Kind::compare)
      continue;
    const Range band = band_of(probe);
    if (band.low <= state.value)
      state.low = std::max(state.low, band.high);
    if (band.high >= state.value)
      state.high = std::min(state.high, band.low);
  }
}

}  // namespace tripcheck
