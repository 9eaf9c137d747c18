// Designs that do different parts of the work, beside each board.

#include "testbenches/tests/hdl/designs.hpp"
#include "testbenches/tests/regress/suite.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

words pins_driven_by_rtl(const json& report) {
  words pins;
  for (const auto& [pin, driver] : report.at("drivers").items()) {
    if (driver == "rtl") pins.push_back(pin);
  }
  return pins;
}

}  // namespace

TEST_CASE("design: the examples pass, and their planted bugs show") {
  if (!have_simulators()) return;
  const design_box box;
  const std::string examples = AFESIM_SOURCE_DIR "/testbenches/rtl";
  const finished run = box.afesim({"regress", examples, "--jobs", "1"});
  INFO(run.out << run.err);
  CHECK(run.status == 0);
  CHECK(summary_in(box)["counts"]["passed"] == 10);
}

TEST_CASE("design: the TDA8784's and the TLC5733A's examples give the same picture under Icarus") {
  if (!have_simulators()) return;
  const design_box box;
  for (const char* example : {"rtl-tda8784", "rtl-tlc5733a"}) {
    box.said(example);
    const std::string verilated = box.get("afesim-out/capture.png");
    box.said(example, under("icarus"));
    CHECK((box.get("afesim-out/capture.png") == verilated));
  }
}

TEST_CASE("design: one that only programs the chip, over I2C or 3-wire, is judged at the pins") {
  if (!have_simulators()) return;
  const design_box box;
  box.put("i2c.toml", R"([rtl]
    files = ["grabber.v"]
    top = "grabber_setup"
    clocks = { clock = "50 MHz" }
    resets = { reset_n = "low" })");
  CHECK_THAT(box.said("i2c.toml", {small_mode}), Contains("21 I2C bytes acknowledged"));
  CHECK(pins_driven_by_rtl(box.report()) == words{"SCL", "SDA"});
  CHECK(box.report()["registers"]["DIVIDER"] == 0xC8);
  box.put("grabber.v", replaced(box.get("grabber.v"), "pulls ? 1'b0 : 1'bz", "!pulls"));
  for (const char* simulator : {"verilator", "icarus"})
    CHECK_THAT(box.said("i2c.toml", under(simulator, {small_mode, "run.startup_limit=3ms"}), 1),
               Contains("drove SDA high"));

  box.put("3wire.toml", "rtl = { files = ['three_wire.v'], clocks = { clk = '1 MHz' } }");
  CHECK_THAT(box.said("3wire.toml", under("icarus", {small_mode})), Contains("10 register writes"));
  CHECK(pins_driven_by_rtl(box.report()) == words{"SCL", "SDA", "SEN"});
  CHECK(max_error_lsb(box.report()) <= 1);
  box.said("3wire.toml", under("icarus", {small_mode, "rtl.clocks.clk=20MHz"}), 1);
  CHECK_THAT(rules_in_report(box.report()), Catch::VectorContains(std::string("three_wire_setup")));
}

TEST_CASE("design: one that only makes pulses takes those pins over from the board") {
  if (!have_simulators()) return;
  const design_box box;
  box.put("pulse.v",
          R"(module pulse #(parameter WIDTH = 24) (input ckadco, ckrefo, output reg clp = 0);
      integer x = 0;
      always @(posedge ckadco) begin
        x <= ckrefo ? x + 1 : 0;
        clp <= x >= 30 && x < 30 + WIDTH;
      end
    endmodule)");
  box.put("pulse.toml", "program.via = 'tlm'\nrtl = { files = ['pulse.v'], simulator = 'icarus' }");
  box.said("pulse.toml", {small_mode});
  CHECK(pins_driven_by_rtl(box.report()) == words{"CLP"});
  box.said("pulse.toml", {small_mode, "rtl.parameters.WIDTH=0"}, 1);
  CHECK(max_error_lsb(box.report()) > 20);
}

TEST_CASE("design: one that only captures a TDA8784 follows the board's clocks") {
  if (!have_simulators()) return;
  const design_box box;
  box.said("ccd_capture.toml", {"chip.corner=typical"});
  CHECK(pins_driven_by_rtl(box.report()).empty());
  CHECK(box.report()["error_behind_pins_lsb"] == 0);
  // The second shows each line before the chip has sampled it.
  for (const char* mistake : {"rtl.ports.d='!D'", "rtl.parameters.FIRST_X=50"}) {
    box.said("ccd_capture.toml", {mistake}, 1);
    CHECK(box.report()["went_wrong"] == "behind_pins");
  }
}

TEST_CASE("design: both two-chip boards, with either part") {
  if (!have_simulators()) return;
  const design_box box;
  for (const std::string part : {"chip.part=tda8752b", "chip.part=tda8752"}) {
    box.said("pair.toml", {part});
    CHECK(max_error_lsb(box.report()) <= 1);
  }
  CHECK_THAT(box.said("pair.toml", {"rtl.ports.odd=['R', 'G', 'B']"}, 1),
             Contains("behind the pins"));

  box.put("idle.v", "module idle (input ckadco); endmodule");
  box.put("idle.toml", "rtl = { files = ['idle.v'], simulator = 'icarus' }");
  box.said("idle.toml", {small_mode, "board.arrangement=odd_even", "source.pattern=noise"});
  CHECK(max_error_lsb(box.report()) <= 1);
}

TEST_CASE("design: each rule of the AXI4-Stream handshake is checked, under back-pressure") {
  if (!have_simulators()) return;
  const design_box box;
  box.said("stream.toml");
  const words rules{"`tvalid` fell before", "changed before `tready`", "must not wait",
                    "had no `tlast`"};
  for (std::size_t i = 0; i < rules.size(); ++i) {
    CHECK_THAT(box.said("stream.toml", {"rtl.ports.fault=" + std::to_string(i + 1)}, 1),
               Contains(rules[i]));
  }
  box.said("stream.toml", {"rtl.ports.fault=1", "rtl.picture.backpressure=0"});
  CHECK_THAT(box.said("stream.toml", {"rtl.ports.fault=5"}, 1),
             Contains("a new frame began after line 0"));
  CHECK(box.report()["went_wrong"] == "behind_pins");
}

TEST_CASE("init: it guesses the ports of a design that is unlike the examples") {
  if (!have_simulators()) return;
  const design_box box;
  REQUIRE(box.afesim({"init", "grabber.v", "--chip", "tda8752b"}).status == 0);
  const std::string scenario = box.get("grabber.toml");
  CHECK_THAT(scenario, Contains("sys_clk_50 = \"50 MHz\"") && Contains("sys_rst_n = \"low\"") &&
                           Contains("is the stream on sys_clk_50?"));
  CHECK_THAT(box.refusal_of({"init", "grabber.v", "--chip", "tda8752b"}), Contains("already"));
  CHECK(box.get("grabber.toml") == scenario);

  CHECK_THAT(box.said("grabber.toml", {small_mode}, 1), Contains("is rtl.picture.clock the clock"));
  for (const char* simulator : {"verilator", "icarus"}) {
    box.said("grabber.toml", under(simulator, {small_mode, "rtl.picture.clock=sys_clk_50"}));
    CHECK(pins_driven_by_rtl(box.report()) == words{"CLP", "SCL", "SDA"});
  }
}

TEST_CASE("init: what it writes for VHDL runs as it is, also from another folder") {
  if (!have_simulators()) return;
  const design_box box;
  box.put("tests/keep", "");
  REQUIRE(
      box.afesim({"init", "capture.vhd", "--chip", "tda8752b", "--out", "tests/x.toml"}).status ==
      0);
  box.said("tests/x.toml", {small_mode, "program.phase=10"});
  CHECK(box.report()["error_behind_pins_lsb"] == 0);
}
