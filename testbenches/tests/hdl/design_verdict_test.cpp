// What "afesim run" makes of a design's picture, timing and messages.

#include "testbenches/tests/hdl/designs.hpp"
#include "testbenches/tests/support/background.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

void check_planted_faults(const std::string& simulator) {
  if (!have_simulators()) return;
  const design_box box;
  const auto with_fault = [&](int fault, const std::string& more = "chip.corner=ideal") {
    return box.said("capture.toml",
                    under(simulator, {"rtl.ports.fault=" + std::to_string(fault), more}), 1);
  };
  CHECK_THAT(with_fault(1, "chip.corner=worst"), Contains("went wrong behind the pins"));
  CHECK(box.report()["went_wrong"] == "behind_pins");
  CHECK(causes_in_report(box.report()) == words{"stuck_bit"});
  CHECK(box.report()["error_behind_pins_lsb"] == 1);
  CHECK(box.report()["error_before_pins_lsb"] > 1);
  CHECK_THAT(with_fault(2), Contains("a pixel 320 in line 0, but the picture is 320x48"));
  CHECK(causes_in_report(box.report()) == words{"pixel_count"});
  CHECK_THAT(with_fault(3), Contains("a pixel 0 in line 48, but the picture is 320x48"));
  CHECK_THAT(with_fault(4, "run.startup_limit=3ms"),
             Contains("no pixel came") && Contains("The chip started up"));
  const std::string file = simulator == "ghdl" ? "capture.vhd:" : "capture.v:";
  for (const int fault : {5, 6, 7}) {
    CHECK_THAT(with_fault(fault), Contains("the RTL reported an error") && Contains(file));
    CHECK_THAT(box.get("afesim-out/rtl.log"), Contains(file));
  }
  CHECK_THAT(with_fault(8), Contains("the RTL ended the simulation"));
  CHECK_THAT(with_fault(9, "rtl.stall_limit=2s"), Contains("the RTL hangs"));
  CHECK(box.report()["passed"] == false);
  CHECK(box.afesim({"inspect", "afesim-out/waves.vcd"}).status == 0);
}

/// The changes of each signal in the last run's trace.
std::map<std::string, int> traced_changes(const sandbox& box) {
  std::map<std::string, int> changes;
  const json listing = json::parse(box.afesim({"inspect", "afesim-out/waves.vcd", "--json"}).out);
  for (const json& signal : listing["signals"]) changes[signal["path"]] = signal["changes"];
  return changes;
}

}  // namespace

TEST_CASE("design: each simulator gives the built-in board's picture, and the usual outputs") {
  if (!have_simulators()) return;
  const design_box box;
  const std::string scenario = box.get("capture.toml");
  box.put("own.toml", scenario.substr(0, scenario.find("[rtl]")));
  box.said("own.toml", {"chip.corner=typical"});
  REQUIRE(max_error_lsb(box.report()) > 1);  // so the corner's noise is in it
  const std::string own_picture = box.get("afesim-out/capture.png");

  for (const std::string& simulator : all_simulators) {
    INFO(simulator);
    box.said("capture.toml", under(simulator, {"chip.corner=typical", "rtl.inner_signals=true"}));
    CHECK((box.get("afesim-out/capture.png") == own_picture));
    CHECK(box.report()["simulator"] == simulator);
    CHECK(box.report()["error_behind_pins_lsb"] == 0);
    CHECK(box.report()["causes"].empty());
    CHECK(box.report()["drivers"]["CLP"] == "board");
    CHECK_THAT(box.get("afesim-out/rtl.log"), Contains("TEXT is <none>"));
    CHECK_THAT(box.get("afesim-out/report.html"), Contains("<svg"));
    std::map<std::string, int> changes = traced_changes(box);
    CHECK(changes["rtl.ckadco"] > 800);
    CHECK(changes["rtl.rgb"] > 300);
    CHECK(changes["rtl.x"] > 400);
  }
}

TEST_CASE("design: under Verilator, each planted fault fails, and is named") {
  check_planted_faults("verilator");
}

TEST_CASE("design: under Icarus, each planted fault fails, and is named") {
  check_planted_faults("icarus");
}

TEST_CASE("design: under GHDL, each planted fault fails, and is named") {
  check_planted_faults("ghdl");
}

TEST_CASE("design: a surplus line fails wherever it comes in the blanking") {
  if (!have_simulators()) return;
  const design_box box;
  const std::string mode = "source.modeline='25 320 328 360 400 48 58 60 68 +hsync +vsync'";
  box.said("capture.toml", under("icarus", {mode}));
  CHECK_THAT(box.said("capture.toml", under("icarus", {mode, "rtl.ports.fault=10"}), 1),
             Contains("a pixel 0 in line 48"));
}

TEST_CASE("design: counters may rest on a pixel, but not with other data") {
  if (!have_simulators()) return;
  const design_box box;
  box.put("counted.v", R"(module counted (input ckadco, ckrefo, vsync, junk, input [7:0] r, g, b,
                                          output [23:0] rgb, output valid, output [9:0] line, pixel);
      wire de;
      wire [23:0] word;
      reg [9:0] x = 0, y = 0;
      reg [23:0] last;
      reg was_de = 0;
      capture inner (ckadco, ckrefo, vsync, r, g, b, 4'd0, word, de, );
      always @(posedge ckadco) {x, y, was_de, last} <= {inner.x, inner.y, de, word};
      assign valid = de || was_de, line = y, pixel = de ? x : 319, rgb = de ? word : last ^ junk;
    endmodule)");
  const words counted = under("icarus", {"rtl.files=['counted.v', 'capture.v']", "rtl.top=counted",
                                         "rtl.ports={ vsync = 'source.vsync', junk = 0 }",
                                         "rtl.picture={ clock = 'ckadco', data = 'rgb', valid = "
                                         "'valid', line = 'line', pixel = 'pixel' }"});
  const std::string scenario = box.get("capture.toml");
  box.put("counted.toml", scenario.substr(0, scenario.find("[rtl]")));
  box.said("counted.toml", counted);
  words with_junk = counted;
  with_junk.emplace_back("rtl.ports.junk=1");
  CHECK_THAT(box.said("counted.toml", with_junk, 1), Contains("pixel 319 of line 0 came again"));
}

TEST_CASE("design: a raw write is judged, wherever in a frame it lands") {
  if (!have_simulators()) return;
  const design_box box;
  for (unsigned time_us = 3000; time_us < 3960; time_us += 120) {  // blanking takes 192 us
    box.said(
        "capture.toml",
        {"chip.start=settled", "program.derive=true", "expect.max_error_lsb=1",
         "program.writes=[{at='" + std::to_string(time_us) + "us',register='COARSER',value=60}]"},
        1);
  }
}

TEST_CASE("design: under Icarus, no error and no assertion goes by in silence") {
  if (!have_simulators()) return;
  const design_box box;
  const auto with_statement = [&](const std::string& text, int status, const words& more = {}) {
    box.put("top.v", "module top (input ckadco);\n" + text + "\nendmodule\n");
    box.put("top.toml", "program.via = 'tlm'\nrtl = { files = ['top.v'], simulator = 'icarus' }");
    words assignments{small_mode, "chip.start=settled"};
    assignments.insert(assignments.end(), more.begin(), more.end());
    return box.said("top.toml", assignments, status);
  };
  CHECK_THAT(with_statement("`line 12 \"Capture.scala\" 0\ninitial #9 $error(\"full\");", 1),
             Contains("Capture.scala:12: full"));
  with_statement(R"(initial #9 begin $info("ERROR: no"); $warning("ERROR: no"); end)", 0);

  const std::string concurrent = "assert property (@(posedge ckadco) 0);";
  CHECK_THAT(with_statement(concurrent, 2), Contains("Use Verilator"));
  with_statement(concurrent, 0, {"rtl.arguments=['-gsupported-assertions']"});

  const std::string endless =
      "function integer f(input x); for (f = 0; x; f = f ^ 1); endfunction localparam P = f(1);";
  CHECK_THAT(with_statement(endless, 2, {"rtl.stall_limit=1s"}), Contains("hangs before time"));
}

TEST_CASE("design: a hold that never falls ends the run") {
  if (!have_simulators()) return;
  CHECK_THAT(design_box().said("capture.toml",
                               {"rtl.picture.hold='!fault[0]'", "run.startup_limit=1ms"}, 1),
             Contains("in 10 ms from") && Contains("`hold` did not fall"));
}

TEST_CASE("design: a chip that is set wrongly is blamed, and not the logic behind it") {
  if (!have_simulators()) return;
  const design_box box;
  CHECK_THAT(box.said("capture.toml", {"program.coarse=40"}, 1),
             Contains("went wrong before the pins") && !Contains("went wrong behind"));
  CHECK(box.report()["went_wrong"] == "before_pins");
  box.said("capture.toml", {"program.coarse=40", "rtl.ports.fault=1"}, 1);
  CHECK(box.report()["went_wrong"] == "both");
}

TEST_CASE(
    "design: the margins follow the board's delays, and a word taken as it changes is wrong") {
  if (!have_simulators()) return;
  const design_box box;
  const auto margin_ns = [&](const char* field) { return box.report()[field].get<double>() * 1e9; };
  box.said("capture.toml");
  const double setup_ns = margin_ns("setup_margin_s"), hold_ns = margin_ns("hold_margin_s");
  CHECK(hold_ns == Approx(2.3).margin(0.01));  // the data sheet's typical output hold time
  CHECK(setup_ns + hold_ns < 40);

  box.said("capture.toml", {"board.data_delay=5ns", "board.clock_delay=1ns"});
  CHECK(margin_ns("setup_margin_s") == Approx(setup_ns - 4).margin(0.01));
  CHECK(margin_ns("hold_margin_s") == Approx(hold_ns + 4).margin(0.01));

  const std::string late = "board.clock_delay=4ns";
  CHECK_THAT(box.said("capture.toml", under("icarus", {late}), 1), Contains("X or Z bits"));
  CHECK_THAT(box.said("capture.toml", {late}, 1), Contains("takes the data while they change"));
  CHECK(margin_ns("hold_margin_s") == Approx(hold_ns - 4).margin(0.01));
  CHECK(box.report()["went_wrong"] == "behind_pins");

  const std::string garbage = box.get("afesim-out/capture.png");
  box.said("capture.toml", {late}, 1);
  CHECK((box.get("afesim-out/capture.png") == garbage));
  box.said("capture.toml", {late, "chip.seed=2"}, 1);
  CHECK((box.get("afesim-out/capture.png") != garbage));
}

TEST_CASE("design: a frame buffer's delay, and a hold, are waited out") {
  if (!have_simulators()) return;
  const design_box box;
  words delayed{"rtl.files=['delayed.v', 'capture.v']", "rtl.top=delayed", "chip.corner=typical"};
  delayed.emplace_back("run.picture_latency=960us");
  box.said("capture.toml", delayed);
  CHECK(box.report()["error_behind_pins_lsb"] == 0);

  delayed.emplace_back("rtl.parameters.DARK_FRAMES=20");
  box.said("capture.toml", delayed, 1);
  delayed.emplace_back("rtl.picture.hold=is_dark");
  box.said("capture.toml", delayed);
}

TEST_CASE("design: an interrupt ends the simulator too, and leaves a report") {
  if (!have_simulators()) return;
  const design_box box;
  test::background run(box, {AFESIM_PROGRAM, "run", "capture.toml", "--set", "run.frames=100000"});
  run.wait_for_file("afesim-out/waves.vcd");
  const std::vector<pid_t> simulators = run.children();
  REQUIRE(simulators.size() == 1);
  run.send(SIGINT);
  CHECK(run.finish() == 128 + SIGINT);
  CHECK_THAT(run.output(), Contains("interrupted"));
  CHECK(box.report()["passed"] == false);
  CHECK_FALSE(std::filesystem::exists("/proc/" + std::to_string(simulators.front())));
}
