#include <fmt/core.h>

#include "stimuli/dumps/dump.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/tests/support/program.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

std::string header(const std::string& variables, const std::string& timescale = "1us") {
  return "$timescale " + timescale + " $end\n$scope module tb $end\n" + variables +
         "$upscope $end\n$enddefinitions $end\n";
}

const std::string i2c_variables = "$var wire 1 c scl $end\n$var wire 1 d Sda $end\n";

/// A master alone, at 50 kHz, which releases SDA as z.
std::string i2c_transfer(const std::vector<int>& bytes, int start = 100) {
  std::string text = fmt::format("#0\n1c\nzd\n#{}\n0d\n", start);
  int time = start + 10;
  const auto clock = [&](bool bit) {
    text += fmt::format("#{}\n0c\n#{}\n{}d\n#{}\n1c\n", time, time + 5, bit ? 'z' : '0', time + 10);
    time += 20;
  };
  for (const int byte : bytes) {
    for (int bit = 7; bit >= -1; --bit) clock(bit < 0 || (byte >> bit & 1) != 0);
  }
  clock(false);
  return text + fmt::format("#{}\nzd\n#{}\n", time, time + 100);
}

/// A traced signal's value at a time.
std::string traced(const sandbox& box, const std::string& path, double time_s) {
  const auto dump = open_dump(box / "afesim-out/waves.vcd");
  std::size_t channel = dump->signals().size();
  for (const dump_signal& each : dump->signals()) {
    if (each.path == path) channel = each.channel;
  }
  std::string value;
  for (dump_change change; dump->next(change) && dump->seconds(change.time) <= time_s;) {
    if (change.channel == channel) value = change.bits;
  }
  return value;
}

json replay(const sandbox& box, words arguments, int status = 0) {
  arguments.insert(arguments.begin(), {"replay", "--chip", "tda8752b"});
  return box.report_of(arguments, {}, status);
}

std::string first_violation(const json& report) {
  return report.at("violations").at(0).at("message");
}

}  // namespace

TEST_CASE("replay: a dump programs the chip, whose ACK shows on the traced SDA") {
  const sandbox box;
  box.put("a.vcd", header(i2c_variables) + i2c_transfer({0x98, 0x03, 0x42}));
  const finished run = box.afesim({"replay", "a.vcd", "--chip", "tda8752b"});
  CHECK(run.status == 0);
  CHECK_THAT(run.out, Contains("SCL <- tb.scl") && Contains("SDA <- tb.Sda") &&
                          Contains("resting     RIN GIN"));
  const json report = json::parse(box.get("afesim-out/report.json"));
  CHECK(report["registers"]["OFFSETG"] == 0x42);
  CHECK(report["violations"].empty());
  CHECK(traced(box, "chip.SDA", 285e-6) == "0");
  CHECK(traced(box, "chip.OE_N", 285e-6) == "0");
  CHECK(json::parse(box.afesim({"inspect", "afesim-out/waves.vcd", "--json"}).out)["end_s"] ==
        Approx(770e-6));

  CHECK(replay(box, {"a.vcd", "--tie", "add1=1"})["i2c_acknowledges"] == 0);
  CHECK(traced(box, "chip.SDA", 285e-6) == "1");
}

TEST_CASE("replay: reads of its address and other devices' traffic leave the chip untouched") {
  const sandbox box;
  for (const int address_byte : {0x9f, 0xa0}) {
    box.put("a.vcd", header(i2c_variables) + i2c_transfer({address_byte, 0x9e, 0x00, 0x01}));
    const json report = replay(box, {"a.vcd", "--tie", "ADD1=1", "--tie", "ADD2=high"});
    CHECK(report["register_writes"] == 0);
    CHECK(report["i2c_acknowledges"] == 0);
  }
}

TEST_CASE("replay: several files, maps, vector bits, reals on digital pins and femtoseconds") {
  const sandbox box;
  box.put("video.vcd",
          header("$var real 64 v video $end\n$var real 64 k CLP $end\n") +
              "#0 r0.5 v r0 k\n#10 r1.5 k\n#11 r3.3 k\n#12 r1.0 k\n#14 r0.2 k\n#20 r1.0 v\n#30\n");
  box.put("logic.vcd", header("$var wire 4 w ctrl [4:1] $end\n", "1fs") +
                           "#0 bx w\n#1 b0 w\n#25000000001 b100 w\n");
  const json report =
      replay(box, {"video.vcd", "logic.vcd", "--map", "RIN=tb.video", "--map", "OE_N=ctrl[3]"});
  CHECK_THAT(report["violations"][0]["message"].get<std::string>(),
             Contains("CLP pulse width is 3 us"));
  CHECK(traced(box, "chip.R", 9e-6) == "01101010");  // 256 × 0.825 × 0.5 is 106
  CHECK(traced(box, "chip.R", 19e-6) == "00000000");
  CHECK(traced(box, "chip.R", 24e-6) == "01101010");
  CHECK(traced(box, "chip.R", 26e-6) == "zzzzzzzz");
  replay(box, {"video.vcd", "--set", "expect.violations=[]"}, 1);
}

TEST_CASE("replay: a name in two scopes is an error that lists both, unless they are aliases") {
  const sandbox box;
  const auto two_scopes = [](const std::string& inner_code) {
    return header("$var wire 1 a clp $end\n$scope module dut $end\n$var wire 1 " + inner_code +
                  " CLP $end\n$upscope $end\n") +
           "#0 0a\n#1 1a\n#9 0a\n";
  };
  box.put("alias.vcd", two_scopes("a"));
  CHECK(rules_in_report(replay(box, {"alias.vcd"})) == words{"clp_width"});
  box.put("two.vcd", two_scopes("b"));
  CHECK_THAT(box.refusal_of({"replay", "two.vcd", "--chip", "tda8752b"}),
             Contains("tb.clp or tb.dut.CLP"));
  CHECK(rules_in_report(replay(box, {"two.vcd", "--map", "CLP=dut.clp"})).empty());
  CHECK(rules_in_report(replay(box, {"two.vcd", "--scope", "tb"})) == words{"clp_width"});
}

TEST_CASE("replay: a truncated file gives its line, and keeps the results up to there") {
  const sandbox box;
  const std::string whole = header(i2c_variables) + i2c_transfer({0x98, 0x03, 0x42});
  box.put("cut.vcd", whole + "1");
  const std::string line = std::to_string(std::count(whole.begin(), whole.end(), '\n') + 1);
  for (const words& command :
       {words{"inspect", "cut.vcd"}, {"replay", "cut.vcd", "--chip", "tda8752b"}}) {
    CHECK_THAT(box.refusal_of(command), Contains("cut.vcd:" + line + ": the file is truncated"));
  }
  const json report = json::parse(box.get("afesim-out/report.json"));
  CHECK(report["passed"] == false);
  CHECK(report["registers"]["OFFSETG"] == 0x42);
  CHECK(traced(box, "chip.SDA", 285e-6) == "0");
}

TEST_CASE("replay: bad wiring is refused") {
  const sandbox box;
  box.put("a.vcd", header("$var wire 8 r bus [7:0] $end\n$var wire 1 c clock $end\n") +
                       "#0 0c\n#20000000 1c\n");
  const auto refusal = [&](const std::string& option, const std::string& value) {
    return box.refusal_of({"replay", "a.vcd", "--chip", "tda8752b", option, value});
  };
  CHECK_THAT(refusal("--map", "SCK=clock"), Contains("did you mean SCL"));
  CHECK_THAT(refusal("--map", "SCL=clokc"), Contains("did you mean clock"));
  CHECK_THAT(refusal("--map", "SCL=bus"), Contains("8 bits"));
  CHECK_THAT(refusal("--map", "SCL=bus[8]"), Contains("no bit 8"));
  CHECK_THAT(refusal("--map", "RIN=clock"), Contains("takes volts"));
  CHECK_THAT(refusal("--tie", "OE_N=2"), Contains("0 or 1"));
  CHECK_THAT(refusal("--tie", "VREF=2.5Hz"), Contains("wrong unit"));
  CHECK_THAT(refusal("--set", "source.mode=x"), Contains("unknown key"));
  CHECK_THAT(refusal("--map", "SCL=clock"), Contains("run.time_limit"));
}

TEST_CASE("replay: our own trace gives the same registers and the same lock") {
  const sandbox box;
  const json run = box.report_of({"run"}, {"source.modeline=25 64 656 752 800 48 49 51 70"});
  CHECK_THAT(box.refusal_of({"replay", "afesim-out/waves.vcd", "--chip", "tda8752b"}),
             Contains("overwrite"));
  box.put("own.vcd", box.get("afesim-out/waves.vcd"));
  const json again = replay(box, {"own.vcd"});
  CHECK(again["registers"] == run["registers"]);
  CHECK(again["lock_time_s"] == run["lock_time_s"]);
  CHECK(again["violations"].empty());
}

TEST_CASE("replay: leaving x is no edge") {
  const sandbox box;
  box.put("a.vcd", header("$var wire 1 c CLK $end\n", "1ns") +
                       "#0 xc\n#100 1c\n#101 0c\n#150 1c\n#200 0c\n");
  const json report = box.report_of({"replay", "a.vcd", "--chip", "tlc5733a"});
  CHECK(rules_in_report(report).empty());
}

TEST_CASE("replay: with no pin bound, an expectation of no violations is not met") {
  const sandbox box;
  box.put("a.vcd", header("$var wire 1 c other $end\n") + "#0 0c\n#9\n");
  replay(box, {"a.vcd"});
  replay(box, {"a.vcd", "--set", "expect.violations=[]"}, 1);
}

TEST_CASE("replay: a table's column is interpolated, on a time axis that starts below zero") {
  const sandbox box;
  box.put("ramp µ.csv", "Time (us);rin (mV);GIN\n-10;0;0\n10;1000;1\n20;1000;1\n");
  const finished run = box.afesim({"replay", "ramp µ.csv", "--chip", "tda8752b"});
  CHECK_THAT(run.out, Contains("RIN <- rin") && Contains("10 us is added"));
  CHECK(json::parse(box.get("afesim-out/report.json"))["time_offset_s"] == 10e-6);
  // The gain after power-on is 0.825. GIN holds only 0 and 1, which its pin takes as volts.
  for (const double time_s : {5e-6, 10e-6, 15e-6, 29e-6}) {
    for (const char* bus : {"chip.R", "chip.G"}) {
      CHECK(std::stoi(traced(box, bus, time_s), nullptr, 2) ==
            Approx(256 * 0.825 * std::min(time_s / 20e-6, 1.0)).margin(6));
    }
  }
}

TEST_CASE("replay: a voltage switches a digital pin where it crosses the TTL thresholds") {
  const sandbox box;
  // It passes 2 V at 1.5 us, and 0.8 V at 7.8 us; the dip and the bump stay between the two.
  box.put("a.csv", "time (us),CLP (V)\n0,1.2\n1,0\n2,4\n3,0.9\n4,4\n7,4\n8,0\n9,1.9\n10,0\n");
  const json report = replay(box, {"a.csv"});
  CHECK_THAT(first_violation(report), Contains("CLP pulse width is 6.3 us"));
  CHECK(report["violations"][0]["count"] == 1);
  CHECK(traced(box, "chip.CLP", 1.499e-6) == "0");
  CHECK(traced(box, "chip.CLP", 1.501e-6) == "1");
  CHECK(traced(box, "chip.CLP", 9.1e-6) == "0");

  box.put("logic.csv", "time (us),CLP\n0,0\n1,1\n8,0\n10,0\n");
  CHECK_THAT(first_violation(replay(box, {"logic.csv"})), Contains("CLP pulse width is 7 us"));
  box.put("weak.csv", "time (us),CLP (V)\n0,0\n1,1\n8,0\n");
  CHECK_THAT(box.afesim({"replay", "weak.csv", "--chip", "tda8752b"}).out,
             Contains("no edge: 0 V to 1 V"));
}

TEST_CASE("replay: SCL has the CMOS thresholds on I2C, and the TTL ones on the 3-wire bus") {
  const sandbox box;
  // From 0 to 5 V in 5 us, and back from 10 us on.
  box.put("a.csv", "time (us),SCL (V)\n0,0\n5,5\n10,5\n15,0\n16,0\n");
  const auto levels_at = [&](const std::string& tie, double rise_s, double fall_s) {
    replay(box, {"a.csv", "--tie", tie});
    std::string levels;
    for (const double time_s : {rise_s - 1e-9, rise_s + 1e-9, fall_s - 1e-9, fall_s + 1e-9})
      levels += traced(box, "chip.SCL", time_s);
    return levels;
  };
  CHECK(levels_at("I2C_3W=1", 3.5e-6, 13.5e-6) == "0110");  // 0.7 and 0.3 of 5 V
  CHECK(levels_at("I2C_3W=0", 2e-6, 14.2e-6) == "0110");    // 2 V and 0.8 V
}

TEST_CASE("replay: tables and a VCD share their zero, and a file's name tells namesakes apart") {
  const sandbox box;
  box.put("bus.vcd", header(i2c_variables) + i2c_transfer({0x98, 0x03, 0x42}));
  box.put("scope/a.csv", "time (us),CH1,I (mA)\n-50,0,0\n20,1,0\n23,0,0\n");
  box.put("scope/b.csv", "CH1\n0\n0\n0\n1\n");
  words arguments{"bus.vcd",           "scope/a.csv", "scope/b.csv", "--sample-rate",       "1MHz",
                  "--scope",           "tb",          "--map",       "CLP=scope/a.csv:CH1", "--map",
                  "OE_N=b.csv:column1"};
  const json report = replay(box, arguments);
  CHECK(report["registers"]["OFFSETG"] == 0x42);
  CHECK(report["violations"][0]["time_s"] == Approx(73e-6));
  CHECK(traced(box, "chip.OE_N", 52.9e-6) + traced(box, "chip.OE_N", 53.1e-6) == "01");
  CHECK(traced(box, "chip.SDA", 149e-6) + traced(box, "chip.SDA", 151e-6) == "10");
  CHECK(report["simulated_s"] == Approx(820e-6));

  arguments.insert(arguments.begin(), {"replay", "--chip", "tda8752b"});
  arguments.back() = "OE_N=CH1";
  CHECK_THAT(box.refusal_of(arguments), Contains("scope/a.csv:CH1 or scope/b.csv:CH1"));
  arguments.back() = "RIN=I (mA)";
  CHECK_THAT(box.refusal_of(arguments), Contains("is in A, but RIN takes volts"));
  box.put("slow.csv", "time,CLP\n0,0\n500,1\n");
  CHECK_THAT(box.refusal_of({"replay", "slow.csv", "--chip", "tda8752b"}),
             Contains("'time (ns)'") && Contains("run.time_limit"));
}

TEST_CASE("replay: a SPICE node drives its pin, for as long as ngspice measures") {
  if (!have_judge("ngspice")) return;
  const sandbox box;
  box.put(
      "a.cir",
      "clamp\nV1 in 0 PULSE(0 3.3 1u 1n 1n 4u 20u)\nR1 in clp 1k\nC1 clp 0 500p\n.control\ntran "
      "20n 10u\n"
      "meas tran width trig v(clp) val=2 rise=1 targ v(clp) val=0.8 fall=1\necho $&width >width\n"
      "set filetype=ascii\nwrite a.raw\n.endc\n.end\n");
  box.run({"ngspice", "-b", "a.cir"});
  const std::string message = first_violation(replay(box, {"a.raw"}));
  CHECK(std::stod(message.substr(message.find("width is ") + 9)) * 1e-6 ==
        Approx(std::stod(box.get("width"))).epsilon(1e-5));
}

TEST_CASE("inspect: a table's samples, signals and span") {
  const sandbox box;
  box.put("a.csv", "Time (ms),CH1 (mV),D0,Remark\n-1,250,0,first\n0,-500,0,\n0.996,-500,1,\n");
  CHECK(json::parse(box.afesim({"inspect", "a.csv", "--json"}).out) == json::parse(R"({
    "start_s": -1e-3, "end_s": 996e-6, "timescale_s": 1e-12, "samples": 3, "skipped": ["Remark"],
    "signals": [
      {"name": "CH1", "path": "CH1", "type": "real", "width": 64, "changes": 2, "unit": "V", "min": -0.5, "max": 0.25},
      {"name": "D0", "path": "D0", "type": "logic", "width": 1, "changes": 2, "unit": "", "min": 0, "max": 1}]})"));
  CHECK_THAT(box.afesim({"inspect", "a.csv"}).out,
             Contains("2 signals from -1 ms to 996 us, in 3 samples") && Contains("Remark"));
  CHECK_THAT(box.run({"sh", "-c", "cat a.csv | '" AFESIM_PROGRAM "' inspect /dev/stdin"}).out,
             Contains("in 3 samples"));

  box.put("bare.csv", "0.5\n0.6\n0.7\n");
  CHECK_THAT(box.refusal_of({"inspect", "bare.csv"}), Contains("--sample-rate"));
  CHECK_THAT(box.refusal_of({"inspect", "bare.csv", "--sample-rate", "0"}),
             Contains("--sample-rate: '0'"));
  CHECK_THAT(box.afesim({"inspect", "bare.csv", "--sample-rate", "40GS/s"}).out,
             Contains("to 50 ps"));
}

TEST_CASE("inspect: a table can be drawn and measured on its own time axis") {
  const sandbox box;
  box.put("a.csv", "time (us),CLK,VIN\n-4,0,0.5\n-3,1,0.5\n-2,0,0.7\n-1,1,0.2\n2,0,0.9\n3,0,0.9\n");
  REQUIRE(box.afesim({"diagram", "a.csv", "--signals", "CLK,VIN", "--from=-1.5us", "--measure",
                      "CLK:rise..CLK:fall", "-o", "a.svg"})
              .status == 0);
  REQUIRE(box.afesim({"diagram", "a.csv", "--signals", "CLK,VIN:lines", "--from", "-1.5us",
                      "--measure", "CLK:rise..CLK:fall", "-o", "b.svg"})
              .status == 0);
  CHECK_THAT(box.get("a.svg"), Contains("3 µs"));
  CHECK((box.get("a.svg") == box.get("b.svg")));
}

TEST_CASE("replay: rounding to a file's time step breaks no limit, but a fast clock still does") {
  const sandbox box;
  for (const double mhz : {18.0, 17.99, 18.02, 18.2}) {
    std::string dump = header("$var wire 1 c CLK $end\n", "1ns");
    for (int edge = 0; edge < 400; ++edge)
      dump += fmt::format("#{} {}c\n", std::lround(edge * 500 / mhz), edge % 2);
    box.put("a.vcd", dump);
    const json report = box.report_of({"replay", "a.vcd", "--chip", "tda8784"},
                                      {"checks.silence=register_unwritten"});
    CHECK(rules_in_report(report) == (mhz > 18 ? words{"clk_rate"} : words{}));
  }
}

TEST_CASE("replay: SCL and SDA switch at 0.3 and 0.7 of the supply, which 3.3 V does not reach") {
  const sandbox box;
  for (const std::string volts : {"3.3", "3.6"}) {
    const std::string analog = replaced(
        replaced(i2c_transfer({0x98, 0x01, 0x38}), "1c", "r" + volts + " c"), "0c", "r1.4 c");
    box.put("a.vcd", header("$var real 64 c scl $end\n$var wire 1 d sda $end\n") + analog);
    CHECK(replay(box, {"a.vcd"})["registers"]["COARSER"] == (volts == "3.6" ? 0x38 : 0x20));
  }
}

TEST_CASE("replay: our own trace also holds the writes that went through the socket") {
  const sandbox box;
  for (const auto& [part, source] :
       {std::pair("tda8752b", "source.mode=640x480@60"), {"tda8784", "source.height=8"}}) {
    const json own = box.report_of({"run", "--chip", part}, {source, "program.via=tlm"});
    box.put("own.vcd", box.get("afesim-out/waves.vcd"));
    const json replayed = box.report_of({"replay", "own.vcd", "--chip", part});
    CHECK(replayed["registers"] == own["registers"]);
    CHECK(replayed["violations"].empty());
  }
}

TEST_CASE("replay: INIT from logic without delays follows the edge that launched it") {
  const sandbox box;
  std::string dump = header("$var wire 1 c CLK $end\n$var wire 1 i INIT $end\n", "1ns");
  for (int edge = 0; edge < 40; ++edge)
    dump += fmt::format("#{} {}i {}c\n", edge * 35, (edge + 1) / 8 % 2, edge % 2);
  box.put("a.vcd", dump);
  CHECK(box.report_of({"replay", "a.vcd", "--chip", "tlc5733a"})["violations"].empty());
}

TEST_CASE("diagram: the decoders read a bus as the chips do") {
  const sandbox box;
  std::string dump = header("$var wire 1 c SCL $end\n$var wire 1 d SDA $end\n", "1ns") +
                     "#0 1c 1d #1000 0d #3000 0c\n";
  for (int bit = 0; bit < 9; ++bit) {
    // A spike in each low half, and SDA 10 ns ahead of SCL.
    dump +=
        fmt::format("#{} 1c #{} 0c #{} 1c #{} {}d #{} 0c\n", 3500 + bit * 4000, 3525 + bit * 4000,
                    5000 + bit * 4000, 6990 + bit * 4000, bit % 2, 7000 + bit * 4000);
  }
  box.put("a.vcd", dump);
  REQUIRE(box.afesim({"diagram", "a.vcd", "--decode", "i2c", "-o", "a.svg"}).status == 0);
  CHECK_THAT(box.get("a.svg"), Contains("write 0x15"));
}
