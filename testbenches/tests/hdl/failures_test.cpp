// Bad input, wrong streams, and simulations that end early.

#include "testbenches/tests/hdl/simulators.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

/// One chip, and a line that shows whether time went on.
std::string lone_chip(const simulator& tool, const std::string& scenario, const std::string& set) {
  if (tool.takes_vhdl()) {
    return fmt::format(R"(entity tb is end;
      architecture board of tb is begin
        adc : entity work.afesim_tda8752b generic map (SCENARIO => "{}", SET => "{}");
        process begin wait for 1 ns; report "time went on"; std.env.finish; end process;
      end;)",
                       scenario, set);
  }
  return fmt::format(R"(`timescale 1ns / 1ps
    module tb;
      afesim_tda8752b #(.SCENARIO("{}"), .SET("{}")) adc ();
      initial begin #1 $display("time went on"); $finish; end
    endmodule)",
                     scenario, set);
}

void require_refusal(const hdl_bench& box, const std::string& cause) {
  CHECK_THAT(box.simulate(1), Contains(cause) && !Contains("time went on"));
}

/// The TDA8752's board under Icarus, with one piece of its text changed.
std::string simulate_changed(hdl_bench& box, const std::string& from, const std::string& to,
                             int status = 0) {
  const std::string text = bench_file("tda8752.sv");
  REQUIRE(contains(text, from));
  box.put("board.toml", bench_file("tda8752.toml"));
  box.compile(icarus, replaced(text, from, to));
  return box.simulate(status);
}

}  // namespace

TEST_CASE(
    "hdl bad input: each simulator stops at time 0, with the instance, the cause and the remedy") {
  for (const simulator& tool : {icarus, verilator, ghdl}) {
    if (!have_judge(tool.program)) return;
    hdl_bench box;
    box.compile(tool, lone_chip(tool, "board.toml", "chip.cornr=typical"));
    require_refusal(box, "afesim: tb.adc: board.toml: ");
    box.put("board.toml", "[chip]\nseed = 2\n");
    require_refusal(
        box,
        "afesim: tb.adc: SET: chip.cornr: unknown key for the tda8752b; did you mean chip.corner?");
  }
}

TEST_CASE("hdl bad input: a precision that is too coarse is refused, and 1 ps is not") {
  if (!have_judge("verilator") || !have_judge("ghdl")) return;
  const std::string cause =
      "tb.adc: the time precision is 1 ns, but the chip's edges need 1 ps; remove";
  hdl_bench box;
  box.compile(verilator, lone_chip(verilator, "", ""), "--timescale-override 1ns/1ns");
  require_refusal(box, cause);
  box.compile(ghdl, lone_chip(ghdl, "", ""));
  const finished coarse = box.shell("ghdl -r --std=08 --time-resolution=ns tb");
  CHECK_THAT(coarse.out, Contains(cause) && !Contains("time went on"));
  CHECK(coarse.status == 1);
  CHECK_THAT(box.shell("ghdl -r --std=08 --time-resolution=ps tb").out, Contains("time went on"));
}

TEST_CASE("hdl bad input: keys and scenarios that do not suit the module") {
  if (!have_judge("iverilog")) return;
  const std::vector<std::array<std::string, 3>> cases{
      {"", "source.mode=640x480@60", "give the instance a SCENARIO too"},
      {"", "chip.part=tda8752", "instantiate afesim_tda8752"},
      {"tlc-pal", "", "instantiate afesim_tlc5733a"},
      {"demo", "typical", "SET 'typical': write KEY=VALUE"},
      {"demo", "source.modeline='25 320", "lacks its closing '"},
      {"demo", "source.next_mode=640x480@60", "only the built-in board changes the mode"}};
  hdl_bench box;
  for (const auto& [scenario, set, cause] : cases) {
    box.compile(icarus, lone_chip(icarus, scenario, set));
    require_refusal(box, cause);
  }
  box.compile(
      icarus,
      lone_chip(
          icarus, "demo",
          "source.modeline='25 320 328 360 400 48 50 52 60' checks.silence=[clp_width, vco_band]"));
  CHECK_THAT(box.simulate(), Contains("time went on"));
}

TEST_CASE("hdl bad input: checkers and register writes") {
  if (!have_judge("iverilog")) return;
  const std::vector<std::array<std::string, 3>> cases{
      {R"("VCO", 'hC8)", R"("VC0", 'hC8)", "tb.adc: write_register: there is no register 'VC0'"},
      {R"("VCO", 'hC8)", R"("VCO", 'hx)", "the value for VCO is X, Z or negative"},
      {R"("VCO", 'hC8)", "14, 0", "there is no register '14'; give 0 to 13"},
      {R"("VCO", 'hC8)", R"("VCO", 256)", "256 does not fit VCO; give 0 to 255"},
      {R"(.SCENARIO("board.toml"))", R"(.SET(""))", "no chip plays a picture"},
      {R"(.FOLDER("axis"))", R"(.FOLDER("./counters/"))", "give each checker its own FOLDER"},
      {R"(.FOLDER("axis"))", R"(.FOLDER("tb.sv"))", "tb.with_axis: tb.sv: cannot write there"},
      {R"(.FOLDER("axis"))", R"(.FOLDER("axis"), .CHIP("dac"))",
       "choose one of tb.adc (board.toml)"},
      {R"(.FOLDER("axis"))", R"(.FOLDER("axis"), .SET("chip.seed=9"))",
       "give it in the SET of tb.adc"}};
  for (const auto& [from, to, cause] : cases) {
    hdl_bench box;
    CHECK_THAT(simulate_changed(box, from, to, 1), Contains(cause));
  }
}

TEST_CASE("hdl bad input: a checker without a chip is refused at once") {
  if (!have_judge("iverilog")) return;
  hdl_bench box;
  box.compile(icarus,
              replaced(lone_chip(icarus, "", ""), "afesim_tda8752b", "afesim_picture_checker"));
  require_refusal(box, "tb.adc: no chip plays a picture");
}

TEST_CASE("hdl checks: an unknown input can be silenced or made fatal, and counts as connected") {
  if (!have_judge("iverilog")) return;
  const auto bench = [](const std::string& set) {
    return fmt::format(R"(`timescale 1us / 1ns
      module tb;
        reg dead_sync;
        afesim_tda8752b #(.SET("{}")) adc (.ckref(dead_sync));
        initial begin adc.write_register("DIVIDER", 'hC8); #20 dead_sync = 0; #13_000 $finish; end
      endmodule)",
                       set);
  };
  hdl_bench box;
  box.compile(icarus, bench("checks.silence=unknown_input"));
  CHECK_THAT(box.simulate(), !Contains("unknown_input") && Contains("CKREF has no edges"));
  box.compile(icarus, bench("checks.fatal=clp_width,unknown_input"));
  CHECK_THAT(box.simulate(1), Contains("fatal violation /afesim/hdl/unknown_input at 10 us"));
}

TEST_CASE("hdl checker: a wrong stream fails, and the report says why") {
  if (!have_judge("iverilog")) return;
  const std::vector<std::array<std::string, 3>> cases{
      {"-16'd72", "-16'd73", "the largest error is"},
      {"de = pixel < 320", "de = pixel < 321",
       "has a pixel 320 in line 0, but the picture is 320x48"},
      {"320 && line < 48", "320 && line < 49", "has a pixel 0 in line 48"},
      {".de(de), .vsync", ".de(de ? 1'b1 : 1'bx), .vsync", "a control input or a counter was X"},
      {"de = pixel < 320", "de = pixel < 319", "the largest error is 255 LSB"},
      {"{r, g, b}), .de", "{r, g, b[7:1], 1'bx}), .de", "`data` had X or Z bits"},
      {".de(de), .vsync(!vsync)", ".de(de)", "no frame began"},
      {".de(de), .vsync", ".vsync", "no pixel came"},
      {"with_de (\n      .clock(ckadco),", "with_de (", "`clock` did not rise"}};
  for (const auto& [from, to, cause] : cases) {
    hdl_bench box;
    INFO(to);
    CHECK_THAT(simulate_changed(box, from, to), Contains("all passed: 0"));
    CHECK_THAT(box.report().at("failures").dump(), Contains(cause));
  }
}

TEST_CASE("hdl checker: it waits while hold is high, and judges as many frames as it is told") {
  if (!have_judge("iverilog")) return;
  hdl_bench box;
  CHECK_THAT(
      simulate_changed(box, "afesim_picture_checker with_de (",
                       "reg hold = 1;\ninitial #5_000_000 hold = 0;\n"
                       R"(afesim_picture_checker #(.SET("run.frames=2")) with_de (.hold(hold),)"),
      Contains("all passed: 1"));
  // A frame takes 0.96 ms, and frame 7 is the first to start 64 lines after 5 ms. The check ends
  // at frame 9's first pixel, ten lines in.
  CHECK(box.report().at("simulated_s") == Approx(9 * 0.96e-3 + 10 * 16e-6).margin(0.1e-3));
}

TEST_CASE("hdl checker: with HSYNC, DE may have gaps") {
  if (!have_judge("iverilog")) return;
  hdl_bench box;
  // Its clock has a second edge in each pixel, at which DE is low.
  CHECK_THAT(
      simulate_changed(
          box, "afesim_picture_checker with_de (\n      .clock(ckadco), .data({r, g, b}), .de(de),",
          "reg fast = 0;\nalways @(ckadco) begin #15 fast = 1; #2 fast = 0; end\n"
          "afesim_picture_checker with_de (.clock(fast), .data({r, g, b}), .de(de && ckadco), "
          ".hsync(hsync),"),
      Contains("all passed: 1"));
}

TEST_CASE(
    "hdl end: a checker's folder is written after Ctrl-C, and after the bench's own failure") {
  for (const simulator& tool : {verilator, ghdl}) {
    if (!have_judge(tool.program)) return;
    hdl_bench box;
    const std::string text = bench_file("tda8752" + tool.ending);
    box.compile(tool,
                tool.takes_vhdl()
                    ? replaced(text, R"(until done = "111";)",
                               "until done = \"111\"; assert false severity failure;")
                    : replaced(replaced(text, "wait (&done);", "wait (done[0]); $fatal(1);"),
                               R"(.FOLDER("axis"))", R"(.FOLDER("axis"), .SET("run.frames=999"))"));
    box.put("board.toml", bench_file("tda8752.toml"));
    CHECK(box.shell("ulimit -c 0; " + tool.run).status != 0);
    CHECK(max_error_lsb(box.report("axis")) > 0);

    box.put("board.toml", bench_file("tda8752.toml") + "[run]\nframes = 100000\n");
    std::filesystem::remove_all(box / "afesim-out");
    box.shell(
        "env --default-signal " + tool.run +
        " & until [ -e afesim-out/waves.vcd ]; do sleep 0.1; done; sleep 0.5; kill -INT $!; wait");
    CHECK_THAT(box.report().at("failures").dump(), Contains("before the picture was judged"));
  }
}

TEST_CASE("hdl bad input: in VHDL, a write to a signal that no chip has is refused") {
  if (!have_judge("ghdl")) return;
  hdl_bench box;
  box.put("board.toml", bench_file("tda8752.toml"));
  box.compile(ghdl, replaced(bench_file("tda8752.vhd"), " registers => registers,", ""));
  require_refusal(box, "no chip has this signal on its port `registers`");
}

TEST_CASE("hdl end: after an early finish or a fatal check, the output folder is whole") {
  for (const simulator& tool : {icarus, verilator, ghdl}) {
    if (!have_judge(tool.program) || !have_judge("vcd2fst")) return;
    hdl_bench box;
    const std::string text = bench_file("tda8752" + tool.ending);
    box.compile(tool, tool.takes_vhdl() ? replaced(text, R"(until done = "111")", "for 4300 us")
                                        : replaced(text, "wait (&done);", "#(64'd4_300_000);"));
    const auto check_folder = [&](const std::string& failure) {
      CHECK_THAT(box.report().at("failures").dump(), Contains(failure));
      CHECK_THAT(box.get("afesim-out/report.html"), Contains("</html>"));
      CHECK(box.run({"vcd2fst", "afesim-out/waves.vcd", "waves.fst"}).status == 0);
    };
    box.put("board.toml", bench_file("tda8752.toml"));
    box.simulate();
    check_folder("the simulation ended at 4.3 ms, before the picture was judged");
    CHECK(box.report().at("missing_pixels").get<int>() > 0);

    box.put("board.toml", replaced(bench_file("tda8752.toml"), "[board]",
                                   "faults = [{kind = 'glitch', line = 40}]\n[checks]\nfatal = "
                                   "['pll_lock_lost']\n[board]"));
    CHECK_THAT(box.simulate(1), Contains("afesim: fatal violation /afesim/tda8752/pll_lock_lost"));
    check_folder("stopped by /afesim/tda8752/pll_lock_lost");
  }
}
