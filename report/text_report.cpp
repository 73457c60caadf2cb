#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"
#include "report/likely_fault.hpp"
#include "report/outcome.hpp"
#include "report/paint.hpp"
#include "report/record/record_content.hpp"
#include "report/shortfalls.hpp"

namespace tripcheck {
namespace {

constexpr std::size_t most_unknowns_shown = 10;
constexpr std::size_t most_bypasses_shown = 10;
constexpr std::size_t most_spells_shown = 10;
constexpr std::size_t most_table_rows = 40;
constexpr std::size_t most_untried_rows = 5;
constexpr std::string_view where_the_rest_is = "-o findings.csv or -o report.json lists every finding";

using TextRow = std::vector<std::string>;

/// How much of its deadline an effect has used; above all of it if it ever missed.
double deadline_used(const ResponseRow& row) {
  return row.missed > 0 ? 1e9 + static_cast<double>(row.missed)
                        : static_cast<double>(row.passes.longest.count()) /
                              static_cast<double>(std::max<std::int64_t>(row.within.count(), 1));
}

/// Adds the count, the fastest, the mean, the slowest and the deadline to a row.
TextRow time_cells(TextRow row, const Responses& passes, Duration within) {
  row.push_back(std::to_string(passes.count));
  for (const Duration time : {passes.shortest, mean_response(passes), passes.longest})
    row.push_back(passes.count == 0 ? "-" : describe_duration(time));
  row.push_back(describe_duration(within));
  return row;
}

std::string delay_cell(ResponseRange delay) {
  if (delay.most == Duration{})
    return "-";
  if (delay.least == delay.most)
    return describe_duration(delay.most);
  return fmt::format("{} to {}", describe_duration(delay.least), describe_duration(delay.most));
}

class TextReport : TerminalText {
 public:
  TextReport(const Outcome& outcome, const Repeats& repeats, bool colour)
      : TerminalText(colour),
        outcome_(outcome),
        summary_(outcome.summary),
        matrix_(outcome.scope.matrix),
        repeats_(repeats) {}

  std::string write() {
    line(summary_.headline, ink_of(summary_.verdict));
    std::optional<RecordContent> record;
    if (outcome_.facts.record) {
      record = record_content(matrix_, summary_, outcome_.facts);
      text_ += '\n' + record_text_head(*record);
    }
    likely_faults();
    overview();
    sentences("Warnings", summary_.warnings);
    failures();
    not_shown();
    blind_times();
    bypasses();
    responses();
    travel_times();
    unproven_cells();
    sentences("Also needed for --require all", need_sentences(summary_.needs));
    if (record)
      text_ += record_text_tables(*record, colour_);  // A terminal should still show the verdict.
    return std::move(text_);
  }

 private:
  /// Columns from `first_number` on are set to the right.
  void table(const std::vector<TextRow>& rows, std::size_t first_number = SIZE_MAX) {
    std::vector<std::size_t> widths(rows[0].size());
    for (const TextRow& row : rows) {
      for (std::size_t i = 0; i < row.size(); ++i)
        widths[i] = std::max(widths[i], display_width(printable(row[i])));
    }
    for (const TextRow& row : rows) {
      std::string text;
      for (std::size_t i = 0; i < row.size(); ++i) {
        const std::string pad(widths[i] - display_width(printable(row[i])), ' ');
        text += "  " + (i >= first_number ? pad + row[i] : row[i] + pad);
      }
      line(text.erase(text.find_last_not_of(' ') + 1));
    }
  }

  std::string matrix_phrase() const {
    std::vector<std::string> parts;
    if (!matrix_.title.empty())
      parts.push_back(matrix_.title);
    if (!matrix_.revision.empty())
      parts.push_back("revision " + matrix_.revision);
    return parts.empty() ? matrix_.file : fmt::format("{} ({})", fmt::join(parts, ", "), matrix_.file);
  }

  std::string coverage_phrase() const {
    const Coverage& coverage = summary_.coverage;
    std::string text = fmt::format("{} of {} proven", coverage.proven, coverage.cells);
    for (const auto& [count, status] : {std::pair{coverage.failed, CellStatus::failed},
                                        {coverage.inconclusive, CellStatus::inconclusive},
                                        {coverage.never_demanded, CellStatus::never_demanded}}) {
      if (count > 0)
        text += fmt::format(", {} {}", count, name_of(status));
    }
    return text;
  }

  void likely_faults() {
    const auto& likely = outcome_.facts.likely;
    if (!likely || likely->faults.empty())
      return;
    heading(likely->headline);
    for (std::size_t i = 0; i < likely->faults.size(); ++i)
      line(fmt::format("{:>3}. {}", i + 1, likely->faults[i].message));
  }

  void overview() {
    const Timeline& timeline = outcome_.timeline;
    std::vector<TextRow> rows{{"Matrix", matrix_phrase()}};
    if (!timeline.logs.empty())
      rows.push_back({"Log", timeline.logs[0] == "-" && timeline.logs.size() == 1
                                 ? "standard input"
                                 : join_words(timeline.logs, "and", 4)});
    rows.push_back({"Span", fmt::format("{}, from {} to {}", describe_duration(outcome_.facts.span),
                                        timeline.when({}), timeline.when(outcome_.facts.span))});
    rows.push_back({"Tolerance", describe_duration(matrix_.tolerance)});
    if (!outcome_.scope.selection.names.empty())
      rows.push_back({"Only", join_words(outcome_.scope.selection.names)});
    rows.push_back({"Cells", coverage_phrase()});
    rows.push_back({"Findings", count_phrase(summary_.counts)});
    line("");
    table(rows);
  }

  void sentences(std::string_view title, const std::vector<std::string>& said) {
    if (!said.empty())
      heading(title);
    for (const std::string& sentence : said)
      line("  " + sentence);
  }

  /// Shows up to `most` groups, and says how many of the `total` findings that leaves out.
  void groups(Repeats::Sort sort, std::size_t most, std::uint64_t total, std::string_view noun) {
    std::size_t number = 0;
    for (const Repeat* group : repeats_.groups(sort)) {
      if (number++ == most)
        break;
      if (number > 1)
        line("");
      line(fmt::format("{:>3}. {}", number, group->title), ink_of(group->kind));
      for (const std::string& sentence : repeats_.describe(*group))
        line("     " + sentence);
      total -= group->count;
    }
    if (total > 0) {
      line("");
      line(fmt::format("  {} left out here; {}.", count_of(total, noun), where_the_rest_is));
    }
  }

  std::uint64_t count(FindingKind kind) const { return summary_.counts[static_cast<std::size_t>(kind)]; }

  void failures() {
    if (summary_.failures == 0)
      return;
    heading("Failures");
    groups(Repeats::Sort::failures, SIZE_MAX, summary_.failures, "more failure");
  }

  void not_shown() {
    sentences("Not shown", summary_.not_shown);
    if (count(FindingKind::unknown) == 0)
      return;
    heading("Could not be judged");
    groups(Repeats::Sort::unknowns, most_unknowns_shown, count(FindingKind::unknown), "more event");
  }

  std::string spell_time(const Spell& spell) const {
    const double share =
        std::chrono::duration<double>(spell.time) / std::max(outcome_.facts.span, Duration(1));
    return fmt::format("{} ({:.0f}% of the span){}", describe_duration(spell.time), 100 * share,
                       spell.lasts ? ", and still at the end" : "");
  }

  void spells(const std::vector<Spell>& all) {
    std::vector<TextRow> rows;
    for (const Spell& spell : std::span(all).first(std::min(all.size(), most_spells_shown))) {
      if (spell.bypass.empty())
        rows.push_back({spell.is_cause ? "cause" : "effect", spell.name, spell_time(spell)});
      else
        rows.push_back({spell.name, fmt::format("{} was on for {}", spell.bypass, spell_time(spell))});
    }
    if (!rows.empty())
      table(rows);
    if (rows.size() < all.size())
      line(fmt::format("  These are the {} longest of {}; -o report.html shows all.", rows.size(),
                       all.size()));
  }

  void blind_times() {
    if (!summary_.blind.empty())
      heading("Blind time");
    spells(summary_.blind);
  }

  void bypasses() {
    if (!summary_.bypasses_on.empty())
      heading("Time under bypass");
    spells(summary_.bypasses_on);
    if (count(FindingKind::bypassed) == 0)
      return;
    heading("Bypasses");
    groups(Repeats::Sort::bypasses, most_bypasses_shown, count(FindingKind::bypassed),
           "more bypassed demand");
  }

  void responses() {
    std::vector<ResponseRow> shown = summary_.responses;
    if (shown.empty())
      return;
    heading("Response times");
    if (shown.size() > most_table_rows) {
      std::stable_sort(shown.begin(), shown.end(), [](const ResponseRow& a, const ResponseRow& b) {
        return deadline_used(a) > deadline_used(b);
      });
      shown.resize(most_table_rows);
    }
    const bool any_delay =
        std::ranges::any_of(shown, [](const ResponseRow& row) { return row.delay.most > Duration{}; });
    std::vector<TextRow> rows{{"Effect", "In time", "Fastest", "Mean", "Slowest", "Deadline"}};
    if (any_delay)
      rows[0].emplace_back("After delay");
    if (std::ranges::any_of(shown, [](const ResponseRow& row) { return row.missed > 0; }))
      rows[0].emplace_back("Missed");
    for (const ResponseRow& row : shown) {
      TextRow& cells =
          rows.emplace_back(time_cells({matrix_.effects[row.effect].name}, row.passes, row.within));
      if (any_delay)
        cells.push_back(delay_cell(row.delay));
      if (row.missed > 0)
        cells.push_back(std::to_string(row.missed));
    }
    table(rows, 1);
    if (shown.size() < summary_.responses.size()) {
      line(fmt::format("  These are the {} of {} nearest to their deadlines; -o report.html shows all.",
                       shown.size(), summary_.responses.size()));
    }
  }

  void travel_times() {
    if (summary_.travel.empty())
      return;
    heading("Travel times");
    std::vector<TextRow> rows{
        {"Effect", "Confirmed by", "In time", "Fastest", "Mean", "Slowest", "Deadline", "Missed"}};
    for (const TravelRow& row :
         std::span(summary_.travel).first(std::min(summary_.travel.size(), most_table_rows))) {
      rows.push_back(time_cells({matrix_.effects[row.effect].name, row.feedback}, row.passes, row.within));
      rows.back().push_back(std::to_string(row.missed));
    }
    table(rows, 2);
    if (summary_.travel.size() > most_table_rows)
      line(fmt::format("  {} left out here; -o report.html shows all.",
                       count_of(summary_.travel.size() - most_table_rows, "more row")));
  }

  void unproven_cells() {
    std::set<std::string> remedies;
    std::map<std::pair<CauseId, std::string>, std::vector<EffectId>> effects;
    std::vector<bool> demanded(matrix_.causes.size());
    for (CellId id = 0; id < outcome_.cells.size(); ++id) {
      const CellTally& cell = outcome_.cells[id];
      const auto [cause, effect] = outcome_.scope.grid.cells[id];
      if (cell.status != CellStatus::never_demanded)
        demanded[cause] = true;
      if (!outcome_.scope.selection.cells[id] || cell.status == CellStatus::proven)
        continue;
      const bool tried = cell.status == CellStatus::inconclusive;
      effects[{cause, tried ? why_unproven(cell) : std::string(name_of(cell.status))}].push_back(effect);
      if (tried)
        remedies.emplace(how_to_prove(cell));
    }
    if (effects.empty())
      return;
    heading("Cells not yet proven");
    std::vector<TextRow> rows;
    std::size_t left_out = 0;
    // A FAT in parts leaves most causes untried, and they must not crowd out the ones that were tried.
    std::vector<std::string> untried;
    for (const auto& [key, ids] : effects) {
      if (!demanded[key.first])
        untried.push_back(matrix_.causes[key.first].name);
    }
    const bool in_one_line = untried.size() > most_untried_rows;
    for (const auto& [key, ids] : effects) {
      if (in_one_line && !demanded[key.first])
        continue;
      if (rows.size() == most_table_rows) {
        left_out += ids.size();
        continue;
      }
      std::vector<std::string> names;
      for (const EffectId id : ids)
        names.push_back(matrix_.effects[id].name);
      rows.push_back({matrix_.causes[key.first].name, key.second + ": " + join_words(names, "and", 8)});
    }
    if (!rows.empty())
      table(rows);
    if (in_one_line) {
      line(fmt::format("  {} were never demanded: {}.", count_of(untried.size(), "cause"),
                       join_words(untried, "and", most_table_rows)));
    }
    if (left_out > 0)
      line(fmt::format("  {} left out here; -o report.html shows all.", count_of(left_out, "more cell")));
    sentences("To prove them", {remedies.begin(), remedies.end()});
  }

  const Outcome& outcome_;
  const Summary& summary_;
  const Matrix& matrix_;
  const Repeats& repeats_;
};

}  // namespace

std::string text_report(const Outcome& outcome, const Repeats& repeats, bool colour) {
  return TextReport(outcome, repeats, colour).write();
}

}  // namespace tripcheck
