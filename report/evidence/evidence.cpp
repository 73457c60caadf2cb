#include "report/evidence/evidence.hpp"

#include <algorithm>

#include "report/finding_line.hpp"

namespace tripcheck {
namespace {

struct EvidenceLimits {
  std::size_t firsts;
  std::size_t repeats;
  std::size_t points;
};

/// A live page is fetched again and again, so it holds less.
constexpr EvidenceLimits limits_for(Keep keep) {
  return keep == Keep::first ? EvidenceLimits{5000, 2500, 500'000} : EvidenceLimits{500, 100, 100'000};
}

constexpr std::size_t most_bypasses = 1000;

double level_of(std::optional<bool> active) { return !active ? unknown_value : *active ? 1 : 0; }

}  // namespace

Evidence::Evidence(const ReportScope& scope, std::vector<std::string> logs, Keep keep)
    : matrix_(&scope.matrix),
      timeline_{{}, std::move(logs)},
      keep_(keep),
      subjects_(scope),
      exhibited_(subjects_.size() * (finding_kind_count + 1)),
      shelves_{{{limits_for(keep).firsts, keep},
                {limits_for(keep).repeats, keep},
                {limits_for(keep).firsts, keep},
                {limits_for(keep).repeats, keep}}},
      framing_(scope),
      traces_(framing_.signals(), limits_for(keep).points),
      values_(framing_.signals(), unknown_value),
      trips_(scope, keep),
      bypasses_(most_bypasses, keep),
      gaps_(scope.selection.tags, keep) {}

Listing<Exhibit>& Evidence::shelf_for(const Finding& finding) {
  bool repeat = true;
  if (finding.matrix == matrix_) {
    const std::size_t kind = finding.proves ? finding_kind_count : static_cast<std::size_t>(finding.kind);
    auto seen = exhibited_[kind * subjects_.size() + subjects_.of(finding)];
    repeat = seen;
    seen = true;
  }
  return shelves_[(is_failure(finding.kind) ? 0 : 2) + (repeat ? 1 : 0)];
}

Exhibit Evidence::exhibit_of(const Finding& finding) const {
  Exhibit exhibit{finding.serial, finding_json(finding, timeline_)};
  exhibit.json.shrink_to_fit();
  if (finding.matrix == matrix_)
    exhibit.window = framing_.frame(finding, traces_, exhibit.signals_left_out);
  return exhibit;
}

void Evidence::found(const Finding& finding) {
  ++findings_;
  if (Listing<Exhibit>& shelf = shelf_for(finding); shelf.has_room())
    shelf.add(exhibit_of(finding));
  if (finding.kind == FindingKind::bypassed && finding.cause && !finding.shadow) {
    bypasses_.add({finding.matrix->causes[*finding.cause].name, finding.time,
                   finding.duration.value_or(Duration{}), finding.log_ended});
  }
}

void Evidence::came_late(const Finding& missed) {
  for (Listing<Exhibit>& shelf : shelves_) {
    std::deque<Exhibit>& items = shelf.items();
    const auto found = std::partition_point(items.begin(), items.end(),
                                            [&](const Exhibit& item) { return item.serial < missed.serial; });
    if (found != items.end() && found->serial == missed.serial)
      *found = exhibit_of(missed);
  }
}

void Evidence::tag_changed(Duration time, TagId tag, double wire_value) {
  gaps_.tag_changed(time, tag, wire_value);
  record(tag, time, wire_value);
}

void Evidence::cause_changed(Duration time, CauseId cause, std::optional<bool> active) {
  trips_.cause_changed(time, cause, active);
  record(framing_.of_cause(cause), time, level_of(active));
}

void Evidence::effect_changed(Duration time, EffectId effect, std::optional<bool> active) {
  record(framing_.of_effect(effect), time, level_of(active));
}

void Evidence::record(SignalId signal, Duration time, double value) {
  values_[signal] = value;
  traces_.add(signal, time, value);
  if (traces_.full())
    prune(time - framing_.reach());
}

void Evidence::inherit(const Evidence& earlier) {
  timeline_ = earlier.timeline_;
  findings_ = earlier.findings_;
  bypasses_ = earlier.bypasses_;
  shelves_ = earlier.shelves_;
  for (Listing<Exhibit>& shelf : shelves_) {
    for (Exhibit& exhibit : shelf.items())
      exhibit.window.signals.clear();
  }
}

void Evidence::trim() { prune(Duration::max()); }

void Evidence::prune(Duration recent) {
  std::vector<const DiagramWindow*> windows;
  for (const Listing<Exhibit>& shelf : shelves_) {
    for (const Exhibit& exhibit : shelf.items())
      windows.push_back(&exhibit.window);
  }
  traces_.prune(windows, recent);
}

std::vector<const Exhibit*> Evidence::exhibits() const {
  std::vector<const Exhibit*> all;
  for (const Listing<Exhibit>& shelf : shelves_) {
    for (const Exhibit& exhibit : shelf.items())
      all.push_back(&exhibit);
  }
  std::sort(all.begin(), all.end(), [](const Exhibit* a, const Exhibit* b) { return a->serial < b->serial; });
  return all;
}

std::uint64_t Evidence::findings_left_out() const {
  std::uint64_t left_out = findings_;
  for (const Listing<Exhibit>& shelf : shelves_)
    left_out -= shelf.items().size();
  return left_out;
}

}  // namespace tripcheck
