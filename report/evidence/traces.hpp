#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "base/time.hpp"

namespace tripcheck {

/// Tags, causes and effects in one numbering.
using SignalId = std::uint32_t;

/// A signal has this value from this time to its next point. NaN is unknown.
struct TracePoint {
  Duration time{};
  double value = 0;
};

/// The value of a stretch whose changes were let go. A diagram says so, and draws no line that was not seen.
constexpr double omitted_value = -std::numeric_limits<double>::infinity();

/// What one timing diagram draws.
struct DiagramWindow {
  Duration from{};
  Duration to{};
  std::vector<SignalId> signals;
  bool failure = false;  ///< Its points are the last to go.
};

/// The history of every signal in bounded memory. Whether a stretch matters is known only when a finding
/// comes, so all is kept until a quarter of the budget has come in, and then only what a diagram draws or may
/// yet draw.
class Traces {
 public:
  Traces(std::size_t signals, std::size_t budget) : points_(signals), budget_(budget), limit_(budget / 4) {}

  /// In order of time.
  void add(SignalId signal, Duration time, double value) {
    std::vector<TracePoint>& trace = points_[signal];
    trace.push_back({time, std::isfinite(value) ? value : std::numeric_limits<double>::quiet_NaN()});
    // Hundreds of signals grow side by side, which is more than the processor follows by itself.
    __builtin_prefetch(trace.data() + std::min(trace.size() + 4, trace.capacity()), 1);
    ++size_;
  }
  const std::vector<TracePoint>& of(SignalId signal) const { return points_[signal]; }
  std::size_t signals() const { return points_.size(); }

  bool full() const { return size_ > limit_; }
  /// Lets go of what lies before `recent` and in no window. If that leaves over half of the budget, the
  /// busiest signals lose more.
  void prune(const std::vector<const DiagramWindow*>& windows, Duration recent);

 private:
  void keep_drawn(const std::vector<const DiagramWindow*>& windows, Duration since, Duration recent);
  void keep_fair_shares(const std::vector<const DiagramWindow*>& windows, Duration recent);

  std::vector<std::vector<TracePoint>> points_;
  std::size_t budget_;
  std::size_t limit_;
  std::size_t size_ = 0;
  Duration pruned_until_ = Duration::min();
};

}  // namespace tripcheck
