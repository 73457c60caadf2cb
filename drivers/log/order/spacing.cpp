#include "drivers/log/order/spacing.hpp"

#include <algorithm>

namespace tripcheck::logs {

std::optional<Duration> Spacing::steady_step() const {
  constexpr std::size_t fewest_steady_steps = 4;
  if (steps.size() < fewest_steady_steps)
    return std::nullopt;
  std::vector<Duration> sorted = steps;
  const auto middle = sorted.begin() + static_cast<std::ptrdiff_t>((sorted.size() - 1) / 2);
  std::ranges::nth_element(sorted, middle);
  const Duration median = *middle;
  const auto count = [&](auto test) { return static_cast<std::size_t>(std::ranges::count_if(steps, test)); };
  // A few rows at random times are easily within a third of each other.
  const Duration jitter = median / (steps.size() < 30 ? 10 : 3);
  const std::size_t near = count([&](Duration step) { return abs(step - median) <= jitter; });
  const bool mostly_near =
      100 * near >= 85 * steps.size() || (2 * near > steps.size() && 2 * repeats > steps.size());
  if (near < fewest_steady_steps || !mostly_near)
    return std::nullopt;
  const std::size_t early =
      extra_changes + count([&](Duration step) { return step < shortest_step(median); });
  // A row that is lost leaves a whole multiple, and a logger that restarts leaves a long silence. Other steps
  // are the mark of rows that come when something happens.
  const std::size_t astray = count([&](Duration step) {
    const Duration off_grid = std::min(step % median, median - step % median);
    return abs(step - median) > jitter && off_grid > median / 10 && step < 10 * median;
  });
  const bool is_steady = 20 * early <= steps.size() && astray <= 1 + steps.size() / 20;
  return is_steady ? std::optional(median) : std::nullopt;
}

}  // namespace tripcheck::logs
