#include "drivers/log/layout/vocabulary.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "base/text.hpp"
#include "drivers/log/clock/count.hpp"
#include "drivers/log/common/cell_text.hpp"

namespace tripcheck::logs {
namespace {

constexpr std::string_view date_words =
    "date datetime dateandtime datum fecha horodatage dato päivämäärä tarih 日期 日付 日時 날짜 дата";
constexpr std::string_view time_words =
    "time times timestamp timestamps tstamp stamp ts t elapsed epoch utc unixtime localtime systime "
    "timestring eventtime logtime sourcetimestamp servertimestamp zeit uhrzeit zeitstempel zeitpunkt temps "
    "heure hora tiempo tempo ora tijd tijdstip tid aika czas čas idő zaman 时间 時間 時刻 시간 время";
constexpr std::string_view words_beside_time =
    "and und et y e of in day data local source server event relative rel absolute abs unix log sample "
    "system "
    "plc pc string since start iso 8601 iso8601 gmt hhmmss hh mm ss yyyy dd sss fff x";

/// The lists are those for certain, likely, possible and last_resort.
Fit fit_in(std::string_view key, const std::array<std::string_view, 4>& lists) {
  for (std::size_t i = 0; i < lists.size(); ++i) {
    if (is_listed(key, lists[i]))
      return static_cast<Fit>(lists.size() - i);
  }
  return Fit::none;
}

}  // namespace

TimeName time_likeness(std::string_view name) {
  bool timely = false;
  bool other = false;
  const std::vector<std::string> words = words_of(name);
  // Trace tools name the time by its axis: "X(ms)", "X_Value".
  if (words.size() == 2 && words[0] == "x" && is_listed(words[1], "s ms us µs ns value"))
    return TimeName::wholly;
  for (const std::string& word : words) {
    const std::optional<TimeUnit> unit = time_unit_named(word);
    // A column called "ms" or "Seconds" is a time, but one called "s" or "Min" is likelier a tag.
    const bool bare_unit = words.size() == 1 && unit && unit <= TimeUnit::nanoseconds && word.size() > 1;
    if (is_listed(word, time_words) || is_listed(word, date_words) || bare_unit)
      timely = true;
    else
      other |= !unit && !is_listed(word, words_beside_time);
  }
  if (!timely)
    return TimeName::none;
  return other ? TimeName::partly : TimeName::wholly;
}

bool names_a_running_time(std::string_view name) {
  constexpr std::string_view kinds =
      "sim simulation simulated test run running total boot up measurement recording experiment process "
      "device "
      "host real wall current offset from";
  std::string rest;
  for (const std::string& word : words_of(name)) {
    if (is_listed(word, "uptime runtime simtime laufzeit messzeit"))
      rest += "time ";
    else if (!is_listed(word, kinds))
      rest += word + ' ';
  }
  return time_likeness(rest) == TimeName::wholly;
}

TimeHints hints_in(std::string_view name) {
  TimeHints hints;
  for (const std::string& word : words_of(name)) {
    hints.called_a_date |= is_listed(word, date_words);
    if (const std::optional<TimeUnit> unit = time_unit_named(word))
      hints.unit = unit;
  }
  return hints;
}

Fit tag_fit(std::string_view key) {
  return fit_in(key,
                {"tag tagname tagpath varname variablename pointname signalname itemname variablenname "
                 "repère тег 位号 タグ名",
                 "variable var point signal item itemid channel channelname datapoint symbol displayname "
                 "tagid pointid signalid sensor sensorid metric parameter field datasource series entityid "
                 "element messstelle kanal etiqueta señal variabile variável zmienna сигнал 变量名 点名",
                 "name nodeid path address node topic key source object device nombre nom nome naam namn "
                 "nazwa имя 名称",
                 "id"});
}

Fit value_fit(std::string_view key) {
  return fit_in(
      key, {"value varvalue tagvalue newvalue currentvalue pointvalue val wert messwert valeur valor "
            "valore waarde värde verdi arvo wartość hodnota значение 数值 值 値 값 intvalue floatvalue "
            "realvalue doublevalue boolvalue stringvalue",
            "state newstate variablestate tagstate pointstate alarmstate eventstate currentstate stateafter "
            "reading pv v zustand estado état etat stato состояние",
            "data payload to", "status event active"});
}

Fit quality_fit(std::string_view key) {
  return fit_in(key, {"quality opcquality qualitycode dataquality tagquality validity statuscode qualität "
                      "qualitaet qualité qualite calidad qualidade qualità kwaliteit качество 质量 品質 "
                      "dataintegrity",
                      "qual q valid good isgood confidence", "", "status qstatus"});
}

Fit alarm_name_fit(std::string_view key) {
  if (const Fit fit = tag_fit(key); fit >= Fit::likely)
    return fit;
  const Fit own = fit_in(
      key,
      {"", "alarmtag alarmname alarmid alarmpath msgnumber messagenumber meldenummer module sourcename",
       "alarm code alarmcode eventcode faultcode errorcode alarmno alarmnumber displaypath eventname", ""});
  return std::max(own, tag_fit(key));
}

bool names_a_message(std::string_view name) {
  return has_word(name, "message msg text description desc descr event alarm meldung meldetext beschreibung");
}

bool names_activity(std::string_view name) {
  return is_listed(
      key_of(name),
      "active isactive inalarm isalarm alarmactive alactive alarmstate almstate alarmstatus tripped");
}

bool names_the_past(std::string_view name) {
  return has_word(name, "old prev previous prior from before former last alt vorher");
}

TimeOwner time_owner(std::string_view name) {
  if (has_word(
          name,
          "ack acked acknowledge acknowledged log logged logtime server servertimestamp received receive "
          "recv rx arrival insert inserted created stored saved recorded updated modified reported export "
          "exported import imported ingest ingested ingestion db pc host collected written"))
    return TimeOwner::later;
  if (has_word(name,
               "source sourcetimestamp src event eventtime device plc controller soe origin occurred "
               "occurrence changed sample sampled measured field"))
    return TimeOwner::source;
  return TimeOwner::plain;
}

AlarmEnd alarm_end(std::string_view name) {
  if (has_word(name, "ack acked acknowledge acknowledged"))
    return AlarmEnd::neither;
  if (has_word(
          name,
          "off out end ended ending stop stopped finish finished clear cleared return returned rtn normal "
          "reset went gone inactive deactivated deactivation recovered recovery resolved until to endtime "
          "timeoff offtime cleartime ende gegangen geht bis fin"))
    return AlarmEnd::end;
  if (has_word(
          name,
          "on in start started begin began raise raised came active activated activation trigger triggered "
          "alarm set onset from starttime timeon ontime beginn anfang gekommen kommt von inicio"))
    return AlarmEnd::start;
  return AlarmEnd::neither;
}

std::pair<std::string_view, std::string> stem_and_last_word(std::string_view name) {
  constexpr std::string_view marks = " ._-:/([";
  while (name.ends_with(')') || name.ends_with(']'))
    name.remove_suffix(1);
  const std::size_t cut = name.find_last_of(marks);
  if (cut == std::string_view::npos)
    return {{}, fold_case(name)};
  return {name.substr(0, name.find_last_not_of(marks, cut) + 1), fold_case(name.substr(cut + 1))};
}

std::optional<QualityCodes> quality_codes_named(std::string_view key) {
  if (is_listed(key, "validity valid good isgood"))
    return QualityCodes::wincc;
  if (key == "confidence")
    return QualityCodes::percent;
  if (key == "statuscode")
    return QualityCodes::opc_ua;
  return std::nullopt;
}

std::optional<std::size_t> column_called(const std::vector<std::string>& names, std::string_view choice) {
  const std::string key = key_of(choice);
  for (std::size_t column = 0; column < names.size() && !key.empty(); ++column) {
    if (key_of(names[column]) == key)
      return column;
  }
  const std::optional<Count> number = parse_count(trim(choice));
  const bool is_column =
      number && number->decimals == 0 && number->whole >= 1 && number->whole <= names.size();
  return is_column ? std::optional(number->whole - 1) : std::nullopt;
}

std::vector<std::size_t> columns_called(const std::vector<std::string>& names, std::string_view choice) {
  // Keys have no punctuation, so "A+B" must not be taken for a column "AB".
  const auto whole = std::ranges::find(names, choice);
  if (whole != names.end() && !choice.empty())
    return {static_cast<std::size_t>(whole - names.begin())};
  std::vector<std::size_t> columns;
  while (!choice.empty()) {
    const std::string_view part = choice.substr(0, choice.find('+'));
    const std::optional<std::size_t> column = column_called(names, part);
    if (!column)
      return {};
    columns.push_back(*column);
    choice.remove_prefix(std::min(part.size() + 1, choice.size()));
  }
  return columns;
}

bool labels_a_caption(std::string_view cell) {
  const std::vector<std::string> words = words_of(cell.substr(0, 40));
  return !words.empty() &&
         is_listed(words.front(),
                   "low lower high upper min minimum max maximum range span scale offset zero unit "
                   "units number count samples id address channel type decimals description");
}

bool starts_a_footer(std::string_view cell) {
  const std::vector<std::string> words = words_of(cell.substr(0, 40));
  // Database shells end with "(12 rows)".
  if (words.size() >= 2 && is_digit(words[0].front()) && is_listed(words[1], "row rows records zeilen"))
    return true;
  return !words.empty() &&
         is_listed(
             words.front(),
             "total totals sum summe subtotal grand min minimum max maximum avg average mean mittelwert "
             "count rows records end ende eof summary exported generated printed page");
}

}  // namespace tripcheck::logs
