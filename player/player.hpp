#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "matrix/nets/bank.hpp"
#include "matrix/selection.hpp"
#include "petri/memory/rules.hpp"
#include "player/finding.hpp"
#include "player/prefetch_hint.hpp"
#include "player/sample.hpp"

namespace tripcheck {

struct Observers;

/// A matrix with its observer nets, composed and frozen. Any number of players may share one, on any threads.
class CompiledMatrix {
 public:
  /// The nets hold the matrix's tolerance, so override that first. `template_folders` hold users' own
  /// templates. Throws InputError.
  explicit CompiledMatrix(Matrix matrix, const std::vector<std::string>& template_folders = {});
  /// With other built-in templates, which is for testing the tests of the bank.
  CompiledMatrix(Bank bank, Matrix matrix);
  CompiledMatrix(const CompiledMatrix&) = delete;
  CompiledMatrix& operator=(const CompiledMatrix&) = delete;
  ~CompiledMatrix();

  const Matrix& matrix() const { return *matrix_; }
  const Grid& grid() const { return *grid_; }
  /// For a log that nothing is known about. They are composed when they are first asked for.
  const Observers& observers() const;

  /// What a caller needs of the net. To play it without explaining, its frozen form is enough.
  enum class Transitions : std::uint8_t { kept, only_frozen };

  /// The same matrix, with the observers for a source that sees this much. It must not outlive this one.
  std::shared_ptr<const CompiledMatrix> sampled_as(const Sampling& sampling,
                                                   Transitions transitions = Transitions::kept) const;

 private:
  struct Source;
  CompiledMatrix(const Source& source, Observers observers);

  std::unique_ptr<Source> source_;  ///< Null in one that sampled_as() made.
  const Matrix* matrix_;
  const Grid* grid_;
  std::unique_ptr<const Observers> observers_;  ///< Null in one that it did not.
};

/// The table to give to a source of samples. Its ids are the indices of Matrix::tags.
TagTable tag_table(const Matrix& matrix);

struct PlayerOptions {
  const Selection* selection = nullptr;  ///< Findings outside it are left out.
  SignalSink* signals = nullptr;
  bool explain = false;  ///< Fill Finding::firings. It is slower.
  petri::MemoryRules memory;
};

/// Plays samples through the observers, and turns the firings of their reporting transitions into findings.
/// Files, captures, the live bus and the test runner all use it, so a live run and its replay agree.
/// Its arguments must outlive it.
class Player final : public SampleSink, public PrefetchHint {
 public:
  Player(const CompiledMatrix& compiled, FindingSink& sink, PlayerOptions options = {});
  ~Player() override;

  void start(const Origin& origin) override;
  void advance(Duration time, LogPosition position) override;
  void sample(TagId tag, double value) override;
  void samples(std::span<const Sample> row) override;
  void timed_samples(std::span<const TimedSample> rows) override;
  void finish() override;
  void expect(TagId tag) override;
  void set_sampling(const Sampling& sampling) override;
  void changed_since(Duration time) override;

  const Origin& origin() const;
  /// The time last given to advance().
  Duration now() const;
  /// No timer or deadline runs out before this. One fires once advance() is given a time past its end.
  std::optional<Duration> next_deadline() const;
  /// The selected tags that have never had a known value.
  std::vector<TagId> missing_tags() const;
  /// As petri::Game's.
  std::uint64_t steps_repeated() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace tripcheck
