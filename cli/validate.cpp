#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>
#include <thread>

#include "base/text.hpp"
#include "cli/heap.hpp"
#include "cli/history_options.hpp"
#include "cli/log_facts.hpp"
#include "cli/matrix_options.hpp"
#include "cli/report_options.hpp"
#include "fat/diagnosis/quick_diagnosis.hpp"
#include "matrix/logged_causes.hpp"
#include "report/batch.hpp"
#include "report/finding_stream.hpp"

namespace tripcheck::cli {
namespace {

/// And quickly.
bool can_be_read_again(const std::vector<std::string>& logs) {
  constexpr std::uintmax_t most_bytes = 32 * mebibyte;
  std::uintmax_t bytes = 0;
  for (const std::string& log : logs) {
    std::error_code error;
    if (log == "-" || !std::filesystem::is_regular_file(log, error))
      return false;
    bytes += std::filesystem::file_size(log, error);
  }
  return bytes <= most_bytes;
}

class Validate final : public Command {
 public:
  void declare(Options& options) override {
    matrix_.declare(options);
    options.arguments("LOG", logs_, "Logs or captures, which together are one run; - is standard input");
    report_.declare(options);
    report_.declare_requirement(options);
    report_.declare_diagnosis(options);
    options.flag("--explain", explain_, "Show the net firings behind each failure");
    options.flag("--each", each_, "Judge each log as a run of its own; {} in -o stands for its name");
    options.option("--jobs", "N", jobs_, 1, 256, "How many logs --each judges at once (default: one a core)");
    history_.declare(options);
    history_.declare_date(options);
    history_.declare_simulated(options);
    log_.declare(options);
  }

  int run() override {
    history_.check({report_.output().path()});
    std::optional<QuickHeap> heap(std::in_place);
    const CompiledMatrix compiled(load_for_logs(matrix_, logs_, log_.settings()).matrix, report_.templates());
    const Selection selection = select(compiled.matrix(), compiled.grid(), report_.only());
    heap.reset();
    if (history_.given() && !logged_causes(compiled.matrix()).empty())
      design_ = matrix_.load();
    return each_ ? judge_each(compiled, selection) : judge_together(compiled, selection);
  }

 private:
  std::vector<std::string> inputs() const {
    std::vector<std::string> paths = logs_;
    paths.insert(paths.end(), {matrix_.path(), log_.map_path(), history_.path()});
    return paths;
  }

  RunFacts judge(const CompiledMatrix& compiled, const Selection& selection,
                 const std::vector<std::string>& logs, const LogSettings& reading, Report& report) const {
    const std::vector<std::string> names = input_names(logs);
    const auto kept = history_.whole_run(history_.intent("validate", join_words(names)), names);
    FindingFanOut both;
    if (kept) {
      kept->add_revision(compiled.matrix(), design_ ? *design_ : compiled.matrix());
      both.add(*kept);
      both.add(report);
    }
    Player player(compiled, kept ? static_cast<FindingSink&>(both) : report,
                  {&selection, report.signals(), explain_});
    RunFacts facts = play_logs(logs, log_, reading, compiled.matrix(), player);
    facts.require = report_.requirement();
    if (kept)
      tell(kept->add(facts.inputs, facts.span, report.summary(facts).verdict));
    if (report.tally().failures() > 0 && report_.shows_likely_faults() && can_be_read_again(logs))
      facts.likely = std::make_shared<LikelyFaults>(likely_faults(compiled, logs, reading));
    return facts;
  }

  /// The logs are read a second time, so that a run with no failure pays nothing for this.
  LikelyFaults likely_faults(const CompiledMatrix& compiled, const std::vector<std::string>& logs,
                             LogSettings reading) const {
    reading.warn = [](const std::string& /*told_already*/) {};
    reading.hash = false;
    const KeptLog log =
        keep_logs(logs, log_.without_notes(), reading, compiled, most_changes_for_quick_diagnosis);
    return quick_diagnosis({compiled.matrix()}, log, {report_.only(), report_.templates()});
  }

  int judge_together(const CompiledMatrix& compiled, const Selection& selection) {
    report_.output().protect(inputs());
    OutputFile file(report_.output().path());
    ReportSettings settings = report_.settings(file);
    settings.logs = input_names(logs_);
    LogSettings reading = log_.settings();
    reading.hash = shows_checksums(settings.format) || history_.given();
    Report report(compiled, selection, settings);
    return report_.finish(report, judge(compiled, selection, logs_, reading, report), file);
  }

  int judge_each(const CompiledMatrix& compiled, const Selection& selection) {
    Batch batch{logs_};
    batch.report_paths = report_paths_for(report_.output().path(), logs_, inputs());
    report_.output().protect(inputs());
    OutputFile file(batch.report_paths.empty() ? report_.output().path() : "");
    batch.settings = report_.settings(file);
    batch.threads = static_cast<unsigned>(jobs_.value_or(std::thread::hardware_concurrency()));
    if (history_.given())
      batch.threads = 1;  // Logs that share a date count in the order in which they are added.
    LogSettings reading = log_.settings();
    reading.hash = shows_checksums(batch.settings.format) || history_.given();
    reading.progress = nullptr;
    batch.judge = [&](const std::string& log, Report& report) {
      return judge(compiled, selection, {log}, reading, report);
    };
    batch.tell_error = tell;
    if (isatty(STDERR_FILENO) != 0)
      batch.progress = [this](std::size_t done) { show_progress(done); };
    const int exit_code = judge_batch(compiled, selection, batch, file);
    file.commit();
    return exit_code;
  }

  /// The cursor goes back to the start of the line, so that whatever comes next writes over it.
  void show_progress(std::size_t done) const {
    fmt::print(stderr, "\x1b[K{}\r",
               done == logs_.size() ? "" : fmt::format("{} of {} logs", done, logs_.size()));
  }

  MatrixOptions matrix_;
  std::vector<std::string> logs_;
  ReportOptions report_;
  LogOptions log_;
  HistoryOptions history_;
  std::optional<Matrix> design_;  ///< As it was written, if the logs made us judge another.
  bool explain_ = false;
  bool each_ = false;
  std::optional<std::int64_t> jobs_;
};

const Registration<Validate> validate_command(
    "validate", "Judge recorded logs or captures against a matrix",
    {"tripcheck validate furnace.cem fat.csv", "tripcheck validate furnace.cem fat.csv -o report.html",
     "tripcheck validate furnace.cem fat.csv --only 'PSHH-*' --tolerance 250ms",
     "tripcheck validate furnace.cem bus.pcap --map map.yaml --format json",
     "tripcheck validate furnace.cem logs/*.csv --each -o 'report-{}.html'"});

}  // namespace
}  // namespace tripcheck::cli
