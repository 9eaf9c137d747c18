#include "testbenches/tests/hdl/simulators.hpp"
#include "testbenches/tests/stimuli/readings.hpp"

using namespace afesim;
using namespace afesim::test;

TEST_CASE("hdl dumps: each simulator's own FST shows what its testbench did") {
  const hdl_bench box;
  box.put("tb.sv", R"(`timescale 1ns / 1ps
module tb;
  logic clp = 0;
  logic [7:0] code = 3;
  initial begin
    $dumpfile("a.fst");
    $dumpvars;
    #10 clp = 1;
    #300 {clp, code} = 200;
    #10 $finish;
  end
endmodule
)");
  box.put("tb.vhd", R"(library ieee;
use ieee.std_logic_1164.all;
entity tb is end;
architecture a of tb is
  type phase is (idle, clamp);
  signal state : phase;
  signal clp : std_logic;
  signal code : std_logic_vector(7 downto 0);
begin
  clp <= 'L', '1' after 10 ns, '0' after 310 ns;
  code <= x"03", x"c8" after 310 ns;
  state <= clamp after 10 ns;
end;
)");
  const std::map<std::string, std::string> commands{
      {"iverilog", "iverilog -g2012 tb.sv && vvp a.out -fst"},
      {"verilator",
       "verilator --binary --trace-fst tb.sv -MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0' && "
       "obj_dir/Vtb"},
      {"ghdl", "ghdl -a tb.vhd && ghdl -r tb --fst=a.fst --wave=a.ghw"}};
  for (const auto& [program, command] : commands) {
    if (!have_judge(program)) continue;
    const finished run = box.shell("rm -f a.fst; " + command);
    INFO(program << run.out);
    REQUIRE(run.status == 0);
    const std::string reading = reading_of(box / "a.fst");
    CHECK_THAT(reading, Contains("clp: 0=0 10=1 310=0") && Contains("code/8: 0=3 310=200"));
    if (program != "ghdl") continue;
    CHECK_THAT(reading, Contains("state: 0=idle 10=clamp"));
    CHECK_THAT(reading_of(box / "a.ghw"), Contains("--fst="));
  }
}
