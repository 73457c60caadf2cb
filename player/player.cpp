#include "player/player.hpp"

#include <cassert>
#include <mutex>

#include "player/engine/engine.hpp"

namespace tripcheck {

/// Which nets a run needs is known only when its source has spoken, and composing is most of the work for a
/// short log. So none are made ahead, and the last few are kept for the next run.
struct CompiledMatrix::Source {
  Source(Bank templates, Matrix read)
      : bank(std::move(templates)), matrix(std::move(read)), grid(make_grid(matrix)) {}

  std::shared_ptr<const CompiledMatrix> composed_for(Resolution resolution, Transitions transitions) {
    constexpr std::size_t most_kept = 4;
    const std::lock_guard lock(mutex);
    if (usual && usual->observers().resolution == resolution)
      return usual;
    for (const auto& one : kept) {
      const bool has_enough =
          transitions == Transitions::only_frozen || !one->observers().net.transitions().empty();
      if (has_enough && one->observers().resolution == resolution)
        return one;
    }
    if (kept.size() == most_kept)
      kept.erase(kept.begin());
    Observers observers = compose(matrix, grid, bank, std::move(resolution));
    if (transitions == Transitions::only_frozen)
      observers.net.drop_transitions();
    return kept.emplace_back(new CompiledMatrix(*this, std::move(observers)));
  }

  const Bank bank;
  const Matrix matrix;
  const Grid grid;
  std::mutex mutex;
  std::once_flag has_usual;
  std::shared_ptr<const CompiledMatrix> usual;
  std::vector<std::shared_ptr<const CompiledMatrix>> kept;
};

CompiledMatrix::CompiledMatrix(Matrix matrix, const std::vector<std::string>& template_folders)
    : CompiledMatrix(load_bank(template_folders), std::move(matrix)) {}

CompiledMatrix::CompiledMatrix(Bank bank, Matrix matrix)
    : source_(std::make_unique<Source>(std::move(bank), std::move(matrix))),
      matrix_(&source_->matrix),
      grid_(&source_->grid) {
  // Only composing finds an `observer` statement that does not fit its template.
  if (!matrix_->observers.empty())
    observers();
}

CompiledMatrix::CompiledMatrix(const Source& source, Observers observers)
    : matrix_(&source.matrix),
      grid_(&source.grid),
      observers_(std::make_unique<const Observers>(std::move(observers))) {}

CompiledMatrix::~CompiledMatrix() = default;

const Observers& CompiledMatrix::observers() const {
  if (observers_)
    return *observers_;
  std::call_once(source_->has_usual, [&] {
    std::shared_ptr<const CompiledMatrix> made =
        source_->composed_for(Resolution::usual(*matrix_), Transitions::kept);
    const std::lock_guard lock(source_->mutex);
    source_->usual = std::move(made);
  });
  return source_->usual->observers();
}

std::shared_ptr<const CompiledMatrix> CompiledMatrix::sampled_as(const Sampling& sampling,
                                                                 Transitions transitions) const {
  assert(source_);
  Resolution resolution{.own_clock = sampling.own_clock};
  resolution.tags.reserve(matrix_->tags.size());
  for (TagId tag = 0; tag < matrix_->tags.size(); ++tag) {
    const TagSampling& seen = sampling.of(tag);
    resolution.tags.push_back(
        resolution_of(*matrix_, matrix_->tags[tag], seen.period, seen.stamp, seen.last_digit, seen.forced));
  }
  return source_->composed_for(std::move(resolution), transitions);
}

TagTable tag_table(const Matrix& matrix) {
  TagTable table;
  for (const Tag& tag : matrix.tags) {
    const bool boolean = tag.kind != Tag::Kind::analog;
    table.add({tag.name, boolean, boolean ? std::optional(tag.active_low ? 1.0 : 0.0) : tag.normal});
  }
  return table;
}

class Player::State final : public ObservationSink {
 public:
  State(const CompiledMatrix& compiled, FindingSink& findings, PlayerOptions options)
      : sink(findings), compiled_(compiled), options_(options) {}

  Engine& engine() {
    if (!engine_) [[unlikely]]
      prepare({});
    return *engine_;
  }

  void prepare(const Sampling& sampling) {
    engine_.reset();
    using Transitions = CompiledMatrix::Transitions;
    sampled_ =
        compiled_.sampled_as(sampling, options_.explain ? Transitions::kept : Transitions::only_frozen);
    engine_.emplace(*sampled_, *this, options_);
    missed_serials_.assign(sampled_->observers().list.size(), 0);
  }

  void measured(const Measurement& measurement) override { sink.measured(measurement); }

  void observed(const Observation& observation) override {
    Finding& finding = observation.finding;
    if (observation.late) {
      finding.serial = missed_serials_[observation.observer];
      sink.came_late(finding);
      return;
    }
    finding.serial = count_++;
    if (finding.kind == FindingKind::missed)
      missed_serials_[observation.observer] = finding.serial;
    sink.found(finding);
  }

  FindingSink& sink;
  Origin origin;
  bool has_samples = false;

 private:
  const CompiledMatrix& compiled_;
  PlayerOptions options_;
  std::shared_ptr<const CompiledMatrix> sampled_;
  std::optional<Engine> engine_;
  std::uint64_t count_ = 0;
  std::vector<std::uint64_t> missed_serials_;
};

Player::Player(const CompiledMatrix& compiled, FindingSink& sink, PlayerOptions options)
    : state_(std::make_unique<State>(compiled, sink, options)) {}

Player::~Player() = default;

void Player::start(const Origin& origin) {
  state_->origin = origin;
  state_->sink.started(origin);
}

void Player::advance(Duration time, LogPosition position) {
  state_->has_samples = true;
  state_->engine().advance(time, position);
}

void Player::sample(TagId tag, double value) { state_->engine().sample(tag, value); }

void Player::samples(std::span<const Sample> row) {
  Engine& engine = state_->engine();
  for (const Sample& one : row)
    engine.sample(one.tag, one.value);
}

void Player::timed_samples(std::span<const TimedSample> rows) {
  state_->has_samples = state_->has_samples || !rows.empty();
  state_->engine().timed_samples(rows);
}

void Player::finish() { state_->engine().finish(); }

void Player::expect(TagId tag) { state_->engine().expect(tag); }

void Player::set_sampling(const Sampling& sampling) {
  if (!state_->has_samples)
    state_->prepare(sampling);
}

void Player::changed_since(Duration time) { state_->engine().changed_since(time); }

const Origin& Player::origin() const { return state_->origin; }

Duration Player::now() const { return state_->engine().now(); }

std::optional<Duration> Player::next_deadline() const { return state_->engine().next_deadline(); }

std::uint64_t Player::steps_repeated() const { return state_->engine().steps_repeated(); }

std::vector<TagId> Player::missing_tags() const { return state_->engine().missing_tags(); }

}  // namespace tripcheck
