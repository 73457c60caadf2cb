// Random runs are written in random forms. Whatever the form, the reader must give the run back.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <random>

#include "drivers/log/bytes/eight_bytes.hpp"
#include "drivers/log/bytes/line_scan.hpp"
#include "tests/drivers/log/reading.hpp"

namespace tripcheck::test {
namespace {

class LogDice {
 public:
  explicit LogDice(unsigned seed) : engine(seed) {}
  std::size_t below(std::size_t limit) { return engine() % limit; }
  bool one_in(std::size_t odds) { return below(odds) == 0; }

  std::mt19937 engine;
};

struct ScannedRow {
  std::int64_t milliseconds = 0;
  std::vector<std::optional<double>> cells;
};

/// Even tags are Boolean. Column 0 is not a tag of the table.
TagTable numbered_tags(std::size_t columns) {
  TagTable tags;
  for (std::size_t column = 1; column < columns; ++column)
    tags.add({fmt::format("P{}", column), column % 2 == 0});
  return tags;
}

std::vector<ScannedRow> random_scans(LogDice& dice, std::size_t columns, std::size_t count) {
  std::vector<ScannedRow> rows;
  ScannedRow row{0, std::vector<std::optional<double>>(columns, 1)};
  const std::size_t most_changes = dice.one_in(4) ? 2 * columns : 3;
  while (rows.size() < count) {
    rows.push_back(row);
    row.milliseconds += 1 + static_cast<std::int64_t>(dice.below(dice.one_in(10) ? 50'000 : 300));
    for (std::size_t changes = dice.below(most_changes); changes > 0; --changes) {
      const std::size_t column = dice.below(columns);
      const double analog =
          (static_cast<double>(dice.below(dice.one_in(9) ? 900'000'000 : 1200)) - 100) / 100;
      row.cells[column] = dice.one_in(30)   ? unknown_value
                          : column % 2 == 0 ? static_cast<double>(dice.below(2))
                                            : analog;
      if (dice.one_in(30))
        row.cells[column].reset();
    }
  }
  return rows;
}

std::string changes_of_scans(const std::vector<ScannedRow>& rows, const TagTable& tags) {
  ChangeList list(tags);
  list.start({});
  for (const ScannedRow& row : rows) {
    list.advance(std::chrono::milliseconds(row.milliseconds), {0, 1});
    for (TagId tag = 0; tag < tags.size(); ++tag) {
      if (const std::optional<double> cell = row.cells[tag + 1])
        list.sample(tag, *cell);
    }
  }
  list.finish();
  return list.text;
}

struct LogForm {
  explicit LogForm(LogDice& dice)
      : separator(",;\t"[dice.below(3)]),
        decimal_comma(separator != ',' && dice.one_in(2)),
        quotes(dice.one_in(4)),
        words(dice.one_in(3)),
        clock(dice.below(4)),
        line_end(dice.one_in(2) ? "\n" : "\r\n") {}

  std::string time(std::int64_t milliseconds) const {
    const Duration time = std::chrono::milliseconds(milliseconds);
    const std::string iso =
        format_timestamp({Origin::Clock::local, 1'705'363'140}, time);  // Just before midnight.
    return clock == 0   ? format_seconds(time)
           : clock == 1 ? std::to_string(1'700'000'000'000 + milliseconds)
           : clock == 2 ? iso
                        : iso.substr(11);
  }

  std::string value(std::size_t column, std::optional<double> cell) const {
    if (!cell || std::isnan(*cell))
      return cell ? "Bad" : "";
    std::string text = column % 2 == 0 && words ? (*cell == 1 ? "True" : "False") : fmt::format("{}", *cell);
    std::ranges::replace(text, '.', decimal_comma ? ',' : '.');
    return text;
  }

  std::string line(const std::vector<std::string>& fields) const {
    std::string text;
    for (const std::string& field : fields)
      text += (quotes ? '"' + field + '"' : field) + separator;
    text.pop_back();
    return text + line_end;
  }

  char separator;
  bool decimal_comma;
  bool quotes;
  bool words;
  std::size_t clock;
  std::string line_end;
};

std::string as_wide_log(std::vector<ScannedRow> rows, const LogForm& form, bool newest_first) {
  std::vector<std::string> fields{"time"};
  for (std::size_t column = 0; column < rows.front().cells.size(); ++column)
    fields.push_back(fmt::format("P{}", column));
  std::string text = form.line(fields);
  if (newest_first)
    std::ranges::reverse(rows);
  for (const ScannedRow& row : rows) {
    fields = {form.time(row.milliseconds)};
    for (std::size_t column = 0; column < row.cells.size(); ++column)
      fields.push_back(form.value(column, row.cells[column]));
    text += form.line(fields);
  }
  return text;
}

std::string as_event_log(const std::vector<ScannedRow>& rows, const LogForm& form, LogDice& dice) {
  std::vector<std::pair<std::size_t, std::string>> events;
  for (const ScannedRow& row : rows) {
    events.emplace_back(0, form.line({form.time(row.milliseconds), "Other", "1"}));
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      if (row.cells[column])
        events.emplace_back(column + 1, form.line({form.time(row.milliseconds), fmt::format("P{}", column),
                                                   form.value(column, row.cells[column])}));
    }
  }
  if (dice.one_in(3))
    std::ranges::stable_sort(events, {}, &decltype(events)::value_type::first);
  else if (dice.one_in(2))
    for (std::size_t at = dice.below(9); at + 1 < events.size(); at += 2 + dice.below(9))
      std::swap(events[at], events[at + 1]);
  if (dice.one_in(3))
    std::ranges::reverse(events);
  std::string text = form.line({"time", "tag", "value"});
  for (const auto& event : events)
    text += event.second;
  return text;
}

}  // namespace

TEST_CASE("log property: every form of a run reads the same, with either scanner") {
  for (unsigned seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    LogDice dice(seed);
    const std::size_t columns = dice.one_in(5) ? 70 : 2 + dice.below(6);
    const TagTable tags = numbered_tags(columns);
    const std::vector<ScannedRow> rows =
        random_scans(dice, columns, seed % 50 == 0 ? 1500 : 12 + dice.below(50));
    const LogForm form(dice);

    // One file, or the rows cut into several, or dealt out among them. Times of day cannot be in any order.
    std::vector<std::vector<ScannedRow>> parts(form.clock == 3 ? 1 : 1 + dice.below(3));
    const bool dealt = dice.one_in(2);
    for (std::size_t row = 0; row < rows.size(); ++row)
      parts[dealt ? row % parts.size() : row * parts.size() / rows.size()].push_back(rows[row]);
    std::ranges::shuffle(parts, dice.engine);
    std::vector<std::string> texts;
    texts.reserve(parts.size());
    for (const auto& part : parts)
      texts.push_back(dice.one_in(3) ? as_event_log(part, form, dice)
                                     : as_wide_log(part, form, dice.one_in(4)));

    const std::string expected = changes_of_scans(rows, tags);
    CHECK(read_texts(texts, {}, tags).changes == expected);
    CHECK(read_texts(texts, {.portable_scan = true, .sort_buffer = 256}, tags).changes == expected);
  }
}

TEST_CASE("log property: a long export reads the same, whichever of its rows are unlike the others") {
  for (unsigned seed = 0; seed < 16; ++seed) {
    CAPTURE(seed);
    LogDice dice(seed);
    const TagTable tags = numbered_tags(6);
    LogForm form(dice);
    form.quotes = seed % 2 == 0;
    std::string text = form.line({"time", "tag", "remark", "value", "quality"});
    ChangeList expected(tags);
    expected.start({});
    // Only rows before the last block of 128 KiB are taken many at a time.
    for (std::int64_t line = 2, milliseconds = 0; text.size() < 300'000; ++line) {
      const std::size_t column = dice.below(6);
      const double analog =
          (static_cast<double>(dice.below(dice.one_in(20) ? 900'000'000 : 1200)) - 100) / 100;
      const double value = column % 2 == 0 ? static_cast<double>(dice.below(2)) : analog;
      const bool is_good = !dice.one_in(200);
      std::string remark = "-";
      if (form.quotes && dice.one_in(100))
        remark =
            dice.one_in(2) ? R"(a ""b"")" : fmt::format("a{0}1{0}Good{1}b", form.separator, form.line_end);
      text += form.line({form.time(milliseconds), fmt::format("P{}", column), remark,
                         form.value(column, value), is_good ? "Good" : "Bad"});
      expected.advance(std::chrono::milliseconds(milliseconds), {0, static_cast<std::uint64_t>(line)});
      if (column > 0)
        expected.sample(static_cast<TagId>(column - 1), is_good ? value : unknown_value);
      line += std::ranges::count(remark, '\n');
      milliseconds += static_cast<std::int64_t>(dice.below(dice.one_in(300) ? 90'000 : 40));
    }
    expected.finish();

    const ReadLogs read = read_texts(
        {text}, {.portable_scan = seed % 4 >= 2, .sort_buffer = seed < 8 ? 2000U : 200'000U}, tags);
    CHECK(read.warnings == "");
    CHECK((read.changes == expected.text));
    CHECK((read.sample_lines == expected.sample_lines));
  }
}

TEST_CASE("log property: a long export may have its time in parts, and columns that tell of the signal") {
  for (unsigned seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    LogDice dice(seed);
    const TagTable tags = numbered_tags(6);
    LogForm form(dice);
    form.clock = 2;
    const bool has_milliseconds = seed % 2 == 0;
    const auto line = [&](std::vector<std::string> fields) {
      if (!has_milliseconds)
        fields.erase(fields.begin() + 2);
      return form.line(fields);
    };
    std::int64_t milliseconds = 0;
    const auto row = [&](std::size_t column, double value, const std::string& parameter, bool questionable) {
      const std::string time = form.time(milliseconds);
      return line({time.substr(0, 10), time.substr(11, has_milliseconds ? 8 : std::string::npos),
                   std::to_string(milliseconds % 1000), fmt::format("P{}", column), parameter,
                   form.value(column, value), questionable ? "True" : "False"});
    };
    std::string text = line({"Date", "Time", "Millitm", "Tag", "Parameter", "Value", "Questionable"});
    ChangeList expected(tags);
    expected.start({});
    std::size_t middle = 0;
    std::string stranger;
    for (; text.size() < 400'000; milliseconds += 1 + static_cast<std::int64_t>(dice.below(40))) {
      const std::size_t column = 1 + dice.below(5);
      const auto value = static_cast<double>(dice.below(column % 2 == 0 ? 2 : 500));
      const bool questionable = dice.one_in(300);
      if (text.size() < 200'000) {
        middle = text.size();
        stranger = row(1, 7, "SP", false);
      }
      text += row(column, value, fmt::format("PV{}", column), questionable);
      expected.advance(std::chrono::milliseconds(milliseconds), {0, 1});
      expected.sample(static_cast<TagId>(column - 1), questionable ? unknown_value : value);
    }
    expected.finish();
    CHECK((read_texts({text}, {}, tags).changes == expected.text));

    const auto stranger_line = 1 + std::ranges::count(text.substr(0, middle), '\n');
    const std::string refusal = read_texts({text.insert(middle, stranger)}, {}, tags).changes.substr(0, 200);
    CHECK(refusal.starts_with(
        fmt::format("a.csv:{}: error: 'P1' has rows for both 'PV1' and 'SP'", stranger_line)));
  }
}

TEST_CASE("log property: both scanners split lines until one has other fields, or a quote inside a field") {
  for (const logs::Scanner* scanner : {&logs::portable_scanner(), &logs::best_scanner()}) {
    const auto split = [scanner](const std::string& text, std::size_t most = 9) {
      const std::string padded = text + std::string(64, ',');
      std::vector<std::uint32_t> bounds(30 + logs::Scanner::spare_room);
      const logs::SplitLines lines =
          scanner->split_lines({padded.data(), text.size()}, ',', 2, most, bounds.data());
      std::string fields = lines.has_quotes ? "quoted " : "";
      for (std::size_t field = 0; field < 2 * lines.count; ++field) {
        const std::uint32_t begin = bounds[field + field / 2] + 1;
        fields += text.substr(begin, bounds[field + field / 2 + 1] - begin) + "|";
      }
      return fields;
    };
    const std::string wide(150, 'w');
    CHECK(split("a,b\r\n,\n" + wide + ",c\n") == "a|b|||" + wide + "|c|");
    CHECK(split("a,b\nc,d\n", 1) == "a|b|");
    CHECK(split("\"a\",\"\"\r\n") == R"(quoted "a"|""|)");
    for (const std::string odd :
         {"", "c", "c,d,e", R"("c,d")", R"(",")", R"("c""d",e)", R"(c"d",e)", R"("c,d)"})
      CHECK(split("a,b\n" + odd + "\nf,g\n") == "a|b|");
  }
}

TEST_CASE("log property: both scanners agree with a loop over the bytes") {
  LogDice dice(1);
  for (int round = 0; round < 2000; ++round) {
    const std::size_t size = dice.below(300);
    std::string a(size + 65, '\n');
    std::ranges::generate(a, [&] { return "01,,\x80\xAC\""[dice.below(round % 2 == 0 ? 6 : 7)]; });
    a[size] = '\n';
    std::string b = a;
    for (std::size_t changes = dice.below(8); changes > 0; --changes)
      b[dice.below(b.size())] ^= static_cast<char>(1 << dice.below(8));
    std::vector<std::uint32_t> separators;
    std::vector<std::uint32_t> differences;
    for (std::uint32_t at = 0; at < size; ++at) {
      separators.insert(separators.end(), a[at] == ',' ? 1 : 0, at);
      differences.insert(differences.end(), a[at] != b[at] ? 1 : 0, at);
    }
    for (const logs::Scanner* scanner : {&logs::portable_scanner(), &logs::best_scanner()}) {
      std::vector<std::uint32_t> found(size + logs::Scanner::spare_room);
      const logs::LineScan scan = scanner->find_separators(a.data(), ',', found.data(), size);
      CHECK(scan.size == size);
      CHECK(scan.has_quote == (a.find('"') < size));
      CHECK(std::vector(found.begin(), found.begin() + scan.separators) == separators);
      found.resize(scanner->find_differences(a.data(), b.data(), size, found.data(), size));
      CHECK(found == differences);
    }
  }
}

TEST_CASE("log property: both scanners take the same numbers, and agree with strtod") {
  LogDice dice(2);
  const std::vector<std::uint32_t> groups{0};
  int accepted = 0;
  for (int round = 0; round < 25'000; ++round) {
    std::string line;
    std::vector<std::uint32_t> bounds{static_cast<std::uint32_t>(-1)};
    for (; bounds.size() <= logs::Scanner::group_size; line += ',') {
      std::generate_n(std::back_inserter(line), dice.below(11),
                      [&] { return "01234567890123456789..-/:e \xB0"[dice.below(28)]; });
      bounds.push_back(static_cast<std::uint32_t>(line.size()));
    }
    line.append(64, '9');
    std::array<double, 4> portable{};
    std::array<double, 4> best{};
    logs::portable_scanner().parse_numbers(line.data(), bounds.data(), groups, '.', portable.data());
    logs::best_scanner().parse_numbers(line.data(), bounds.data(), groups, '.', best.data());
    std::array<std::uint64_t, 4> words{};
    std::array<std::uint32_t, 4> sizes{};
    for (std::size_t field = 0; field < words.size(); ++field) {
      words[field] = logs::load_word(line.data() + (bounds[field] + 1));
      sizes[field] = bounds[field + 1] - bounds[field] - 1;
    }
    for (const logs::Scanner* scanner : {&logs::portable_scanner(), &logs::best_scanner()}) {
      std::array<double, 4> of_words{};
      scanner->parse_words(words.data(), sizes.data(), words.size(), '.', of_words.data());
      if (!std::ranges::equal(of_words, best,
                              [](double a, double b) { return a == b || (a != a && b != b); }))
        FAIL_CHECK(line);
    }
    for (std::size_t field = 0; field < best.size(); ++field) {
      if (std::isnan(portable[field]) && std::isnan(best[field]))
        continue;
      ++accepted;
      char* end = nullptr;
      const double exact = std::strtod(line.c_str() + (bounds[field] + 1), &end);
      if (portable[field] != exact || best[field] != exact || *end != ',')
        FAIL_CHECK(line);
    }
  }
  CHECK(accepted > 20'000);
}

}  // namespace tripcheck::test
