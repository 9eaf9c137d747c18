// The modules' pins, in benches without a scenario.

#include "testbenches/tests/hdl/simulators.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

words lines_that_start(const std::string& output, const std::string& start) {
  words found;
  for (const std::string& line : split(output, "\n")) {
    if (starts_with(line, start)) found.push_back(lower_case(line.substr(start.size())));
  }
  return found;
}

void check_pins(const simulator& tool, const std::string& text) {
  if (!have_judge(tool.program)) return;
  hdl_bench box;
  box.compile(tool, text);
  const std::string output = box.simulate();
  // A code is 256 (V - RB) / (RT - RB), and a register takes sample k on edge k + 7. The OFD DAC
  // spans 2.3 to 3.7 V. The address is 0x4C + ADD1.
  CHECK(lines_that_start(output, "seen: ") ==
        words{"first 128", "second 64, its b 192", "after 7 edges 64 64", "after 8 edges 128 128",
              "ofdout 2300 mv", "ofdout 3700 mv", "address 76 acknowledged 1",
              "address 77 acknowledged 1", "address 78 acknowledged 0", "violations 3 0"});
  CHECK(
      lines_that_start(output, "afesim: violation /afesim/tda8752/") ==
      words{
          "clp_width at 400.1 us: tb.adc: clp pulse width is 100 ns, below the minimum of 500 ns"});

  const words unknown = lines_that_start(output, "afesim: violation /afesim/hdl/unknown_input at ");
  REQUIRE(unknown.size() == (tool.has_four_states() ? 3 : 0));
  if (!tool.has_four_states()) return;
  CHECK(lines_that_start(output, "four states: ") ==
        words{"between words 000000000x", "then 0000000001", "violations 4 1", "unused pins zzzz"});
  // Not COAST, which is known after 2 us, nor CKEXT, which is not in use; and CLP only once.
  CHECK_THAT(unknown[0], Contains("10 us: tb.plain: inv has been x since 0 s"));
  CHECK_THAT(unknown[1], Contains("tb.adc: clp has been x since 403 us"));
  CHECK_THAT(unknown[2], Contains("tb.first: oe_a_n has been z since 406 us"));
}

}  // namespace

TEST_CASE("hdl pins: under Icarus, with a coarse timescale or a fine one") {
  check_pins(icarus, bench_file("pins.sv"));
  check_pins(icarus, replaced(bench_file("pins.sv"), "1ns / 1ns", "1ns / 1fs"));
}

TEST_CASE("hdl pins: under Verilator, with a coarse timescale or a fine one") {
  check_pins(verilator, bench_file("pins.sv"));
  check_pins(verilator, replaced(bench_file("pins.sv"), "1ns / 1ns", "1ns / 100fs"));
}

TEST_CASE("hdl pins: under GHDL") {
  check_pins(ghdl, bench_file("pins.vhd"));
}

TEST_CASE("hdl pins: under Icarus, an unconnected real rests inside a generate loop too") {
  if (!have_judge("iverilog")) return;
  hdl_bench box;
  box.compile(icarus, R"(module tb;
    reg clk = 0;
    for (genvar i = 0; i < 2; i = i + 1) begin : lane
      wire [7:0] d;
      afesim_tlc5733a adc (.clk(clk), .ain(2.0), .ad(d));
    end
    initial begin
      repeat (20) #1 clk = !clk;
      $display("codes %0d %0d", lane[0].d, lane[1].d);
    end
  endmodule)");
  CHECK_THAT(box.simulate(), Contains("codes 192 192"));
}

TEST_CASE("hdl lint: the example's and the benchmark's boards pass Verilator's lint too") {
  if (!have_judge("verilator")) return;
  const hdl_bench box;
  box.put("board.v", project_file("testbenches/examples/cocotb/board.v"));
  for (const char* file :
       {"benchmarks/hdl/board.sv", "rtl/tda8752_controller.sv", "rtl/i2c_rom_writer.sv"}) {
    box.put(std::filesystem::path(file).filename(),
            project_file(std::string("testbenches/") + file));
  }
  for (const std::string files : {"board.v", "-DCHECKER *.sv", "-DSTUB *.sv"}) {
    const finished result =
        box.shell("verilator --lint-only --timing $(afesim hdl verilator --compile) " + files);
    INFO(result.out);
    CHECK(result.status == 0);
  }
}

TEST_CASE("hdl lint: so do the tests' designs") {
  if (!have_judge("verilator")) return;
  const std::filesystem::path folder = AFESIM_SOURCE_DIR "/testbenches/tests/hdl/designs";
  for (const auto& file : std::filesystem::directory_iterator(folder)) {
    if (file.path().extension() != ".v") continue;
    const finished lint = sandbox().run({"verilator", "--lint-only", "-y", folder, file.path()});
    INFO(lint.err);
    CHECK(lint.status == 0);
  }
}

TEST_CASE("hdl lint: Verilator's -Wall has nothing to say about the modules") {
  if (!have_judge("verilator")) return;
  hdl_bench box;
  box.put("tb.sv", R"(`timescale 1ns / 1ps
    module tb;
      afesim_tda8752b a ();
      afesim_tda8752 b ();
      afesim_tlc5733a c ();
      afesim_tda8784 d ();
      afesim_picture_checker e (.clock(1'b0), .data(24'b0));
    endmodule
)");
  const finished result =
      box.shell("verilator --lint-only -Wall --timing $(afesim hdl verilator --compile) tb.sv");
  INFO(result.out);
  CHECK(result.out.empty());
  CHECK(result.status == 0);
}
