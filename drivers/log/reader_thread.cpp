#include "drivers/log/reader_thread.hpp"

#include <array>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "player/prefetch_hint.hpp"

namespace tripcheck::logs {
namespace {

/// Large enough that the threads seldom meet, and small enough to stay in the cache that they share.
constexpr std::size_t batch_size = 8 * 1024;

// In place of a file, for a row that stands for another call.
constexpr std::uint32_t looked_file = -1;  ///< changed_since().
constexpr std::uint32_t timed_file = -2;   ///< timed_samples(), with their count for its line.

struct Batch {
  struct Row {
    Duration time{};
    LogPosition position;
    std::size_t first_sample = 0;
  };

  std::vector<Row> rows;
  std::vector<Sample> samples;
  std::vector<TimedSample> timed;
  std::function<void()> then;  ///< Any other call, which comes after the rows.
  bool last = false;
};

void replay(const Batch& batch, SampleSink& sink) {
  std::size_t played = 0;
  auto* const prefetch = dynamic_cast<PrefetchHint*>(&sink);
  const auto play_until = [&](std::size_t end) {
    // Rows with many samples are those of analogs, which seldom reach an observer.
    if (prefetch != nullptr && end - played <= PrefetchHint::lead &&
        end + PrefetchHint::lead <= batch.samples.size()) {
      for (std::size_t at = played; at < end; ++at)
        prefetch->expect(batch.samples[at + PrefetchHint::lead].tag);
    }
    if (end == played + 1)
      sink.sample(batch.samples[played].tag, batch.samples[played].value);
    else if (end > played)
      sink.samples(std::span(batch.samples).subspan(played, end - played));
    played = end;
  };
  std::span<const TimedSample> timed = batch.timed;
  for (const Batch::Row& row : batch.rows) {
    play_until(row.first_sample);
    if (row.position.file == looked_file) {
      sink.changed_since(row.time);
    } else if (row.position.file == timed_file) {
      sink.timed_samples(timed.first(row.position.line));
      timed = timed.subspan(row.position.line);
    } else {
      sink.advance(row.time, row.position);
    }
  }
  play_until(batch.samples.size());
  if (batch.then)
    batch.then();
}

/// A ring of batches: the reader fills one while the caller's thread replays those before it.
class CallQueue final : public SampleSink {
 public:
  struct Cancelled {};

  explicit CallQueue(SampleSink& sink) : sink_(sink) {}

  // On the reader's thread.
  void start(const Origin& origin) override {
    post([this, origin] { sink_.start(origin); });
  }
  void advance(Duration time, LogPosition position) override {
    if (filling_.rows.size() >= batch_size || filling_.samples.size() >= 2 * batch_size) [[unlikely]]
      post(nullptr);
    Batch::Row& row = filling_.rows.emplace_back();
    row.time = time;
    row.position = position;
    row.first_sample = filling_.samples.size();
  }
  void sample(TagId tag, double value) override {
    Sample& sample = filling_.samples.emplace_back();
    sample.tag = tag;
    sample.value = value;
  }
  void samples(std::span<const Sample> many) override {
    filling_.samples.insert(filling_.samples.end(), many.begin(), many.end());
  }
  void timed_samples(std::span<const TimedSample> rows) override {
    if (filling_.timed.size() + rows.size() > batch_size)
      post(nullptr);
    filling_.rows.push_back({{}, {timed_file, rows.size()}, filling_.samples.size()});
    filling_.timed.insert(filling_.timed.end(), rows.begin(), rows.end());
  }
  void set_sampling(const Sampling& sampling) override {
    post([this, sampling] { sink_.set_sampling(sampling); });
  }
  void changed_since(Duration time) override {
    filling_.rows.push_back({time, {looked_file}, filling_.samples.size()});
  }
  void finish() override {
    post([this] { sink_.finish(); });
  }

  void post(std::function<void()> then, bool last = false) {
    filling_.then = std::move(then);
    filling_.last = last;
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return cancelled_ || posted_ - replayed_ < ring_.size(); });
    if (cancelled_ && !last)
      throw Cancelled{};
    if (cancelled_)
      return;
    std::swap(filling_, ring_[posted_++ % ring_.size()]);
    lock.unlock();
    changed_.notify_one();
    filling_.rows.clear();
    filling_.samples.clear();
    filling_.timed.clear();
  }

  // On the caller's thread.
  void replay_all() {
    for (bool last = false; !last;) {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, [this] { return replayed_ < posted_; });
      const Batch& batch = ring_[replayed_ % ring_.size()];
      lock.unlock();
      replay(batch, sink_);
      last = batch.last;
      lock.lock();
      ++replayed_;
      lock.unlock();
      changed_.notify_one();
    }
  }

  void cancel() {
    const std::scoped_lock lock(mutex_);
    cancelled_ = true;
    changed_.notify_one();
  }

 private:
  SampleSink& sink_;
  Batch filling_;
  std::mutex mutex_;
  std::condition_variable changed_;
  /// An event log is played 65,536 rows at a time. With room for those, both threads stay busy.
  std::array<Batch, 8> ring_;
  std::size_t posted_ = 0;
  std::size_t replayed_ = 0;
  bool cancelled_ = false;
};

}  // namespace

void read_on_second_thread(SampleSink& sink, const LogSettings& settings,
                           const std::function<void(SampleSink&, const LogSettings&)>& read) {
  CallQueue calls(sink);
  LogSettings queued = settings;
  if (settings.warn)
    queued.warn = [&](const std::string& warning) {
      calls.post([&settings, warning] { settings.warn(warning); });
    };
  if (settings.progress)
    queued.progress = [&](std::uint64_t done, std::uint64_t total) {
      calls.post([&settings, done, total] { settings.progress(done, total); });
    };

  std::exception_ptr failure;
  std::jthread reader;
  try {
    reader = std::jthread([&] {
      try {
        read(calls, queued);
      } catch (...) {
        failure = std::current_exception();
      }
      calls.post(nullptr, true);
    });
  } catch (const std::system_error&) {
    // No thread is to be had, as under a tight limit on memory.
    return read(sink, settings);
  }
  try {
    calls.replay_all();
  } catch (...) {
    calls.cancel();
    throw;
  }
  reader.join();
  if (failure)
    std::rethrow_exception(failure);
}

}  // namespace tripcheck::logs
