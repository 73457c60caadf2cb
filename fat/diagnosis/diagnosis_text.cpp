#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "fat/diagnosis/diagnosis.hpp"
#include "fat/diagnosis/fault_wording.hpp"
#include "report/paint.hpp"

namespace tripcheck {
namespace {

constexpr std::size_t most_failures_of_a_fault = 3;
constexpr std::size_t most_others_listed = 12;
constexpr std::size_t most_unexplained_listed = 20;
constexpr std::size_t most_slips_of_a_cause = 6;
constexpr std::size_t most_causes_listed = 60;

/// One of each kind comes before a second of any.
std::vector<const Slip*> varied_slips(const std::vector<Slip>& slips, std::size_t most) {
  std::vector<const Slip*> chosen;
  std::set<SlipKind> kinds;
  for (const Slip& slip : slips) {
    if (chosen.size() < most && kinds.insert(slip.kind).second)
      chosen.push_back(&slip);
  }
  for (const Slip& slip : slips) {
    if (chosen.size() < most && std::find(chosen.begin(), chosen.end(), &slip) == chosen.end())
      chosen.push_back(&slip);
  }
  return chosen;
}

class DiagnosisText : TerminalText {
 public:
  DiagnosisText(const DiagnosisReport& report, bool colour)
      : TerminalText(colour), report_(report), matrix_(report.matrix), found_(report.diagnosis.found) {}

  std::string write() {
    line(report_.summary.headline, ink_of(report_.summary.verdict));
    if (found_.faults.empty() && found_.unexplained.empty()) {
      not_shown();
      unnoticed();
      return std::move(text_);
    }
    heading(diagnosis_headline(found_));
    for (std::size_t i = 0; i < found_.faults.size(); ++i)
      fault(i + 1, found_.faults[i]);
    failure_list("Unexplained", found_.unexplained);
    failure_list("With these faults the log would have failures of its own, so they are not the whole truth",
                 found_.contradictions);
    line("");
    if (found_.is_cut_short)
      line("The search reached its limit. Choose a part with --only, or with --since and --until.");
    if (!found_.faults.empty())
      line("Each fault is a hypothesis that fits this log. Check it in the program or in the field.");
    return std::move(text_);
  }

 private:
  void fault(std::size_t number, const Fault& fault) {
    line("");
    line(fmt::format("{:>3}. {}", number, fault_sentence(fault.explanations.front())), Ink::red);
    line("     " + explained_sentence(fault));
    for (std::size_t i = 0; i < fault.explained.size() && i < most_failures_of_a_fault; ++i)
      line("       " + failure_phrase(matrix_, fault.explained[i], report_.timeline));
    if (fault.explained.size() > most_failures_of_a_fault)
      line(fmt::format("       and {} more", fault.explained.size() - most_failures_of_a_fault));
    other_explanations(fault.explanations);
  }

  void other_explanations(const std::vector<Explanation>& all) {
    std::vector<const Explanation*> differing;
    std::vector<const Explanation*> alike;
    for (std::size_t i = 1; i < all.size() && i <= most_others_listed; ++i)
      (all[i].is_compared && !all[i].test ? alike : differing).push_back(&all[i]);
    if (!alike.empty())
      line("     No test from the inputs was found that tells it from these:");
    for (const Explanation* other : alike)
      line(fmt::format("       - {}.", other->clause));
    if (!differing.empty())
      line("     These fit the log as well. Each test begins in the log's first state.");
    for (const Explanation* other : differing) {
      line(fmt::format("       - {}.", other->clause));
      if (other->test)
        line("         " + test_sentences(matrix_, *other->test));
    }
    if (all.size() > most_others_listed + 1)
      line(fmt::format("       and {} more, which --format json lists", all.size() - most_others_listed - 1));
  }

  void failure_list(std::string_view title, const std::vector<LoggedFailure>& failures) {
    if (!failures.empty())
      heading(title);
    for (std::size_t i = 0; i < failures.size() && i < most_unexplained_listed; ++i) {
      const std::string hint = last_change_sentence(matrix_, report_.log, failures[i]);
      line("  " + failure_phrase(matrix_, failures[i], report_.timeline) + (hint.empty() ? "" : ". " + hint));
    }
    if (failures.size() > most_unexplained_listed)
      line(
          fmt::format("  and {} more, which --format json lists", failures.size() - most_unexplained_listed));
  }

  void not_shown() {
    if (!report_.summary.not_shown.empty())
      heading("Not shown");
    for (const std::string& sentence : report_.summary.not_shown)
      line("  " + sentence);
  }

  void unnoticed() {
    std::size_t tried = 0;
    std::size_t left = 0;
    std::vector<const UnnoticedSlips*> listed;
    for (const UnnoticedSlips& cause : report_.diagnosis.unnoticed) {
      tried += cause.tried;
      left += cause.slips.size();
      if (!cause.slips.empty())
        listed.push_back(&cause);
    }
    heading(fmt::format("This log rules out {} {}. A slip is one small mistake in the PLC's program.",
                        left == 0 ? "all" : fmt::format("{} of", tried - left), count_of(tried, "slip")));
    if (left == 0)
      return;
    line("It would not have noticed these:");
    // What a test came close to showing says more than what it never tried.
    std::stable_partition(listed.begin(), listed.end(),
                          [](const UnnoticedSlips* one) { return one->was_active; });
    for (std::size_t i = 0; i < listed.size() && i < most_causes_listed; ++i)
      slips_of(*listed[i]);
    line("");
    if (listed.size() > most_causes_listed)
      line(fmt::format("  {} left out here.", count_of(listed.size() - most_causes_listed, "more cause")));
    line("--format json lists every slip. `generate --remaining` writes the tests that rule them out.");
  }

  void slips_of(const UnnoticedSlips& cause) {
    line("");
    line(fmt::format("  {}: {} of {}{}", with_description(matrix_.causes[cause.cause]), cause.slips.size(),
                     count_of(cause.tried, "slip"), cause.was_active ? "" : ". It was never active."));
    const std::vector<const Slip*> shown =
        varied_slips(cause.slips, cause.was_active ? most_slips_of_a_cause : 2);
    for (const Slip* slip : shown)
      line("    - " + slip->description);
    if (shown.size() < cause.slips.size())
      line(fmt::format("    and {} more", cause.slips.size() - shown.size()));
  }

  const DiagnosisReport& report_;
  const Matrix& matrix_;
  const FoundFaults& found_;
};

}  // namespace

std::string diagnosis_to_text(const DiagnosisReport& report, bool colour) {
  return DiagnosisText(report, colour).write();
}

}  // namespace tripcheck
