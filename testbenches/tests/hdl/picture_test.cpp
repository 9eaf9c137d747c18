// Each part in each simulator, against "afesim run".

#include "testbenches/tests/hdl/simulators.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

/// `part` takes the place of the one in the files of `board`.
void check_same_picture(const simulator& tool, const std::string& board, const std::string& part,
                        const words& timings) {
  if (!have_judge(tool.program)) return;
  hdl_bench box;
  box.compile(tool, replaced(bench_file(board + tool.ending), "afesim_tda8752b", "afesim_" + part));
  for (const std::string& timing : timings) {
    INFO(part << " in " << timing << " timing");
    box.put("board.toml", replaced(bench_file(board + ".toml"), "[chip]\n",
                                   "[chip]\ntiming = '" + timing + "'\n"));
    REQUIRE(box.afesim({"run", "board.toml", "--chip", part, "--out", "own"}).status == 0);
    const json own = box.report("own");
    REQUIRE(max_error_lsb(own) > 1);  // so the corner's noise is in it

    CHECK_THAT(box.simulate(), Contains("all passed: 1"));
    for (const std::string& folder :
         board == "tda8752" ? words{"afesim-out", "axis", "counters"} : words{"afesim-out"}) {
      CHECK((box.get(folder + "/capture.png") == box.get("own/capture.png")));
      for (const char* field : {"part", "max_error_lsb", "registers", "violations"}) {
        CHECK(box.report(folder).at(field) == own.at(field));
      }
    }
  }
}

void check_every_part(const simulator& tool) {
  check_same_picture(tool, "tda8752", "tda8752b", {"datasheet", "cycle"});
  check_same_picture(tool, "tda8752", "tda8752", {"datasheet"});
  check_same_picture(tool, "tlc5733a", "tlc5733a", {"datasheet"});
  check_same_picture(tool, "tda8784", "tda8784", {"datasheet", "cycle"});
}

}  // namespace

TEST_CASE("hdl picture: under Icarus, every part gives the picture of a run, bit for bit") {
  check_every_part(icarus);
}

TEST_CASE("hdl picture: under Verilator, every part gives the picture of a run, bit for bit") {
  check_every_part(verilator);
}

TEST_CASE("hdl picture: under GHDL, every part gives the picture of a run, bit for bit") {
  check_every_part(ghdl);
}

TEST_CASE("hdl picture: in 4:2:2, U and V are judged where they were sampled") {
  if (!have_judge("iverilog")) return;
  // The chip's first clock starts the sequence, so each line's even columns are sampled.
  std::string text = replaced(bench_file("tlc5733a.sv"), ".mode0(1'b1)", ".mode1(1'b1)");
  text = replaced(text, "int count = -29;",
                  "int count = -30;\n  reg [7:0] last_y, last_u;\n  always @(posedge clk) {last_y, "
                  "last_u} <= {y, u};");
  for (const auto& [data, verdict] :
       {std::pair{"{last_y, last_u, u}", "1"}, {"{last_y, u, last_u}", "0"}}) {
    hdl_bench box;
    box.put("board.toml", bench_file("tlc5733a.toml"));
    box.compile(icarus, replaced(text, "{y, u, v}", data));
    CHECK_THAT(box.simulate(), Contains(std::string("all passed: ") + verdict));
  }
}
