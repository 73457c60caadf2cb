#include "report/evidence/traces.hpp"

#include <algorithm>

namespace tripcheck {
namespace {

using Trace = std::vector<TracePoint>;

struct Stretch {
  Duration from;
  Duration to;
};

/// By signal, in order of their starts.
std::vector<std::vector<Stretch>> stretches_of(std::vector<const DiagramWindow*> windows,
                                               std::size_t signals) {
  std::ranges::sort(windows, {}, &DiagramWindow::from);
  std::vector<std::vector<Stretch>> stretches(signals);
  for (const DiagramWindow* window : windows) {
    for (const SignalId signal : window->signals)
      stretches[signal].push_back({window->from, window->to});
  }
  return stretches;
}

/// Keeps the points of a trace that it is given, in order. Each run of others becomes one omitted point.
class Sieve {
 public:
  explicit Sieve(Trace& trace) : trace_(trace) {}

  void keep(std::size_t begin, std::size_t end) {
    omit_until(begin);
    if (kept_ == 0 && next_ == 0)
      kept_ = next_ = end;
    for (; next_ < end; ++next_)
      put(trace_[next_]);
  }

  void finish() {
    omit_until(trace_.size());
    // A busy signal fills its room again, but one that has become quiet must not hold on to it.
    const bool has_spare_room = trace_.capacity() > 4 * trace_.size();
    trace_.resize(kept_);
    if (has_spare_room)
      trace_.shrink_to_fit();
  }

 private:
  void omit_until(std::size_t end) {
    if (next_ >= end)
      return;
    put({trace_[next_].time, omitted_value});
    next_ = end;
  }

  void put(TracePoint point) {
    if (point.value != omitted_value || kept_ == 0 || trace_[kept_ - 1].value != omitted_value)
      trace_[kept_++] = point;
  }

  Trace& trace_;
  std::size_t kept_ = 0;
  std::size_t next_ = 0;  ///< The points from here are as they were.
};

/// Keeps the points whose value holds at some time up to `since`, in a stretch, or from `recent` on.
void keep_stretches(Trace& trace, Duration since, const std::vector<Stretch>& stretches, Duration recent) {
  Sieve sieve(trace);
  std::size_t end = 0;
  const auto first_after = [&](Duration time) {
    const auto from = trace.begin() + static_cast<std::ptrdiff_t>(end);
    return static_cast<std::size_t>(std::ranges::upper_bound(from, trace.end(), time, {}, &TracePoint::time) -
                                    trace.begin());
  };
  const auto keep = [&](Stretch stretch) {
    // The point before a stretch gives its first value.
    const std::size_t begin = std::max(first_after(stretch.from), end + 1) - 1;
    end = first_after(stretch.to);
    sieve.keep(begin, end);
  };
  keep({Duration::min(), since});
  for (const Stretch stretch : stretches) {
    if (stretch.from < recent)
      keep(stretch);
  }
  keep({recent, Duration::max()});
  sieve.finish();
}

void keep_both_ends(Trace& trace, std::size_t each) {
  Sieve sieve(trace);
  sieve.keep(0, each);
  sieve.keep(trace.size() - each, trace.size());
  sieve.finish();
}

/// The most points that each trace may have, if all together may have `total`.
std::size_t fair_share(const std::vector<Trace>& traces, std::size_t total) {
  constexpr std::size_t least_share = 8;
  std::vector<std::size_t> sizes;
  sizes.reserve(traces.size());
  for (const Trace& trace : traces)
    sizes.push_back(trace.size());
  std::sort(sizes.begin(), sizes.end());
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    if (const std::size_t share = total / (sizes.size() - i); sizes[i] > share)
      return std::max(share, least_share);
    total -= sizes[i];
  }
  return SIZE_MAX;
}

}  // namespace

void Traces::prune(const std::vector<const DiagramWindow*>& windows, Duration recent) {
  // What the last call kept mostly stays, so it is looked at again only when room is short, and at the end.
  const bool is_last = recent == Duration::max();
  if (!is_last)
    keep_drawn(windows, pruned_until_, recent);
  if (is_last || size_ > budget_ / 2) {
    keep_drawn(windows, Duration::min(), recent);
    keep_fair_shares(windows, recent);
  }
  pruned_until_ = is_last ? Duration::min() : recent;
  limit_ = size_ + std::max(budget_ / 4, size_ / 2);
}

/// All before `since` is kept too.
void Traces::keep_drawn(const std::vector<const DiagramWindow*>& windows, Duration since, Duration recent) {
  std::vector<const DiagramWindow*> open = windows;
  std::erase_if(open, [since](const DiagramWindow* window) { return window->to < since; });
  const std::vector<std::vector<Stretch>> stretches = stretches_of(open, points_.size());
  size_ = 0;
  for (SignalId signal = 0; signal < points_.size(); ++signal) {
    keep_stretches(points_[signal], since, stretches[signal], recent);
    size_ += points_[signal].size();
  }
}

void Traces::keep_fair_shares(const std::vector<const DiagramWindow*>& windows, Duration recent) {
  const std::size_t share = fair_share(points_, budget_ / 2);
  std::vector<const DiagramWindow*> of_failures = windows;
  std::erase_if(of_failures, [](const DiagramWindow* window) { return !window->failure; });
  const std::vector<std::vector<Stretch>> stretches = stretches_of(of_failures, points_.size());
  size_ = 0;
  for (SignalId signal = 0; signal < points_.size(); ++signal) {
    Trace& trace = points_[signal];
    if (trace.size() > share)
      keep_stretches(trace, Duration::min(), stretches[signal], recent);
    if (trace.size() > share)
      keep_both_ends(trace, share / 2);
    size_ += trace.size();
  }
}

}  // namespace tripcheck
