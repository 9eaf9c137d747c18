// The tables that logic analysers export.

#include "testbenches/tests/stimuli/readings.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

const dump_hints at_100_mhz{100e6};

const std::string ila =
    "Sample in Buffer,Sample in "
    "Window,TRIGGER,top/h[7:0],top/b[3:0],top/o[5:0],top/u[7:0],top/s[7:0],top/de\n"
    "Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,BINARY,OCTAL,UNSIGNED,SIGNED,HEX\n"
    "0,0,0,10,0010,10,10,-1,0\n1,1,1,1e,0011,77,255,-128,1\n2,2,0,e2,1x00,00,0,5,1\n";
const std::string ila_reading =
    "TRIGGER: 0=0 10=1 20=0 | top.b/4: 0=2 10=3 20=1x00 | top.de: 0=0 10=1 | top.h/8: 0=16 10=30 "
    "20=226 | "
    "top.o/6: 0=8 10=63 20=0 | top.s/8: 0=255 10=128 20=5 | top.u/8: 0=10 10=255 20=0";

const std::string signaltap =
    "Signal Legend:\n\nKey,Signal Name\n\n0 =,cap:u|clp\n\nGroups:\n\n"
    "cap:u|code[7..0] =,cap:u|code[7],cap:u|code[0],Hexadecimal\n\nData:\n\n"
    "time unit: ns,cap:u|clp,cap:u|code[7..0],\n-10,X,XX,\n0,0,10,\n10,1,2Fh,\n";
const std::string signaltap_reading = "u.clp: -10=x 0=0 10=1 | u.code/8: -10=xxxxxxxx 0=16 10=47";

const std::string saleae =
    "Time [s],SCL,SDA\n2025-12-31T23:59:59.999999000+00:00,1,1\n"
    "2026-01-01T00:00:00.000000500+00:00,1,0\n2026-01-01T01:00:00.000002000+01:00,0,0\n";
const std::string saleae_reading = "SCL: 0=1 3000=0 | SDA: 0=1 1500=0";

const std::string digilent =
    "#Digilent WaveForms Logic Analyzer Acquisition\n#Device Name: Discovery2\n#Sample rate: "
    "1e+08Hz\n"
    "#Samples: 3\n\nTime (s),Bus,DIO 0\n-1e-08,X,X\n0,12,0\n1e-08,3,1\n";
const std::string digilent_reading = "Bus/4: -10=xxxx 0=12 10=3 | DIO 0: -10=x 0=0 10=1";

/// One column, with a cell for each nanosecond.
std::string table_of(const std::string& heading, const words& cells) {
  std::string text = "time (ns)," + heading + "\n";
  for (std::size_t i = 0; i < cells.size(); ++i) text += fmt::format("{},{}\n", i, cells[i]);
  return text;
}

/// One probe. Without a radix, it is Vivado's legacy form.
std::string ila_of(const std::string& heading, const std::string& radix, const words& cells) {
  std::string text = "Sample in Buffer,Sample in Window," + heading + "\n";
  if (!radix.empty()) text += "Radix - UNSIGNED,UNSIGNED," + radix + "\n";
  for (std::size_t i = 0; i < cells.size(); ++i) text += fmt::format("{0},{0},{1}\n", i, cells[i]);
  return text;
}

/// `last` comes only after the lines that give a table's layout.
words after_long(const std::string& first, const std::string& last) {
  words cells(1500, first);
  cells.push_back(last);
  return cells;
}

const dump_hints at_1_ghz{1e9};

}  // namespace

TEST_CASE("analysers: each one's export, however it was saved again") {
  const sandbox box;
  const std::vector<std::tuple<std::string, std::string, dump_hints>> exports{
      {ila, ila_reading, at_100_mhz},
      {signaltap, signaltap_reading, {}},
      {saleae, saleae_reading, {}},
      {digilent, digilent_reading, {}}};
  for (const auto& [text, expected, hints] : exports) {
    words forms = saved_forms(box, text);
    forms.insert(forms.end(),
                 {replaced(text, ",", ";"), replaced(text, ",", "\t"), replaced(text, ",", ", "),
                  replaced(text, "\n", "\n\n"), "Taken on the bench\n" + text, text + ",,\n,,\n",
                  "\"" + replaced(replaced(text, ",", "\",\""), "\n", "\"\n\"") + "\"\n",
                  text.substr(0, text.size() - 1)});
    for (const std::string& form : forms) {
      INFO(form);
      CHECK(reading_of(box.put("a.csv", form), hints) == expected);
    }
  }
}

TEST_CASE("analysers: a bus's radix comes from its heading or its cells") {
  const auto column = [](const std::string& heading, const std::string& first,
                         const std::string& second) {
    return fmt::format("time (ns),{}\n0,{}\n1,{}\n", heading, first, second);
  };
  check_readings({
      {column("d[7:0]", "0x10", "0xfe"), "d/8: 0=16 1=254"},
      {column("d[7:0]", "8'h10", "8'hxx"), "d/8: 0=16 1=xxxxxxxx"},
      {column("d[7:0]", "10", "1e"), "d/8: 0=16 1=30"},
      {column("d[7:0]", "10", "08"), "d/8: 0=16 1=8"},
      {column("d[7:0]", "10", "200"), "d/8: 0=10 1=200"},
      {column("d[7:0] [hex]", "10", "20"), "d/8: 0=16 1=32"},
      {column("d[7:0] (dec)", "10", "20"), "d/8: 0=10 1=20"},
      {column("d[3:0]", "0010", "zzzz"), "d/4: 0=2 1=zzzz"},
      {column("d[39:0]", "00ffffffff", "8000000001"), "d/40: 0=4294967295 1=549755813889"},
      {column("d", "0x10", "0xfe"), "d/8: 0=16 1=254"},
      {column("d", "0010", "0111"), "d/4: 0=2 1=7"},
      {column("d", "10", "20"), "d: 0=10 1=20"},
      {column("d[1],d[0]", "1,0", "X,1"), "d/2: 0=2 1=x1 | d[0]: 0=0 1=1 | d[1]: 0=1 1=x"},
      {"Time (s),a,b\n0,X,X\n1e-9,1,0\n2e-9,X,0\n", "a: 0=x 1=1 2=x | b: 0=x 1=0"},
  });
  const sandbox box;
  CHECK_THAT(reading_of(box.put("a", column("d[7:0]", "10", "20"))),
             Contains("could be hex or decimal"));
  CHECK_THAT(reading_of(box.put("a", column("d[3:0] [hex]", "1", "1f"))),
             Contains("a:3:") && Contains("no 4-bit number"));
  CHECK_THAT(reading_of(box.put("a", column("v (V)", "0.5", "X"))),
             Contains("a:3:") && Contains("only logic may"));
}

TEST_CASE("analysers: a hex digit is no mark of a radix, and a marked cell may be unknown") {
  check_readings({{table_of("d[7:0]", {"d1", "d7"}), "d/8: 0=209 1=215"},
                  {table_of("d[7:0]", {"b1", "b0"}), "d/8: 0=177 1=176"},
                  {table_of("d[11:0]", {"0b0", "0b1"}), "d/12: 0=176 1=177"},
                  {ila_of("d[15:0]", "", {"0d12", "0d34"}), "d/16: 0=3346 1=3380"},
                  {table_of("d[3:0]", {"b0110", "b0001"}), "d/4: 0=6 1=1"},
                  {table_of("d[7:0]", {"d7", "d200"}), "d/8: 0=7 1=200"},
                  {table_of("d", {"0b0110", "0b0001"}), "d/4: 0=6 1=1"},
                  {table_of("a,pin", {"1,D1", "0,D7"}), "a: 0=1 1=0"},
                  {table_of("d", {"0xXX", "0x3e", "0x4X"}), "d/8: 0=xxxxxxxx 1=62 2=0100xxxx"},
                  {table_of("d[11:0] [hex]", {"0x3e", "0x4X"}), "d/12: 0=62 1=00000100xxxx"},
                  {table_of("d[7:0]", {"0", "0x10"}), "d/8: 0=0 1=16"}},
                 at_1_ghz);
}

TEST_CASE("analysers: all of a column decides its radix, and a doubt is refused") {
  words count;
  for (int i = 0; i < 60; ++i) count.push_back(std::to_string(i));
  const sandbox box;
  const auto reading = [&](const std::string& text) {
    return reading_of(box.put("a", text), at_1_ghz);
  };
  CHECK_THAT(reading(table_of("d[7:0]", count)), Contains(" 59=59"));
  check_readings(
      {{ila_of("d[7:0]", "", after_long("XX", "40")), "d/8: 0=xxxxxxxx 1500=64"},
       {table_of("d[15:0]", after_long("XXXX", "0110")), "d/16: 0=xxxxxxxxxxxxxxxx 1500=272"},
       {table_of("d[7:0]", after_long("20", "2c")), "d/8: 0=32 1500=44"},
       {table_of("d", after_long("X", "0110")), "d/4: 0=xxxx 1500=6"},
       {table_of("d", after_long("000", "125")), "d: 0=0 1500=125"},
       {table_of("d", {"01", "11", "10"}), "d/2: 0=1 1=3 2=2"},
       {table_of("d", {"00", "01"}), "d: 0=0 1=1"},
       {table_of("d[7:0]", {"012", "300"}), "d/8: 0=10 1=192"},
       {table_of("d[7:0]", {"012", "190"}), "d/8: 0=12 1=190"},
       {table_of("d[7:0]", {"0000_0011", "0000_0010"}), "d/8: 0=3 1=2"},
       {table_of("d[7:0]", {"3", "9"}), "d/8: 0=3 1=9"},
       {ila_of("d[7:0]", "", {"3", "40"}), "d/8: 0=3 1=40"}},
      at_1_ghz);
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {table_of("d[7:0]", {"012", "150"}), "decimal or octal; add [dec] or [oct]"},
           {table_of("d[9:0]", {"0012", "0150"}), "decimal or octal"},
           {table_of("d[7:0]", {"3", "40"}), "hex or decimal"},
           {table_of("d[7:0]", {"1", "11", "110"}), "decimal or binary"},
           {table_of("d[7:0]", after_long("0", "40")), "hex or decimal"},
           {table_of("d[15:0]", {"d12", "d34"}), "hex or decimal"},
           {table_of("d", {"X", "40"}), "hex or decimal"},
           {ila_of("d[9:0]", "", {"190", "200"}), "hex or decimal"}}) {
    CHECK_THAT(reading(text), Contains("could be " + cause));
  }
  CHECK_THAT(reading(table_of("d[7:0]", after_long("2c", "oops"))), Contains("a:1502:"));

  // A pipe cannot be read ahead.
  box.put("a", table_of("d[7:0]", after_long("0", "40")));
  CHECK_THAT(box.run({"sh", "-c", R"(cat a | "$0" inspect /dev/stdin)", AFESIM_PROGRAM}).err,
             Contains(":1502:") && Contains("do not show its radix"));
}

TEST_CASE("analysers: names of states, and radixes that are no numbers, are text") {
  check_readings(
      {{ila_of("s[2:0]", "HEX", {R"("WAIT")", "5", R"("WAIT")"}), "s: 0=WAIT 1=5 2=WAIT"},
       {ila_of("s[2:0]", "HEX", {R"("SAMPLE")", R"("HOLD")"}), "s: 0=SAMPLE 1=HOLD"},
       {ila_of("s[11:0]", "HEX", {R"("ADD")", "01f"}), "s: 0=ADD 1=01f"},
       {ila_of("s[2:0]", "HEX", after_long("5", R"("DONE")")), "s: 0=5 1500=DONE"},
       {ila_of("c[7:0]", "ASCII", {R"("4")", R"("7")"}), "c: 0=4 1=7"},
       {ila_of("c[7:0]", "ASCII", {R"(",")", R"("")", R"(""")", R"("x")"}), "c: 0=, 1= 2=\" 3=x"},
       {ila_of("g[3:0]", "GRAY", {"0011", "0010"}), "g: 0=0011 1=0010"},
       {ila_of("r[7:0]", "REAL", {"0.5", "2"}), "r: 0=0.5 1=2"},
       {table_of("c [ASCII]", {"4", "y"}), "c: 0=4 1=y"}},
      at_1_ghz);
  const sandbox box;
  box.put("a", ila_of("CLP[2:0]", "HEX", {R"("WAIT")", "5"}));
  CHECK(json::parse(box.afesim({"inspect", "a", "--json"}).out)["signals"][0]["type"] == "text");
  box.afesim({"diagram", "a", "--sample-rate", "1MHz", "--signals", "CLP", "-o", "a.json"});
  CHECK(json::parse(box.get("a.json"))["signal"][0]["data"] == json{"WAIT", "5"});
  CHECK_THAT(box.refusal_of({"replay", "a", "--chip", "tda8752", "--sample-rate", "1MHz"}),
             Contains("is text"));
}

TEST_CASE("analysers: an ILA's table without a probe is refused") {
  const sandbox box;
  for (const std::string text :
       {"Sample in Buffer\n0\n1\n", "Sample in Buffer,Sample in Window\n0,0\n1,1\n"})
    CHECK_THAT(reading_of(box.put("a", text), at_1_ghz), Contains("times, but no signal"));
}

TEST_CASE("analysers: sigrok's numbered channels, bare times and trigger") {
  const auto notes = [](const std::string& channels) {
    return "; CSV generated by libsigrok 0.5.2\n; Channels (2/8): " + channels +
           "\n; Samplerate: 1 GHz\n";
  };
  const std::string with_trigger = "Trigger: 0=0 1=1 | a: 0=1 1=0 | b: 0=0";
  check_readings(
      {{notes("2, 3") + "2,3\n1,0\n0,0\n", "2: 0=1 1=0 | 3: 0=0"},
       {notes("a, 7") + "a,7\n1,0\n0,0\n", "7: 0=0 | a: 0=1 1=0"},
       {notes("0, 1") + "0,1,Trigger\n1,0,0\n0,0,1\n", "0: 0=1 1=0 | 1: 0=0 | Trigger: 0=0 1=1"},
       {notes("0, 1") + "1,0\n0,0\n", "0: 0=1 1=0 | 1: 0=0"},
       {"0,1,2\n1,0,0\n0,0,0\n0,0,1\n", "0: 0=1 1=0 | 1: 0=0 | 2: 0=0 2=1"},
       {notes("a, b") + "logic,logic,Trigger,\n1,0,0,\n0,0,1,\n", with_trigger},
       {"logic,logic,Trigger\n1,0,0\n0,0,1\n",
        "Trigger: 0=0 1=1 | column1: 0=1 1=0 | column2: 0=0"}},
      at_1_ghz);
  const sandbox box;
  CHECK_THAT(reading_of(box.put("a", notes("0, 1") + "0,1\n1,0\n")),
             Contains("a:4:") && Contains("names or a sample"));
  // At 8 MHz, and without the rows that repeat.
  box.put("a", "Time,D0\n125,1\n250,0\n625,1\n");
  CHECK_THAT(reading_of(box / "a"), Contains("sigrok") && Contains("--sample-rate"));
  CHECK(reading_of(box / "a", {8e6}) == "D0: 125=1 250=0 625=1");
  CHECK(reading_of(box.put("a", "Time,D0\n0,1\n1,0\n2,1\n")) ==
        "D0: 0=1 1000000000=0 2000000000=1");
}

TEST_CASE("analysers: a one-channel scope names its channel, and full-width digits are digits") {
  check_readings({{"Record Length,Analog:2\nSample Interval,CH2:1e-9\nVertical "
                   "Units,CH2:V\nSource,CH2\nSecond,Value\n0,0.5\n1e-9,0.25\n",
                   "CH2: 0=0.5 1=0.25"},
                  {"Source,CH2\nSecond,Volt\n0,0.5\n1e-9,0.25\n", "CH2: 0=0.5 1=0.25"}});
  check_readings({{"０．５\n0.25\n", "column1: 0=0.5 10=0.25"}}, at_100_mhz);
}

TEST_CASE("analysers: an ILA's bus is a bus in inspect, diagram and replay") {
  const sandbox box;
  box.put("ila.csv", ila);
  const json listing = json::parse(box.afesim({"inspect", "ila.csv", "--json"}).out);
  CHECK(listing["signals"][1] == json{{"name", "h"},
                                      {"path", "top.h"},
                                      {"type", "logic"},
                                      {"width", 8},
                                      {"changes", 3},
                                      {"unit", ""},
                                      {"min", 16},
                                      {"max", 226}});
  CHECK_FALSE(listing.contains("end_s"));
  CHECK_THAT(box.refusal_of({"replay", "ila.csv", "--chip", "tda8752"}), Contains("--sample-rate"));

  for (const std::string name : {"h", "top.h", "column4", "top/h[7:0]"}) {
    REQUIRE(box.afesim({"diagram", "ila.csv", "--sample-rate", "100MHz", "--signals", name + ":dec",
                        "-o", "a.json"})
                .status == 0);
    CHECK(json::parse(box.get("a.json"))["signal"][0]["data"][1] == "30");
  }
  // Bit 1 of h rises at the second sample, and bit 2 falls at the third.
  const json report = box.report_of(
      {"replay", "ila.csv", "--chip", "tda8752", "--sample-rate", "100MHz", "--map", "CLP=h[2]"},
      {}, 0);
  CHECK_THAT(report["violations"][0]["message"], Contains("CLP pulse width is 10 ns"));
}

TEST_CASE("analysers: sigrok's CSV has the edges of its session in every layout") {
  if (!have_judge("sigrok-cli")) return;
  const sandbox box;
  // At 24 MHz the period is no whole number of any unit.
  const words capture{"sigrok-cli", "-d",    "demo",      "-c",  "samplerate=24m",
                      "-C",         "D0,D1", "--samples", "600", "-O"};
  const auto save = [&](const std::string& form) {
    words command = capture;
    command.insert(command.end(), {form, "-o", "a"});
    REQUIRE(box.run(command).status == 0);
  };
  const auto edges_of = [&](const std::string& name) {
    const auto dump = open_dump(box / "a");
    std::vector<long> samples;
    for (dump_change change; dump->next(change);) {
      if (dump->signals()[change.channel].name == name)
        samples.push_back(
            std::lround((dump->seconds(change.time) - dump->seconds(dump->start_time())) * 24e6));
    }
    CHECK(dump->sample_interval_s() == Approx(1 / 24e6));
    return samples;
  };
  save("vcd");
  const std::vector<long> expected = edges_of("D1");
  REQUIRE(expected.size() > 50);
  for (const std::string label : {"units", "channel", "off"}) {
    for (const std::string options : {"", ":time=true", ":time=true:dedup=true", ":trigger=true",
                                      ":time=true:trigger=true", ":time=true:value=;"}) {
      save(fmt::format("csv:label={}{}", label, options));
      INFO(box.get("a").substr(0, 300));
      CHECK((edges_of("D1") == expected));
    }
  }
}
