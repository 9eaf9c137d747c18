#include <random>

#include <fmt/format.h>

#include "stimuli/dumps/dump.hpp"
#include "stimuli/dumps/sample_table.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/tests/stimuli/saved_forms.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

sample_table table_in(const std::filesystem::path& file, std::optional<double> rate_hz = {}) {
  const auto dump = open_dump(file, {rate_hz});
  REQUIRE(dump->table() != nullptr);
  return *dump->table();
}

/// The times in microseconds and then each column, or else the error message.
std::string summary_of(const std::string& text, std::optional<double> rate_hz = {}) {
  const sandbox box;
  std::string shown;
  const std::string error = error_from([&] {
    sample_table table = table_in(box.put("t.csv", text), rate_hz);
    table.times_s.transform([](double time) { return time * 1e6; });
    shown = fmt::format("{:.9g}", fmt::join(table.times_s, " "));
    for (const sample_table::column& each : table.columns) {
      shown += fmt::format(" | {} [{}] {:.9g}", each.name, each.is_logic() ? "logic" : each.unit,
                           fmt::join(each.values, " "));
    }
  });
  return shown.empty() ? error : shown;
}

using table_cases = std::vector<std::pair<std::string, std::string>>;

void check_tables(const table_cases& cases, std::optional<double> rate_hz = {}) {
  for (const auto& [text, expected] : cases) {
    INFO(text);
    CHECK(summary_of(text, rate_hz) == expected);
  }
}

void check_errors(const table_cases& cases, std::optional<double> rate_hz = {}) {
  for (const auto& [text, expected] : cases) {
    INFO(text);
    CHECK_THAT(summary_of(text, rate_hz), Contains("t.csv:" + expected));
  }
}

const std::string raw_file =
    "Title: * a µ filter\nDate: today\nPlotname: Transient Analysis\nFlags: real forward\n"
    "No. Variables: 3\nNo. Points:      3\nOffset:   1.0000000000000000e-006\n"
    "Command: Linear Technology Corporation LTspice XVII\nVariables:\n"
    "\t0\ttime\ttime\n\t1\tV(out)\tvoltage\n\t2\tI(R1)\tdevice_current\nValues:\n"
    "0\t\t0.000000000000000e+000\n\t0.000000000000000e+000\n\t1.000000000000000e-003\n"
    "1\t\t-1.000000000000000e-006\n\t1.000000000000000e+000\n\t-2.000000000000000e-003\n"
    "2\t\t3.000000000000000e-006\n\t1.000000000000000e+000\n\t3.000000000000000e-003\n";

}  // namespace

TEST_CASE("tables: one table, as people and spreadsheets save it") {
  const sandbox box;
  const std::string clean = "Time (µs),Größe (V),CLP\n-1.5,0.25,0\n0,-1.125,1\n1200,3,1\n";
  const std::string semicolons = replaced(replaced(clean, ",", ";"), ".", ",");
  words forms = saved_forms(box, clean);
  forms.insert(
      forms.end(),
      {clean.substr(0, clean.size() - 1),
       semicolons,
       replaced(semicolons, ";", "\t"),
       replaced(clean, ",", " , "),
       replaced(clean, ",", "   "),
       replaced(clean, "\n", ",,\n"),
       replaced(clean, "\n", "\n\n \n,,\n"),
       "sep=|\n" + replaced(clean, ",", "|"),
       "A title\n\nOperator,Ann\nGain,2,3\n" + clean,
       "# " + clean + "# the end\n",
       replaced(clean, "CLP\n", "CLP\n--------\n"),
       "```csv\n" + clean + "```\n",
       replaced(clean, "-", "\u2212"),
       replaced(semicolons, "1200", "1.200,0"),
       replaced(semicolons, "1200", "1\u00a0200"),
       "\"Time\n(us)\",\"Größe (V)\",\"CLP\"\n\"-1,5\",\"0,25\",\"0\"\n0,\"-1,125\",1\n1200,3,1\n",
       "TIME [US],Größe [MV],CLP\n-1.5,250,0\n0,-1125,1.0\n1200,3000,1.0\n",
       "time,Größe,CLP\n(ms),mV,\n-0.0015,250,0\n0,-1125,1\n1.2,3000,1\n",
       "Group,Inputs,\ntime_ns,Größe_mV,CLP\n-1500,250,0\n0,-1125,1\n1200000,3000,1\n",
       "t;Größe;CLP\n-1,5 µs;250 mV;0\n0 ns;-1,125V;1\n1,200 000 ms;3 V;1\n",
       "Größe/V,CLP,Remark,Zeit in s\n0.25,0,\"a, b\",-1.5u\n-1.125,1,,0\n3,1,ok,1.2m\n",
       ",Nr,Time (us),Größe (V),CLP\n,1,-1.5,0.25,0\n,2,0,-1.125,1\n,3,1200,3,1\n"});
  for (const std::string& form : forms) {
    INFO(form);
    CHECK(summary_of(form) == "-1.5 0 1200 | Größe [V] 0.25 -1.125 3 | CLP [logic] 0 1 1");
  }
}

TEST_CASE("tables: the layouts of instruments") {
  check_tables({
      // Channels named by numbers, over a row of units, with times that have no values.
      {"x-axis,1,2\nsecond,Volt,Volt\n-2E-06,,\n-1E-06,+5.0E-01,1\n0,+1,0\n1E-06,,\n",
       "-1 0 | 1 [V] 0.5 1 | 2 [V] 1 0"},
      // Counted samples, with the time base under its own headings.
      {"X,CH1,Start,Increment,\nSequence,Volt,-4e-06,2e-06\n0,0.5,\n1,0.7,\n2,0.9,\n",
       "-4 -2 0 | CH1 [V] 0.5 0.7 0.9"},
      {"CH1 (V),t0 = -1us,tInc = 1e-6\n0.5,,\n0.7,,\n", "-1 0 | CH1 [V] 0.5 0.7"},
      // Notes beside the samples, once for each channel.
      {"Sample Interval,1e-6,,-1e-6,0.5,,Sample Interval,1e-6,,-1e-6,4\n"
       "Source,CH1,,0,0.6,,Source,CH2,,0,5\nTrigger Point,1,,1e-6,0.7,,Trigger Point,1,,1e-6,6\n",
       "-1 0 1 | CH1 [] 0.5 0.6 0.7 | CH2 [] 4 5 6"},
      // Notes above them.
      {"Model,A1\nHorizontal Units,ms,\nVertical Units,V,mV\nVertical Scale,2,2\n,,\nLabel,,\n"
       "TIME,CH1,CH2\n0.001,1,1\n0.002,0,0\n",
       "1 2 | CH1 [V] 1 0 | CH2 [V] 0.001 0"},
      {"Sample Rate,1 MSa/s\nSecond,Volt\n0.000001,0.5\n0.000002,0.6\n",
       "1 2 | column2 [V] 0.5 0.6"},
      {"Sample rate (MHz): 0,5\n0,5\n0,05\n1\n", "0 2 4 | column1 [] 0.5 0.05 1"},
      {"# Sample rate: 2,5 MHz\nRIN,GIN\n2,3\n1,4\n", "0 0.4 | RIN [] 2 1 | GIN [] 3 4"},
      {"-1e-6,0.5\n1e-6,0.6\n", "-1 1 | column2 [] 0.5 0.6"},
      {"Czas,RT_A,A\n0,1.5,0\n1e-6,1.5,1\n", "0 1 | RT_A [] 1.5 1.5 | A [logic] 0 1"},
      // A logic analyser, whose times have a unit that only its rate shows.
      {"; Channels (2/8): SCL, SDA\n; Samplerate: 200 kHz\nlogic,logic\n0,1\n1,1\n",
       "0 5 | SCL [logic] 0 1 | SDA [logic] 1 1"},
      {"; Samplerate: 200 kHz\nTime,D0\n5,1\n10,0\n15,1\n", "5 10 15 | D0 [logic] 1 0 1"},
      {"META samplerate: 1000000\n0,1\n1,1\n", "0 1 | column1 [logic] 0 1 | column2 [logic] 1 1"},
  });
}

TEST_CASE("tables: a signal's name is not taken for a unit or for the time") {
  check_tables({
      {"t,UV,Y_UV,FS,SYNC_V,A\n0,2,2,0,0,2\n1e-6,3,3,1,1,3\n",
       "0 1 | UV [] 2 3 | Y_UV [] 2 3 | FS [logic] 0 1 | SYNC_V [logic] 0 1 | A [] 2 3"},
      {"t,delay (us),sample,v(s)\n0,1,1,2\n1e-6,2,0,3\n",
       "0 1 | delay [s] 1e-06 2e-06 | sample [logic] 1 0 | v(s) [] 2 3"},
      {"X,TIME_US,d[3]\n0.5,0,0\n0.7,1,1\n", "0 1 | X [] 0.5 0.7 | d[3] [logic] 0 1"},
  });
}

TEST_CASE("tables: a sample rate serves only a table that has no time base") {
  const table_cases without_time{{"0.5\n0.6\n", "0 0.5 | column1 [] 0.5 0.6"},
                                 {"RIN,GIN\n0.1,2\n0.2,3\n", "0 0.5 | RIN [] 0.1 0.2 | GIN [] 2 3"},
                                 {"sample,CH1\n4,0.5\n6,0.6\n", "2 3 | CH1 [] 0.5 0.6"}};
  check_tables(without_time, 2e6);
  for (const auto& each : without_time)
    CHECK_THAT(summary_of(each.first), Contains("no time base") && Contains("--sample-rate"));
  check_tables({{"time,a\n0,2\n1e-6,3\n", "0 1 | a [] 2 3"},
                {"Sample interval,3us\n0.5\n0.6\n", "0 3 | column1 [] 0.5 0.6"},
                {"0.3,2\n0.1,3\n", "0 0.5 | column1 [] 0.3 0.1 | column2 [] 2 3"}},
               2e6);
  check_errors({{"0.1,2\n0.2,3\n", "1: column 1 rises like a time, but not at the sample rate"},
                {"9,1.5\n1e-6,1.5\n1.5e-6,1.5\n2e-6,1.5\n", "2: time goes back"}},
               2e6);
}

TEST_CASE("tables: an ambiguous table is refused") {
  check_errors({
      {"1,5\n2,5\n", "1: '1,5' could be two numbers, or one with a decimal comma"},
      {"time (ns)\ta\n1,000\t1\n2,000\t0\n",
       "2: the comma in '1,000' could mark decimals or thousands"},
      {"time (ns);a\n0;0,5\n1.000;1\n", "3: '1.000' and line 2's '0,5' mix comma and point"},
      {"time,a\n" + repeated("0,1\n", 1000) + "1,1,25\n", "1002: the row has more than 2 cells"},
      {"Zeit,U,\n0,0,1,5\n", "1: 2 names stand above 4 columns"},
      {"Sample rate,2,5 MHz\nRIN,GIN\n2,3\n1,4\n", "3: the table has no time base"},
      {"Vertical Units,mV\ntime,a,b\n0,1,2\n", "3: the notes do not say which columns are in 'mV'"},
      {"time (min),a\n0,1\n1,2\n", "2: column 'time (min)' has a unit that is no time's"},
      {"time,a\nmin,V\n0,1\n1,2\n", "3: column 'time' has a unit that is no time's"},
      {"Horizontal Units,Hz\n0.5,1\n1.5,2\n", "2: column 1 has a unit that is no time's"},
      {"Samplerate: 1 kHz\nTime,a\n0,1\n7,0\n9,1\n",
       "3: column 'Time' has whole numbers and no unit"},
      {"time,a,time,b\n0,1,0,1\n1,1,2,1\n", "2: the table has two different time columns"},
      {"time,a\nnoon,1e-6\nlater,2e-6\n", "2: column 'time' has no numbers"},
  });
}

TEST_CASE("tables: an error gives its line") {
  const std::string start = "time,a,b\n0,1,2\n\n";
  check_errors({
      {start + "1,2", "4: the row has 2 of 3 cells"},
      {start + "1,,3\n", "4: column 'a' is empty"},
      {start + "1,,\n2,2,2\n", "4: the row has no values"},
      {start + "1,NaN,3\n", "4: column 'a' has 'NaN', which is not a number"},
      {start + "1,2,9.9E+37\n", "4: column 'b' has '9.9E+37', an instrument's mark for no reading"},
      {start + "1,2 V,3\n2,2 A,3\n", "5: '2 A' does not have the unit of column 'a'"},
      {start + "-1,2,3\n", "4: time goes back"},
      {start + "0,2,3\n", "2: time stands still"},
      {start + "time,a,b\n0,1,2\n", "4: column 'time' has 'time'"},
      {"time,a,b\n#REF!,1,2\n1,2,3\n", "2: '#REF!' is not a number"},
      {"time,a,b\n,1,2\n1,2,3\n", "2: a cell is empty"},
      {"about 0.125\n0.25\n", "1: 'about 0.125' is not a number"},
      {"time,a,b\n" + repeated("0,1,\n", 1000) + "1,1,5\n",
       "1002: column 'b' has its first number only here"},
      {"time\n0\n1\n", "2: the table has times, but no signal"},
      {"time,a\n", "1: not a VCD, a SPICE raw file or a table"},
      {"\n", "1: the file is empty"},
      {std::string("PK\3\4\0", 5), "1: a zip archive"},
      {std::string("\177ELF\0\0", 6), "1: not a text file"},
  });
}

TEST_CASE("tables: random tables read back exactly, in any dialect") {
  const sandbox box;
  std::mt19937 random(GENERATE(range(1U, 5U)));
  const auto one_of = [&](const words& all) { return all[random() % all.size()]; };
  for (int round = 0; round < 50; ++round) {
    const std::string separator = one_of({",", ";", "\t", " ", ", "});
    const std::string mark = separator[0] == ',' ? "." : one_of({".", ","});
    const std::string quote = one_of({"", "\""});
    const std::string end = one_of({"", separator}) + one_of({"\n", "\r\n", "\r", "\n\n"});
    const std::string style = one_of({"{}", "{:.17e}", "{:+.16E}"});
    std::vector<std::vector<double>> columns(2 + random() % 4);
    std::string text = one_of({"", "Bench" + end, "# exported" + end});
    if (random() % 2 == 0) {
      text += "time";
      for (std::size_t i = 1; i < columns.size(); ++i) text += fmt::format("{}ch{}", separator, i);
      text += end;
    }
    std::uniform_real_distribution<double> value(-5, 5);
    for (std::size_t row = 0, rows = 2 + random() % 1500; row < rows; ++row) {
      words cells;
      for (std::vector<double>& column : columns) {
        column.push_back(cells.empty() ? (static_cast<double>(row) - 7.5) / 3e6 : value(random));
        cells.push_back(joined(
            {quote, replaced(fmt::format(fmt::runtime(style), column.back()), ".", mark), quote},
            ""));
      }
      text += joined(cells, separator) + end;
    }
    INFO(text.substr(0, 300));
    const sample_table table = table_in(box.put("t.csv", text));
    std::vector<std::vector<double>> read{{table.times_s.begin(), table.times_s.end()}};
    for (const sample_table::column& each : table.columns)
      read.emplace_back(each.values.begin(), each.values.end());
    REQUIRE((read == columns));
  }
}

TEST_CASE("tables: sigrok's CSV of a capture has the edges of its VCD") {
  if (!have_judge("sigrok-cli")) return;
  const sandbox box;
  const auto sigrok = [&](words arguments) {
    arguments.insert(arguments.begin(), "sigrok-cli");
    REQUIRE(box.run(arguments).status == 0);
  };
  const auto edges_in = [&](const std::string& file, double shift_s) {
    const auto dump = open_dump(box / file);
    words edges;
    for (dump_change change; dump->next(change);) {
      edges.push_back(fmt::format("{:.0f} {} {}", (dump->seconds(change.time) + shift_s) * 1e9,
                                  dump->signals()[change.channel].name, change.bits));
    }
    return edges;
  };
  sigrok(
      {"-d", "demo", "-c", "samplerate=200k", "-C", "D0,D1,D2", "--samples", "3000", "-o", "a.sr"});
  sigrok({"-i", "a.sr", "-O", "vcd", "-o", "a.vcd"});
  const words expected = edges_in("a.vcd", 0);
  REQUIRE(expected.size() > 1000);
  for (const std::string form : {"csv", "csv:label=channel", "csv:label=off", "csv:value=;"}) {
    sigrok({"-i", "a.sr", "-O", form, "-o", "a.csv"});
    INFO(box.get("a.csv").substr(0, 300));
    CHECK((edges_in("a.csv", 0) == expected));
  }
  // Its time column gives the end of each sample.
  sigrok({"-d", "demo", "-c", "samplerate=200k", "-C", "D0,D1,D2", "--samples", "3000", "-O",
          "csv:time=true", "-o", "a.csv"});
  CHECK((edges_in("a.csv", -5e-6) == expected));
}

TEST_CASE("raw files: LTspice's, with its offset and its sign-flagged times, in any encoding") {
  const sandbox box;
  for (const std::string& form : saved_forms(box, raw_file)) {
    CHECK(summary_of(form) == "1 2 4 | V(out) [V] 0 1 1 | I(R1) [A] 0.001 -0.002 0.003");
  }
}

TEST_CASE("raw files: anything but one complete transient is refused") {
  check_errors({

      {raw_file + raw_file, "44: the file holds 2 transient runs; choose with --step"},
      {replaced(replaced(raw_file, "time", "frequency"), "Transient", "AC"),
       "22: the file holds 'AC Analysis', but no transient"},
      {replaced(raw_file, "      3", "4"),
       "22: the file is truncated: it ends after 3 of 4 points"},
      {replaced(raw_file, "      3", "2"), "20: more than the 2 points"},
      {replaced(raw_file, "\t1.000000000000000e-003\n", ""),
       "16: '-1.000000000000000e-006' stands where point 1"},
      {replaced(raw_file, "3.000000000000000e-006", "0"), "20: time goes back"},
  });
  for (std::size_t size = 1; size + 1 < raw_file.size(); ++size) {
    REQUIRE_THAT(summary_of(raw_file.substr(0, size)), Contains("t.csv:"));
  }
}

TEST_CASE("raw files: ngspice's raw files and tables give an RC's curve") {
  if (!have_judge("ngspice")) return;
  const sandbox box;
  const std::string circuit =
      "rc\nV1 in 0 PWL(0 0 1p 1)\nR1 in out 1k\nC1 out 0 1n\n.op\n.tran 2n 5u\n";
  box.put("batch.cir", circuit + ".options filetype=ascii\n.end\n");
  box.put("script.cir",
          circuit +
              ".control\nrun\nwrite binary.raw\nset filetype=ascii\nwrite script.raw v(in) v(out)\n"
              "wrdata bare.txt v(in) v(out)\nset wr_vecnames\nwrdata named.txt v(in) "
              "v(out)\n.endc\n.end\n");
  box.run({"ngspice", "-b", "-r", "batch.raw", "batch.cir"});
  box.run({"ngspice", "-b", "script.cir"});
  for (const std::string file : {"batch.raw", "script.raw", "bare.txt", "named.txt"}) {
    INFO(file);
    const sample_table table = table_in(box / file);
    const sample_table::column& out = table.columns.at(1);
    CHECK(out.name == (file == "bare.txt" ? "column4" : "v(out)"));
    CHECK(table.times_s.back() == Approx(5e-6));
    double worst_v = 0;
    for (std::size_t i = 0; i < out.values.size(); ++i) {
      worst_v =
          std::max(worst_v, std::abs(out.values[i] - (1 - std::exp(-table.times_s[i] / 1e-6))));
    }
    CHECK(worst_v < 1e-4);
  }
}
