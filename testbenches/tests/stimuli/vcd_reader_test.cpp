#include <fmt/core.h>

#include "stimuli/dumps/dump.hpp"
#include "testbenches/tests/stimuli/readings.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

const std::string header = R"($date today $end
$comment two
 lines $end
$timescale
  10 ns
$end
$scope module top $end
$var wire 1 ! clk $end
$var reg 4 # bus[3:0] $end
$var real 64 $ volts $end
$scope module dut $end
$var wire 1 ! clk_in $end
$var wire 1 b1 lane [2] $end
$var string 0 % state $end
$upscope $end
$upscope $end
$enddefinitions $end
)";
const std::string body =
    "$dumpvars x! bz # r0 $ Ub1 $end\n#5 1! b10 # sIDLE %\n#7\nbX1 #\nr-1.5e-3 $\nHb1\n#9\n";
const words changes{"0 0 x",    "0 1 zzzz", "0 2 0",    "0 3 x",       "5 0 1",
                    "5 1 0010", "5 4 IDLE", "7 1 xxx1", "7 2 -0.0015", "7 3 1"};

words read_all(dump_reader& dump, words& seen) {
  for (dump_change change; dump.next(change);) {
    seen.push_back(
        fmt::format("{} {} {}", change.time, change.channel,
                    change.text.value_or(change.bits.empty() ? fmt::format("{}", change.real)
                                                             : std::string(change.bits))));
  }
  return seen;
}

words changes_in(const std::filesystem::path& file) {
  words seen;
  return read_all(*open_dump(file), seen);
}

}  // namespace

TEST_CASE("vcd reader: scopes, aliases, vectors, reals and every kind of level") {
  const sandbox box;
  const auto dump = open_dump(box.put("a.vcd", header + body));
  words declared;
  for (const dump_signal& each : dump->signals()) {
    declared.push_back(
        fmt::format("{} {} {}", each.path, each.is_real ? 0 : each.width, each.channel));
  }
  CHECK(declared == words{"top.clk 1 0", "top.bus 4 1", "top.volts 0 2", "top.dut.clk_in 1 0",
                          "top.dut.lane[2] 1 3", "top.dut.state 1 4"});
  words seen;
  CHECK(read_all(*dump, seen) == changes);
  CHECK(dump->seconds(dump->end_time()) == 90e-9);
}

TEST_CASE("vcd reader: how the file was saved changes nothing") {
  const sandbox box;
  const std::string text = replaced(header, "today", "März") + body;
  words forms = saved_forms(box, text);
  forms.insert(forms.end(), {text.substr(0, text.size() - 1), "META samplerate: 1\n" + text,
                             replaced(text, "-1.5", "-1,5"),
                             replaced(replaced(text, "$var real", "$VAR REAL"), "$end", "$END")});
  for (const std::string& form : forms) CHECK(changes_in(box.put("a.vcd", form)) == changes);
  CHECK(open_dump(box.put("a.vcd", "$TIMESCALE 1 \xb5s $end $enddefinitions $end"))->unit_s() ==
        1e-6);
}

TEST_CASE("vcd reader: an alias has the width of the values that it shows") {
  const sandbox box;
  const auto dump = open_dump(box.put("a.vcd", replaced(header, "1 ! clk_in", "8 ! clk_in")));
  CHECK(dump->signals().at(3).width == 1);
}

TEST_CASE("vcd reader: any timescale") {
  const sandbox box;
  for (const auto& [scale, seconds] :
       {std::pair{"1fs", 1e-15}, {"100 ps", 1e-10}, {"1 S", 1.0}, {"250ns", 250e-9}}) {
    const auto dump = open_dump(box.put("a.vcd", replaced(header, "10 ns", scale) + "#2 1!\n#3\n"));
    words seen;
    read_all(*dump, seen);
    CHECK(dump->seconds(dump->start_time()) == Approx(2 * seconds));
    CHECK(dump->seconds(dump->end_time()) == Approx(3 * seconds));
  }
}

TEST_CASE("vcd reader: an error gives its line") {
  const sandbox box;
  const auto error = [&](const std::string& text) {
    return error_from([&] { changes_in(box.put("a.vcd", text)); });
  };
  CHECK_THAT(error(header + "#5\nb10"), Contains("a.vcd:19: the file is truncated"));
  CHECK_THAT(error(header + "#50\n1!\n#6"), Contains("a.vcd:20: the file is truncated"));
  CHECK_THAT(error(header + "#5\n1b"), Contains("a.vcd:19: the file is truncated"));
  CHECK_THAT(error(header.substr(0, 120)), Contains("truncated"));
  CHECK_THAT(error(header + "#5\n#4\n"), Contains("a.vcd:19: time goes back"));
  CHECK_THAT(error(header + "1?\n"), Contains("a.vcd:18: no $var has the code '?'"));
  CHECK_THAT(error(header + "b11111 #\n"), Contains("5 bits"));
  CHECK_THAT(error(header + "r1.5V $\n"), Contains("not a real number"));
  CHECK_THAT(error(replaced(header, "10 ns", "soon")), Contains("no timescale"));
  CHECK_THAT(error(header + body + header), Contains("as if two dumps were joined"));
  CHECK_THAT(error(""), Contains("the file is empty"));
  const std::string packed = gzipped(box, header + body);
  CHECK_THAT(error(packed.substr(0, packed.size() - 12)), Contains("gzip data is truncated"));
}

TEST_CASE("vcd reader: words that straddle its buffer arrive whole") {
  const sandbox box;
  std::string text = header;
  for (int time = 1; time <= 400'000; ++time) text += fmt::format("#{}\nr{} $\n", time, time);
  const auto dump = open_dump(box.put("long.vcd", text));
  int correct = 0;
  for (dump_change change; dump->next(change);)
    correct += change.real == static_cast<double>(change.time) ? 1 : 0;
  CHECK(correct == 400'000);
}

TEST_CASE("vcd reader: dumps as tools write them, beside the standard") {
  const auto dump = [](const std::string& variables, const std::string& values) {
    return "$timescale 1ns $end\n" + variables + "\n$enddefinitions $end\n" + values + "\n";
  };
  const std::string bit = "$var wire 1 ! a $end", nibble = "$var wire 4 ! n [3:0] $end";
  check_readings({
      {dump("$timezero -300 $end " + bit, "#0 0! #500 1!"), "a: -300=0 200=1"},
      {dump("$timezero 300 $end " + bit, "#0 0! #500 1!"), "a: 300=0 800=1"},
      {dump(bit, "#0 0! #1.25 1! #4.0 0!"), "a: 0=0 1.25=1 4=0"},
      {dump(nibble, "#0 b0b11 ! #1 b-0b11 ! #2 b-0b1000 !"), "n/4: 0=3 1=13 2=8"},
      {"$timescale 1us $end " + bit + " $dumpvars 1! $end #2 0!\n", "a: 0=1 2000=0"},
      {"$timescale 1us $end " + bit + " #0 1! #2 0!\n", "a: 0=1 2000=0"},
      {dump("$var wire 0 ! none $end $var wire 1 # a $end", "#0 b ! 1# #3 b ! 0#"), "a: 0=1 3=0"},
      {dump("$var string 1 ! s $end", R"(#0 sA\040B ! #1 s ! #2 s\x21 !)"), "s: 0=A B 1= 2=!"},
      {dump("$var port 1 <0 a $end $var port [2:0] <1 b $end",
            "#0 $dumpports pH 0 6 <0 pDUZ 660 060 <1 $end #4 pd 6 0 <0 phl1 6 6 <1 $vcdclose #9 "
            "$end"),
       "a: 0=1 4=0 | b/3: 0=01z 4=5"},
      // The bus changes once, though its bits are listed apart and in any order.
      {dump("$var wire 1 a d [2] $end $var wire 1 b d[3] $end $var wire 1 c d [1] $end",
            "#0 1a 0b 0c #5 1b 0a"),
       "d/3: 0=2 5=4 | d[1]: 0=0 | d[2]: 0=1 5=0 | d[3]: 0=0 5=1"},
      {dump("$var wire 1 a d[0] $end $var wire 1 b d[2] $end", "#0 1a 0b"),
       "d[0]: 0=1 | d[2]: 0=0"},
  });
}

TEST_CASE("vcd reader: a value of another kind than its variable is not lost") {
  const auto dump = [](const std::string& variable, const std::string& values) {
    return "$timescale 1ns $end $var " + variable + " $end $enddefinitions $end " + values + "\n";
  };
  check_readings({
      {dump("real 1 ! a", "#0 s0.25 ! #1 s-0x1f ! #2 sz ! #3 b101 ! #4 1!"),
       "a: 0=0.25 1=-31 3=5 4=1"},
      {dump("real 1 ! a", "#0 sWAIT ! #1 sINF ! #2 sx !"), "a: 0=WAIT 1=INF 2=x"},
      {dump("wire 4 ! a", "#0 r5 ! #1 r-2 ! #2 s0xc ! #3 sz ! #4 r0.5 !"),
       "a/4: 0=5 1=14 2=12 3=zzzz 4=0.5"},
      {dump("wire 4 ! a", "#0 b ! #1 b1 !"), "a/4: 0=xxxx 1=1"},
  });

  const sandbox box;
  for (const std::string high : {"r1", "s1", "r3.3"}) {
    box.put("a", dump("wire 1 ! CLP", "#0 0! #500 " + high + " ! #700 r0 ! #2000"));
    CHECK_THAT(box.report_of({"replay", "a", "--chip", "tda8752"})["violations"][0]["message"],
               Contains("CLP pulse width is 200 ns"));
  }
  for (const std::string type : {"wire", "real"}) {
    box.put("a", dump(type + " 1 ! CLP", "#0 1! #10 sWAIT ! #20 sGO ! #30"));
    CHECK(json::parse(box.afesim({"inspect", "a", "--json"}).out)["signals"][0]["type"] == "text");
    box.afesim({"diagram", "a", "--signals", "CLP", "-o", "a.json"});
    CHECK(json::parse(box.get("a.json"))["signal"][0]["data"] == json{"1", "WAIT", "GO"});
    const finished result = box.afesim({"replay", "a", "--chip", "tda8752"});
    CHECK(result.status == 2);
    CHECK_THAT(result.err, Contains("CLP is given the text 'WAIT' at 10 ns"));
  }
}

TEST_CASE("vcd reader: inspect lists many signals as JSON in the memory that it needs for text") {
  const sandbox box;
  std::string text;
  for (int i = 0; i < 50'000; ++i) text += fmt::format("$var wire 1 c{0} signal{0} $end\n", i);
  box.put("a.vcd", text + "$enddefinitions $end\n#0\n");
  CHECK(box.peak_kib_of({"inspect", "a.vcd", "--json"}) <
        box.peak_kib_of({"inspect", "a.vcd"}) + 5000);
}
