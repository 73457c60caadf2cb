#include "drivers/log/order/playback.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <utility>

#include "drivers/log/clock/clock.hpp"
#include "drivers/log/common/cell_text.hpp"
#include "player/unread.hpp"

namespace tripcheck::logs {

namespace {

/// A capture knows its polls, which stand where no period is stated or detected.
Sampling with_capture(Sampling sampling, const Sampling& capture, bool is_alone) {
  for (TagId tag = 0; tag < sampling.tags.size(); ++tag) {
    if (!sampling.tags[tag].period)
      sampling.tags[tag].period = capture.of(tag).period;
  }
  sampling.own_clock = capture.own_clock && is_alone;
  return sampling;
}

}  // namespace

Playback::Playback(SampleSink& sink, const TagTable& tags, const LogSettings& settings,
                   std::vector<std::string> names)
    : sink_(sink),
      tags_(tags),
      settings_(settings),
      names_(std::move(names)),
      follows_loggers_(settings.max_gap || names_.size() > 1),
      loggers_(names_.size()) {}

void Playback::start(const Origin& base, Duration first, LogPosition position) {
  Frame frame;
  if (frame_)
    frame = frame_(base, first);
  for (TagId tag = 0; !frame_ && settings_.initial_healthy && tag < tags_.size(); ++tag) {
    if (const std::optional<double> healthy = tags_[tag].healthy; healthy && tags_[tag].boolean)
      frame.before.push_back({tag, *healthy});
  }
  span_ = frame.span;
  if (span_.until && *span_.until < first)
    throw usage_error(
        fmt::format("--until is before the log's first row, at {}", format_timestamp(base, first)));
  first_ = span_.since.value_or(first - frame.lead_in);
  now_ = std::min(first, first_);
  position_ = position;
  levels_.resize(frame.spreads_stamps ? tags_.size() : 0);
  is_plain_ = !follows_loggers_ && !span_.since && !span_.until && !frame.spreads_stamps;
  started_ = true;

  if (frame.sampling)
    sink_.set_sampling(stated_sampling_ ? with_capture(*frame.sampling, *stated_sampling_, names_.size() == 1)
                                        : *frame.sampling);
  sink_.start(shifted(base, first_));
  if (first_ != first)
    sink_.advance({}, position);
  else
    advance(first, position);
  for (const Sample& sample : frame.before)
    sink_.sample(sample.tag, sample.value);
  if (first_ != first)
    advance(first, position);
}

void Playback::timed_samples(std::span<TimedSample> rows) {
  assert(is_plain_ && !rows.empty());
  now_ = rows.back().time;
  position_ = rows.back().position();
  for (TimedSample& row : rows)
    row.time -= first_;
  sink_.timed_samples(rows);
}

void Playback::advance_with_care(Duration time, LogPosition position) {
  if (follows_loggers_)
    follow_loggers(time, position.file);
  now_ = time;
  position_ = position;
  move_sink(time);
}

/// Rows before the span all count at its first instant, where each tag keeps its last value.
void Playback::move_sink(Duration time) {
  past_end_ = span_.until && time > *span_.until;
  if (past_end_)
    return;
  sink_time_ = std::max(sink_time_, time - first_);
  sink_.advance(sink_time_, position_);
}

void Playback::sample_with_care(TagId tag, double value) {
  if (follows_loggers_)
    note_giver(tag);
  give(tag, value);
}

void Playback::give(TagId tag, double value) {
  if (past_end_)
    return;
  // Of several values at one instant only the last counts, and a level within one stamp still happened.
  if (tag < levels_.size() && !is_same_value(levels_[tag].value, value)) {
    if (levels_[tag].since == sink_time_ && now_ >= first_)
      sink_.advance(++sink_time_, position_);
    levels_[tag] = {value, now_ >= first_ ? sink_time_ : Duration::min()};
  }
  sink_.sample(tag, value);
}

void Playback::changed_since(Duration time) {
  if (!past_end_ && started_)
    sink_.changed_since(std::max(time - first_, Duration{}));
}

void Playback::finish() {
  if (span_.since && now_ < *span_.since)
    throw usage_error(
        fmt::format("--since is {} after the log's last row", describe_duration(*span_.since - now_)));
  if (span_.until) {
    if (follows_loggers_ && now_ < *span_.until)
      follow_loggers(*span_.until, position_.file);
    move_sink(*span_.until);
  }
  sink_.finish();
}

void Playback::follow_loggers(Duration time, std::uint32_t input) {
  // Nothing is known of any part of a silence that has proved too long, so it counts from its start.
  std::erase_if(speaking_, [&](std::uint32_t other) {
    if (!settings_.max_gap || time - loggers_[other].last_heard <= *settings_.max_gap)
      return false;
    now_ = std::min(time, now_ + Duration(1));
    move_sink(now_);
    forget_tags_of(other);
    return true;
  });
  if (!std::exchange(loggers_[input].started, true)) {
    const auto has_ended = [&](std::uint32_t other) {
      return other != nobody && loggers_[other].end.value_or(Duration::max()) <= time;
    };
    for (Givers& givers : givers_)
      givers = has_ended(givers.last) ? Givers{input} : givers;
    std::erase_if(speaking_, has_ended);
  }
  if (settings_.max_gap && std::ranges::find(speaking_, input) == speaking_.end())
    speaking_.push_back(input);
  loggers_[input].last_heard = time;
}

void Playback::note_giver(TagId tag) {
  if (tag >= givers_.size())
    givers_.resize(tags_.size());
  Givers& givers = givers_[tag];
  if (givers.last == position_.file)
    return;
  if (givers.before == position_.file && settings_.warn && !std::exchange(warned_of_overlap_, true))
    settings_.warn(
        diagnostic({names_[position_.file], position_.line}, "warning",
                   fmt::format("{} also gives {} for this stretch of time, so the two were interleaved; "
                               "if they are separate tests, give --each",
                               names_[givers.last], in_quotes(tags_[tag].name))));
  givers = {position_.file, givers.last};
}

void Playback::forget_tags_of(std::uint32_t input) {
  for (TagId tag = 0; tag < tags_.size(); ++tag) {
    const std::uint32_t giver = tag < givers_.size() ? givers_[tag].last : nobody;
    if (giver == input || (giver == nobody && (!follows_loggers_ || settings_.initial_healthy)))
      give(tag, unread_value);
  }
}

}  // namespace tripcheck::logs
