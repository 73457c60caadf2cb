// A and B are healthy at 1, so "active" is 0 on the wire.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "drivers/tag_map.hpp"
#include "tests/drivers/log/reading.hpp"

namespace tripcheck::test {
namespace {

using namespace std::chrono_literals;

/// A comes at 1 s and goes at 3 s, in a log that starts at 0.
const std::string one_alarm = "0:A=1 1:A=0 3:A=1 end 3";

std::string journal_changes(const std::string& text, const LogSettings& settings = {}) {
  return read_texts({text}, settings).changes;
}

}  // namespace

TEST_CASE("log journals: the usual words need no map, and an acknowledgement changes nothing") {
  const std::vector<std::array<std::string, 3>> sets{
      {"ALM", "ACK", "RTN"},
      {"Alarm", "Acknowledged", "Normal"},
      {"UNACK_ALM", "ACK_ALM", "ACK_RTN"},
      {"ACT/UNACK", "ACT/ACK", "INACT/ACK"},
      {"Active", "Ack", "Cleared"},
      {"\"Active, Unacknowledged\"", "\"Active, Acknowledged\"", "\"Cleared, Acknowledged\""},
      {"Alarm ON", "Alarm acknowledged", "Alarm OFF"},
      {"In alarm", "Acked", "Return to normal"},
      {"Came in", "Acknowledge", "Went out"},
      {"gekommen", "quittiert", "gegangen"},
      {"In Alarm", "Acked", "Out of Alarm"},
      {"Appeared", "Acknowledged", "Disappeared"},
      {"Apparition", "Acquittement", "Disparition"},
      {"Entered", "Acked", "Exited"},
      {"IN", "ACK", "OUT"},
      {"CFN", "ACK", "OK"},
      {"TRIPPED", "ACK", "RESET"}};
  for (const auto& [comes, acknowledged, goes] : sets) {
    const std::string word = comes;
    CAPTURE(word);
    CHECK(changes_in(fmt::format("Time,Tag,State\n0,Other,{0}\n1,A,{0}\n2,A,{1}\n3,A,{2}\n", comes,
                                 acknowledged, goes)) == one_alarm);
  }
}

TEST_CASE("log journals: the map gives a word a meaning, and the matrix its polarity") {
  TagMap map;
  map.states = {{"UP", unknown_value, StateWord::Meaning::active},
                {"DOWN", unknown_value, StateWord::Meaning::inactive},
                {"SEEN", unknown_value, StateWord::Meaning::ignore}};
  CHECK(changes_in("Time,Tag,Kind,Level\n0,Other,UP,7\n1,A,UP,7\n2,A,SEEN,7\n3,A,DOWN,7\n", {.map = &map}) ==
        one_alarm);
  CHECK(changes_in("time,A\n0,DOWN\n1,UP\n2,SEEN\n3,DOWN\n", {.map = &map}) == one_alarm);
}

TEST_CASE("log journals: every shape of one alarm") {
  for (const char* text : {
           "Time,Tag,State,Value\n0,Other,ALM,3\n1,A,ALM,14.2\n2,A,ACK,14.9\n3,A,RTN,9\n",
           "Time,Type,Source,Event,Ack\n0,Alarm,Other,ALM,UNACK\n1,Alarm,A,ALM,UNACK\n3,Alarm,A,RTN,ACK\n",
           ("Time,Message\n0,Logger started\n1,A Return line pressure ALM\n2,A Return line pressure ACK\n3,A "
            "Return line pressure RTN\n"),
           ("Time,Text\n0,Started\n1,ALARM: A pressure trip\n2,A acknowledged by Smith\n3,CLEARED: A "
            "pressure "
            "trip\n"),
           "Time,Event\n0,Started\n1,[A] went into alarm\n3,[A] returned to normal\n",
           ("Time,Tag,Message\n0,Other,Level alarm\n1,A,Pressure high alarm\n3,A,Pressure high alarm "
            "cleared\n"),
           "Time,Tag,Old State,State\n0,Other,NORMAL,ALARM\n1,A,NORMAL,ALARM\n3,A,ALARM,NORMAL\n",
           "Time,Tag,Previous,Current\n0,Other,NORMAL,ALARM\n1,A,NORMAL,ALARM\n3,A,ALARM,NORMAL\n",
           "Time,SourceName,Active,Acked\n0,Other,1,0\n1,A,True,False\n2,A,True,True\n3,A,False,True\n",
           "Time,Source,Action,Value\n0,Other,,1\n1,A,,1\n2,A,ACK,1\n3,A,OK,0\n",
           ("14 Mar 2026 08:00:00.0 XV-9 Valve ALM\n14 Mar 2026 08:00:01.0 A Pressure, high ALM\n14 Mar 2026 "
            "08:00:03.0 A Pressure RTN\n"),
           "Tag,Start,End,State\nOther,0,1,Cleared\nA,1,3,Cleared\n",
           "Time,Duration [ms],Tag\n0,5,Other\n1,2000,A\n",
           "Tag,Time On,Time Off\nOther,0,1\nA,1,3\n",
           "Alarm,Start,End\nOther,0,1\nA,1,2.5\nA,2,3\nA,2.1,2.2\n",
           "Time,Tag,State\n3,A,RTN\n2,A,ACK\n1,A,ALM\n0,Other,ALM\n",
           R"({"time":0,"tag":"Other","state":"ALM"}
              {"time":1,"tag":"A","state":"ALM","value":14.2}
              {"time":3,"tag":"A","state":"RTN","value":9})",
       }) {
    CAPTURE(text);
    CHECK(journal_changes(text) == one_alarm);
  }
}

TEST_CASE("log journals: a message may be about another tag, or give a value") {
  CHECK(journal_changes("Time,Message\n0,X = 5\n1,XV-9 closed by A ALM\n2,X changed to 7.5\n3,A OFF\n") ==
        "0:X=5 2:X=7.5 3:A=0 end 3");
  CHECK(journal_changes("Time,Message\n0,A ALM\n1,X PV = 5.5 degC\n2,X = 7 bar\n") ==
        "0:A=1 0.001:A=0 1.001:X=5.5 2.001:X=7 end 2.001");
  CHECK(changes_in("Time,Message\n0,A ALM\n1,X LIMIT = 5 bar\n")
            .starts_with("a.csv:3: error: 'X' has the value"));
  CHECK(changes_in("Time,Message\n0,A ALM\n1,A level not normal\n")
            .starts_with("a.csv:3: error: 'A' has the value 'level not normal'"));
}

TEST_CASE("log journals: bits and numbers may each have their own column") {
  const std::string rows = "0,X,,5\n1,A,1,\n2,X,,6\n3,A,0,\n";
  CHECK(changes_in("Time,Tag,State,Value\n" + rows) == "0:X=5 1:A=1 2:X=6 3:A=0 end 3");
  const std::string as_states = "0:A=1,X=5 1:A=0 2:X=6 3:A=1";
  CHECK(journal_changes("Time,Tag,Active,Value\n" + rows) == as_states + " end 3");
  CHECK(
      changes_in("Time,Tag,Alarm State,Value\n" + rows)
          .starts_with(as_states + " end 3 | a.csv:1: warning: true under 'Alarm State' is read as active"));
  TagMap map;
  map.states = {{"1", unknown_value, StateWord::Meaning::active},
                {"0", unknown_value, StateWord::Meaning::inactive}};
  CHECK(changes_in("Time,Tag,State,Value\n" + rows + "4,X,,1\n", {.map = &map}) ==
        as_states + " 4:X=1 end 4");
}

TEST_CASE("log journals: Ignition's table of alarm events") {
  const auto table = [](const std::vector<std::string>& rows) {
    std::string text = "id,eventid,source,displaypath,priority,eventtype,eventflags,eventtime\n";
    for (std::size_t row = 0; row < rows.size(); ++row)
      text +=
          fmt::format("{},e{},prov:default:/tag:{},0,2026-03-14 08:00:0{}.000\n", row, row, rows[row], row);
    return text;
  };
  CHECK(changes_in(table({"Other:/alm:Alarm,,3,0", "A:/alm:Alarm,,3,0", "A:/alm:Alarm,,3,2",
                          "A:/alm:Alarm,,3,1"})) == one_alarm);
  CHECK(changes_in(table({"U/O:/alm:Hi,Other,3,0", "U/P:/alm:Hi,A,3,0", "U/P:/alm:Hi,A,3,2",
                          "U/P:/alm:Hi,A,3,1"})) == one_alarm);
  CHECK(changes_in(table({"A:/alm:Hi,,3,0", "A:/alm:Hi,,3,1", "A:/alm:Wire,,3,0", "A:/alm:Wire,,3,1"}))
            .starts_with("a.csv:4: error: 'A' has rows for both"));
}

TEST_CASE("log journals: an alarm's name is not taken for its state") {
  const std::string text = "Time,Message,Code\n0,XV-9 open alarm,1\n1,A high alarm,1\n3,A high alarm,0\n";
  CHECK(changes_in(text) ==
        "a.csv:1: error: no message under 'Message' says that an alarm has come or gone, and 'Code' may hold "
        "the "
        "states; name the column that does with --value-column");
  CHECK(changes_in(text, {.value_column = "Code"}) == "1:A=1 3:A=0 end 3");
}

TEST_CASE("log journals: two alarms of one tag are not merged, also where only a message tells them apart") {
  const std::string in_message =
      "Time,Message\n0,XV-9 ALM\n1,A Pressure high 14.2 ALM\n1.5,A Wire break ALM\n2,A Wire break RTN\n"
      "3,A Pressure high 9.1 RTN\n";
  CHECK(changes_in(in_message) ==
        "a.csv:5: error: 'A' has rows for both 'A Pressure high' and 'A Wire break' under 'Message', which "
        "would "
        "be read as one signal; keep one with --where 'Message=*A*Pressure*high*'; if they are one, give "
        "--tag-column 'Message'");
  CHECK(changes_in(in_message, {.where = {"Message=*A*Pressure*high*"}}) == one_alarm);
  CHECK(journal_changes(in_message, {.tag_column = "Message"}) == "0:A=1 1:A=0 2:A=1 end 3");
  for (const std::string text :
       {"Time,Tag,Message\n0,B,Low ALM\n1,A,High ALM\n2,A,High RTN\n3,A,Wire ALM\n4,A,Wire RTN\n",
        "Time,Message,State\n0,B Low,ALM\n1,A High,ALM\n2,A High,RTN\n3,A Wire,ALM\n4,A Wire,RTN\n",
        "Time,Area,Message\n1,North,A High ALM\n2,North,A High RTN\n3,North,A High ALM\n4,South,A High "
        "ALM\n"}) {
    CAPTURE(text);
    CHECK(changes_in(text).starts_with("a.csv:5: error: 'A' has rows for both"));
  }
}

TEST_CASE("log journals: rows with a start and an end") {
  const auto alarms = [](const std::string& rows) {
    return journal_changes("Tag,Raised,Cleared,Ack time\n" + rows);
  };
  CHECK(alarms("Other,2026-03-14 08:00:00.0,,\nA,2026-03-14 08:00:01.0,NULL,2026-03-14 08:00:09.0\n") ==
        "0:A=1 1:A=0 end 1");
  CHECK(alarms("A,2026-03-14 08:00:01.0,2026-03-14 08:00:00.0,\n") ==
        "a.csv:2: error: the alarm ends 1 s before it starts");
  CHECK(journal_changes(
            "Date,Time On,Time "
            "Off,Tag\n2026-03-14,23:59:58.0,23:59:58.5,Other\n2026-03-14,23:59:59.0,00:00:01.0,A\n") ==
        one_alarm);
  CHECK(journal_changes(
            "Tag,Start Date,Start Time,End Date,End "
            "Time\nOther,2026-03-14,23:59:58.0,,\nA,2026-03-14,23:59:59.0,2026-03-15,00:00:01.0\n") ==
        one_alarm);

  const std::string averages =
      "Tag,Start,End,Value\nX,2026-03-14 08:00:00,2026-03-14 08:00:10,5\nX,2026-03-14 08:00:10,2026-03-14 "
      "08:00:20,6\n";
  CHECK(journal_changes(averages).starts_with(
      "a.csv:1: error: each row has a start and an end; give --end-column"));
  CHECK(journal_changes(averages, {.time_column = "Start"}) == "0:X=5 10:X=6 end 10");
}

TEST_CASE("log journals: a panel's alarm log") {
  TagMap map;
  map.tags.push_back({.name = "A", .column = "7"});
  const std::string text = R"("Time_ms";"MsgProc";"StateAfter";"MsgClass";"MsgNumber";"TimeString";"MsgText"
46095500000;2;1;1;9;"14/03/2026 12:00:00";"Level"
46095500011,5741;2;1;1;7;"14/03/2026 12:00:01";"Pressure"
46095500023,1481;2;3;1;7;"14/03/2026 12:00:02";"Pressure"
46095500034,7222;2;2;1;7;"14/03/2026 12:00:03";"Pressure"
)";
  CHECK(changes_in(text, {.map = &map}) == one_alarm);
  CHECK(journal_changes(text + "41640000115,7407;1;1;3;900;\"01/01/2014 00:00:10\";\"Started\"\n",
                        {.map = &map})
            .starts_with("a.csv:6: error: the time steps back by 12 years, as when a clock was not set"));
}

TEST_CASE("log journals: signals of one name are not merged") {
  const std::string text =
      "Time,Module,Parameter,State\n0,Other,HI,ALM\n1,A,TRIP,ALM\n1.5,A,MAINT,ALM\n2,A,MAINT,RTN\n3,A,TRIP,"
      "RTN\n";
  CHECK(journal_changes(text).starts_with(
      "a.csv:4: error: 'A' has rows for both 'TRIP' and 'MAINT' under 'Parameter'"));
  for (const char* test : {"Parameter=trip", "Parameter!=MAINT", "3=HI,T*P"})
    CHECK(changes_in(text, {.where = {test}}) == one_alarm);
  CHECK(journal_changes(text, {.where = {"Parameter=none"}}) ==
        "a.csv: error: no row of the log meets --where");
  CHECK(journal_changes(text, {.where = {"Kind=1"}})
            .starts_with("a.csv:1: error: --where 'Kind' is none of the columns"));
  TagMap map;
  map.tags.push_back({.name = "A", .column = "A/TRIP"});
  CHECK(changes_in(text, {.map = &map, .tag_column = "Module+Parameter"}) == one_alarm);

  CHECK(journal_changes("Time,Tag,Text,State\n1,A,High,ALM\n2,A,High,RTN\n3,A,Fault,ALM\n4,A,Fault,RTN\n")
            .starts_with("a.csv:5: error: 'A' has rows for both 'High' and 'Fault'"));
  CHECK(journal_changes("Time,Tag,Tank,Value\n0,X,north,1\n1,X,north,2\n0,X,south,8\n")
            .starts_with("a.csv:4: error: 'X' has rows for both 'north' and 'south'"));
  // These columns tell of the row.
  CHECK(changes_in("Time,Tag,Mode,User,State\n0,Other,run,ann,ALM\n1,A,run,ann,ALM\n2,A,run,bob,RTN\n3,A,"
                   "stop,bob,ALM\n4,A,stop,ann,RTN\n") == "0:A=1 1:A=0 2:A=1 3:A=0 4:A=1 end 4");
}

TEST_CASE("log journals: a tag's first row shows what it was before") {
  const auto from = [](const std::string& rows, const LogSettings& settings = {}) {
    return journal_changes("Time,Tag,State\n" + rows, settings);
  };
  const LogSettings healthy{.initial_healthy = true, .lead_in = 2s};
  CHECK(from("0,Other,ALM\n5,A,RTN\n") == "0:A=0 5:A=1 end 5");
  CHECK(from("0,Other,ALM\n5,A,RTN\n", healthy) == "0:A=0,B=1 5:A=1 end 5");
  CHECK(from("0,A,ALM\n") == "0:A=1 0.001:A=0 end 0.001");
  CHECK(from("0,A,ALM\n", healthy) == "0:A=1,B=1 2:A=0 end 2");
  CHECK(from("0,A,0\n", healthy) == "0:A=1,B=1 2:A=0 end 2");
  CHECK(from("0,Other,1\n5,A,1\n", healthy) == "0:A=0,B=1 5:A=1 end 5");
  // A logger that starts with every tag, or repeats states, does not write changes alone.
  CHECK(from("0,A,ALM\n0,B,RTN\n", healthy) == "0:A=0,B=1 end 0");
  CHECK(from("0,Other,Alarm\n5,A,Normal\n7,A,Normal\n") == "5:A=1 end 7");
  // An acknowledged alarm has come, at a time that the log does not show.
  CHECK(from("0,A,ALM\n5,B,ACK\n", healthy) == "0:A=1 2:A=0 end 7");
  CHECK(from("0,A,ALM\n5,B,INACT/ACK\n", healthy) == "0:A=1 2:A=0 7:B=1 end 7");
}

TEST_CASE("log journals: only a Boolean tag with no likely other name is taken to be healthy") {
  TagTable tags;
  tags.add({"PSH-1", true, 0});
  tags.add({"LSH-2", true, 0});
  tags.add({"LSH-3", true, 0});
  tags.add({"TT-4", false, 300});
  const ReadLogs read =
      read_texts({"Time,Tag,State\n0,LSH_02,ALM\n1,PSH-1,ALM\n"}, {.initial_healthy = true}, tags);
  CHECK(read.changes == "0:PSH-1=0,LSH-3=0 1:PSH-1=1 end 1");
  REQUIRE(read.summary.missing.size() == 3);
  CHECK(!read.summary.missing[0].assumed_healthy);
  CHECK(read.summary.missing[0].candidates == std::vector<std::string>{"LSH_02"});
  CHECK(read.summary.missing[1].assumed_healthy);
}

TEST_CASE("log journals: --since and --until state the span, or select a part") {
  const std::string text =
      "Time,Tag,State\n2026-03-14 08:00:10.0,A,RTN\n2026-03-14 08:00:20.0,A,ALM\n2026-03-14 "
      "08:00:30.0,A,RTN\n";
  CHECK(changes_in(text, {.since = "2026-03-14 08:00", .until = "08:01"}) ==
        "0:A=0 10:A=1 20:A=0 30:A=1 end 60");
  CHECK(changes_in(text, {.since = "08:00:22", .until = "08:00:25"}) == "0:A=0 end 3");
  CHECK(changes_in(text, {.timezone = "Europe/Berlin", .since = "2026-03-14T07:00:25Z"}) ==
        "0:A=0 5:A=1 end 5");
  CHECK(changes_in("time,A\n10,1\n20,0\n35,1\n", {.since = "15", .until = "30"}) == "0:A=1 5:A=0 end 15");
  CHECK(changes_in(text, {.since = "09:00"}) ==
        "tripcheck: error: --since is 59 min 30 s after the log's last row");
  CHECK(changes_in(text, {.until = "07:00"}) ==
        "tripcheck: error: --until is before the log's first row, at 2026-03-14T08:00:10");
  CHECK(
      changes_in(text, {.since = "soon"}) ==
      "tripcheck: error: --since: 'soon' is no time on the log's clock, which starts at 2026-03-14T08:00:10");
}

TEST_CASE("log journals: any history, cut anywhere, gives each tag's true state from the cut on") {
  for (unsigned seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    std::mt19937 dice(seed);
    const TagTable tags = log_tags();
    std::array<bool, 2> active{dice() % 2 == 0, dice() % 2 == 0};
    ChangeList truth(tags);
    truth.start({});
    truth.advance({}, {0, 1});
    for (TagId tag = 0; tag < 2; ++tag)
      truth.sample(tag, active[tag] ? 0 : 1);
    std::vector<std::string> rows;
    std::int64_t time = 0;
    for (unsigned row = 0; row < 12; ++row) {
      time += 1 + static_cast<std::int64_t>(dice() % 5000);
      const TagId tag = row < 2 ? row : static_cast<TagId>(dice() % 2);
      active[tag] = !active[tag];
      truth.advance(time * 1ms, {0, 1});
      truth.sample(tag, active[tag] ? 0 : 1);
      rows.push_back(fmt::format("{},{},{}\n", time, tags[tag].name, active[tag] ? "ALM" : "RTN"));
      if (dice() % 2 == 0)
        rows.push_back(fmt::format("{},{},ACK\n", time, tags[static_cast<TagId>(dice() % 2)].name));
    }
    truth.finish();
    if (seed % 3 == 0)
      std::ranges::reverse(rows);
    if (seed % 4 == 0)
      std::stable_partition(rows.begin(), rows.end(),
                            [](const std::string& row) { return row.find(",B,") != std::string::npos; });
    std::string text = "Time [ms],Tag,State\n";
    for (const std::string& row : rows)
      text += row;
    CHECK(changes_in(text, {.sort_buffer = 8, .since = "0"}) == truth.text);
  }
}

}  // namespace tripcheck::test
