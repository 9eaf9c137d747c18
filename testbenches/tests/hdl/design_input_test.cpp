// A design's files and keys: what is refused, what reaches the tools, and what is compiled again.

#include <unistd.h>

#include <fmt/core.h>

#include "testbenches/regress/process.hpp"
#include "testbenches/tests/hdl/designs.hpp"
#include "testbenches/tests/regress/suite.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

/// How many cases of the last regression compiled their design.
int compilations_in(const sandbox& box) {
  int count = 0;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(box / "afesim-out/cases")) {
    if (entry.path().filename() == "log.txt" && contains(box.get(entry.path()), "compiling "))
      ++count;
  }
  return count;
}

}  // namespace

TEST_CASE("design input: a wrong binding is refused, with the key and the nearest names") {
  if (!have_simulators()) return;
  const design_box box;
  const std::vector<std::pair<std::string, words>> cases{
      {"rtl.top=captrue", {"rtl.top", "did you mean capture?"}},
      {"rtl.parameters.TXET=1", {"no parameter", "did you mean TEXT?"}},
      {"rtl.ports.vsink=0", {"no port", "did you mean vsync"}},
      {"rtl.ports.vsync=source.vsink", {"no pin or signal", "source.vsync"}},
      {"rtl.ports.vsync=open", {"nothing drives the input vsync", "source.vsync"}},
      {"rtl.ports.fault=R", {"fault has 4 bits, but R has 8"}},
      {"rtl.ports.fault=16", {"16 does not fit in 4 bits"}},
      {"rtl.ports.fault='R[8:5]'", {"R is [7:0]"}},
      {"rtl.ports.vs=CKREFO", {"CKREFO has two drivers, the output vs and the chip"}},
      {"rtl.ports={ de = 'CLP', vs = 'CLP' }", {"CLP has two drivers", "output de", "output vs"}},
      {"rtl.ports.vs=VREF", {"VREF is analog"}},
      {"rtl.ports.vs=SCL", {"the RTL drives SCL", "would be lost"}},
      {"rtl.ports.vs=SDA.pull", {"drives SDA, but has no port on SCL"}},
      {"rtl.clocks.vsync=1MHz", {"vsync has two drivers"}},
      {"rtl.picture.data=r", {"rtl.picture.data", "r has 8 bits, but a pixel has 24"}},
      {"rtl.picture.axis=m", {"one of three forms"}},
      {"rtl.picture.backpressure=0.5", {"needs axis"}},
      {"rtl.files=['capture.v', 'capture.vhd']", {"mixes VHDL and Verilog"}},
      {"rtl.files=['capture.v', 'pair.v']", {"rtl.top", "capture", "pair"}},
      {"rtl.files=['nowhere.v']", {"nowhere.v"}},
      {"run.level=stream", {"needs the chip's pins"}}};
  for (const auto& [assignment, parts] : cases) {
    const std::string refusal = box.refusal_of(
        {"run", "capture.toml", "--set", "rtl.simulator=icarus", "--set", assignment});
    for (const std::string& part : parts) CHECK_THAT(refusal, Contains(part));
  }
  CHECK_FALSE(std::filesystem::exists(box / "afesim-out/report.json"));
}

TEST_CASE("design input: a compile error is the simulator's own, with the user's file and line") {
  if (!have_simulators()) return;
  const design_box box;
  box.put("my rtl/bad.v", "module bad (input ckadco);\n\n  assign = ;\nendmodule\n");
  box.put("my rtl/bad.vhd", "entity bad is\nend;\narchitecture a of bad is begin <= ; end;\n");
  for (const std::string& simulator : all_simulators) {
    const std::string file = simulator == "ghdl" ? "my rtl/bad.vhd" : "my rtl/bad.v";
    box.put("bad.toml", fmt::format("[rtl]\nfiles = ['{}']\nsimulator = '{}'", file, simulator));
    CHECK_THAT(box.said("bad.toml", {}, 2),
               Contains("cannot compile bad") && Contains(file + ":3"));
  }
}

TEST_CASE("design input: a tool that is given up takes its own children with it") {
  const sandbox box;
  const std::filesystem::path ticks = box / "ticks";
  {
    const regress::process tool(
        {"sh", "-c", "for i in $(seq 500); do echo; sleep 0.01; done & wait"}, ticks, {},
        regress::process::reach::with_children);
    while (std::filesystem::is_empty(ticks)) usleep(1000);
  }
  usleep(100'000);
  const auto size = std::filesystem::file_size(ticks);
  usleep(200'000);
  CHECK(std::filesystem::file_size(ticks) == size);
}

TEST_CASE("design input: a missing simulator is named, with its package") {
  const design_box box;
  const finished run = box.run({"env", "PATH=.", AFESIM_PROGRAM, "run", "capture.toml"});
  CHECK(run.status == 2);
  CHECK_THAT(run.err, Contains("install") && Contains("verilator"));
}

TEST_CASE("design input: paths and parameters reach each simulator as text") {
  if (!have_simulators()) return;
  const design_box box;
  const std::string text = "a \"b\" $(touch oops) `x \\ %d é";
  for (const std::string& simulator : all_simulators) {
    const std::string ending = simulator == "ghdl" ? ".vhd" : ".v";
    const std::string path = fmt::format("{0}/{0}{1}", awkward_name, ending);
    box.put(path, box.get("capture" + ending));
    box.put(awkward_name + "/x.toml", box.get("capture.toml"));
    const std::string file = json(path).dump();
    box.said(
        awkward_name + "/x.toml",
        under(simulator, {"rtl.files=[" + file + "]", "rtl.parameters.TEXT=" + json(text).dump()}));
    CHECK_THAT(box.get("afesim-out/rtl.log"), Contains("TEXT is <" + text + ">"));
  }
  for (const auto& entry : std::filesystem::recursive_directory_iterator(box / "."))
    CHECK(entry.path().filename() != "oops");
}

TEST_CASE("design input: a long number stays a number, and an inout must be bound") {
  if (!have_simulators()) return;
  const design_box box;
  box.put("top.v",
          R"(module top #(parameter [71:0] A = 0, B = 0, C = 0, D = 0) (input ckadco, inout pad);
      initial $display("<%0h %0h %0d %0h>", A, B, C, D);
    endmodule)");
  box.put("top.toml", R"(program.via = 'tlm'
      chip.start = 'settled'
      rtl.files = ['top.v']
      rtl.simulator = 'icarus'
      [rtl.parameters]
      A = '0xFFFFFFFF00000001'
      B = '18446744073709551615'
      C = '1_000'
      D = '-18446744073709551616')");
  CHECK_THAT(box.said("top.toml", {small_mode}, 2), Contains("the inout pad is bound to nothing"));
  box.said("top.toml", {small_mode, "rtl.ports.pad=open"});
  CHECK_THAT(box.get("afesim-out/rtl.log"),
             Contains("<ffffffff00000001 ffffffffffffffff 1000 ff0000000000000000>"));
}

TEST_CASE("design input: a list of files may have folders, macros, comments and other lists") {
  if (!have_simulators()) return;
  const design_box box;
  box.put("src/my top.v", R"(module top (input ckadco);
      `include "word.vh"
      initial $display("<%0d %0d %0d %0d>", WORD, `ONE, `TWO, late::THREE);
    endmodule)");
  box.put("inc/word.vh", "localparam WORD = 7;");
  box.put("lists/more.f", "\xEF\xBB\xBF-DTWO=2\r\n\"${SOURCES}/my top.v\" /* a\r\nb.v */\r\n");
  box.put("late.sv", "package late; localparam THREE = 3; endpackage");
  box.put("all.f", "// all\n+incdir+inc\n+define+ONE  # one\n-f lists/more.f late.sv -v pair.v\n");
  box.put("x.toml", "program.via = 'tlm'\nrtl = { files = ['all.f'], simulator = 'icarus' }");
  CHECK_THAT(box.said("x.toml", {small_mode}, 2), Contains("more.f:2") && Contains("SOURCES"));
  setenv("SOURCES", "../src", 1);
  box.said("x.toml", {small_mode});
  CHECK_THAT(box.get("afesim-out/rtl.log"), Contains("<7 1 2 3>"));
  box.put("all.f", "-f all.f");
  CHECK_THAT(box.said("x.toml", {small_mode}, 2), Contains("name each other"));
}

TEST_CASE("design input: VHDL's generics and ports may have the usual types") {
  if (!have_simulators()) return;
  const design_box box;
  box.put("types.vhd", R"(library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
    entity types is
      generic (N : natural; S : std_logic := '0'; GAIN : real := 1.0; LAG : time := 1 ns; FAST : boolean := false;
               MASK : std_logic_vector(3 downto 0) := "0000");
      port (rising : in unsigned(0 to 3); small : in integer range -2 to 9; flag : in boolean);
    end;
    architecture a of types is begin
      process begin
        wait for 1 ns;
        report to_string(N) & " " & to_string(integer(GAIN * 10.0)) & " " & to_string(LAG / 1 ps) & " " &
               to_string(FAST) & " " & to_string(MASK) & " " & to_string(rising) & " " &
               to_string(small) & " " & to_string(flag) & " " & to_string(S);
        wait;
      end process;
    end;)");
  box.put("x.toml", R"(program.via = "tlm"
    [rtl]
    files = ["types.vhd"]
    parameters = { N = 5, S = 1, GAIN = 2.5, LAG = "3 ns", FAST = true, MASK = "0xA" }
    ports = { rising = 3, small = 9, flag = true })");
  box.said("x.toml", {small_mode});
  CHECK_THAT(box.get("afesim-out/rtl.log"), Contains("5 25 3000 true 1010 0011 9 true 1"));
  CHECK_THAT(box.said("x.toml", {"rtl.ports.small=10"}, 2), Contains("only -2 to 9"));
  box.put("x.toml", replaced(box.get("x.toml"), "N = 5,", ""));
  CHECK_THAT(box.said("x.toml", {}, 2), Contains("generic n of types has no default"));

  box.put("types.vhd", R"(entity types is end;
    architecture a of types is component core is end component; begin u : core; end;)");
  box.put("x.toml", "rtl.files = ['types.vhd']");
  CHECK_THAT(box.said("x.toml", {}, 2),
             Contains("types.vhd:2") && Contains("core") && Contains("no entity"));
}

TEST_CASE(
    "design cache: only a change to a source, an included file or a parameter compiles again") {
  if (!have_simulators()) return;
  const design_box box;
  box.use_own_cache();
  box.put("top.v", "module top #(parameter N = 1) (input a);\n`include \"say.vh\"\nendmodule");
  box.put("x.toml", R"(program.via = "tlm"
    rtl = { files = ["top.v"], includes = ["first", "second"], ports = { a = 0 } })");
  box.put("first/keep", "");
  for (const char* simulator : {"verilator", "icarus"}) {
    const auto compiles = [&](const std::string& printed, const std::string& more = "chip.seed=1") {
      const std::string said = box.said("x.toml", under(simulator, {small_mode, more}));
      CHECK_THAT(box.get("afesim-out/rtl.log"), Contains(printed));
      return contains(said, "compiling top");
    };
    std::filesystem::remove(box / "first/say.vh");
    box.put("second/say.vh", "initial $display(\"one %0d\", N);");
    CHECK(compiles("one 1"));
    CHECK_FALSE(compiles("one 1", "rtl.ports.a=CKREFO"));
    box.put("second/say.vh", "initial $display(\"two %0d\", N);");
    CHECK(compiles("two 1"));
    if (simulator != std::string("icarus")) continue;  // the rest is the same code for both
    CHECK(compiles("two 2", "rtl.parameters.N=2"));
    CHECK_FALSE(compiles("two 1"));
    box.put("first/say.vh", "initial $display(\"three\");");
    CHECK(compiles("three"));
  }
}

TEST_CASE("design cache: a sweep compiles once, and each case has its own golden picture") {
  if (!have_simulators()) return;
  const design_box box;
  box.use_own_cache();
  box.put("x.toml", box.get("capture.toml") + R"(
    [chip]
    corner = "typical"
    [expect]
    golden = "golden/{chip.seed}.png"
    [sweep]
    chip.seed = "1..6")");
  CHECK(
      box.afesim({"regress", "x.toml", "--jobs", "4", "--set", "expect.make_golden=true"}).status ==
      0);
  CHECK(compilations_in(box) == 1);
  CHECK((box.get("golden/1.png") != box.get("golden/2.png")));

  box.put("golden/2.png", box.get("golden/1.png"));
  CHECK(box.afesim({"regress", "x.toml", "--jobs", "4"}).status == 1);
  CHECK(compilations_in(box) == 0);
  CHECK(summary_in(box)["counts"]["passed"] == 5);
  CHECK(verdicts_in(summary_in(box))["x[chip.seed=2]"] == "failed");
}

TEST_CASE("slurm: a sweep over a design compiles it once") {
  if (!have_simulators() || !have_judge("/usr/sbin/slurmctld")) return;
  const design_box box;
  box.use_own_cache();
  box.put("x.toml", box.get("capture.toml") + "[sweep]\nchip.seed = '1..3'");
  constexpr const char* with_slurm = AFESIM_SOURCE_DIR "/scripts/with-slurm";
  const finished run = box.run({with_slurm, AFESIM_PROGRAM, "regress", "x.toml", "--slurm", "--set",
                                "rtl.simulator=icarus"});
  INFO(run.out << run.err);
  CHECK(summary_in(box)["counts"]["passed"] == 3);
  CHECK(compilations_in(box) == 1);
}
