// "afesim hdl", from a build tree and installed, and the cocotb example.

#include "testbenches/tests/hdl/simulators.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

void check_every_simulator(const std::filesystem::path& program) {
  for (const simulator& tool : {icarus, verilator, ghdl}) {
    if (!have_judge(tool.program)) return;
    hdl_bench box(program);
    box.put("board.toml", bench_file("tda8784.toml"));
    box.compile(tool, bench_file("tda8784" + tool.ending));
    CHECK_THAT(box.simulate(), Contains("all passed: 1"));
    CHECK_THAT(box.shell("readlink $(afesim hdl icarus --python)/libafesim_hdl.so").out,
               !Contains(AFESIM_BUILD_DIR));
  }
}

}  // namespace

TEST_CASE("hdl command: it names the package of a missing simulator, and refuses bad usage") {
  const sandbox box;
  for (const auto& [name, package] :
       {std::pair{"icarus", "iverilog"}, {"verilator", "verilator"}, {"ghdl", "ghdl"}}) {
    const finished result =
        box.run({"env", "PATH=" + (box / "").string(), AFESIM_PROGRAM, "hdl", name, "--compile"});
    CHECK(result.status == 2);
    CHECK_THAT(result.err, Contains(std::string("apt install ") + package));
  }
  CHECK_THAT(box.refusal_of({"hdl", "questa", "--run"}),
             Contains("icarus, verilator, ghdl or dpi"));
  CHECK_THAT(box.refusal_of({"hdl", "ghdl"}), Contains("one of --compile, --run"));
  CHECK_THAT(box.refusal_of({"hdl", "ghdl", "--run", "--compile"}),
             Contains("one of --compile, --run"));
}

TEST_CASE("hdl installed: it works from a prefix that was moved to a name with blanks and quotes") {
  const sandbox box;
  REQUIRE(box.run({"cmake", "--install", AFESIM_BUILD_DIR, "--prefix", box / "first"}).status == 0);
  std::filesystem::rename(box / "first", box / "my \"$tools\"");
  check_every_simulator(box / "my \"$tools\"/bin/afesim");
}

TEST_CASE("hdl installed: it works from the files of the .deb") {
  if (!have_judge("dpkg-shlibdeps")) return;
  const sandbox box;
  REQUIRE(
      box.run({"cpack", "--config", std::filesystem::path(AFESIM_BUILD_DIR) / "CPackConfig.cmake",
               "-B", box / "packages", "-D", "CPACK_DEBIAN_FILE_NAME=afesim.deb"})
          .status == 0);
  REQUIRE(box.run({"dpkg-deb", "--extract", "packages/afesim.deb", "root"}).status == 0);
  check_every_simulator(box / "root/usr/bin/afesim");
}

TEST_CASE("hdl cocotb: a chip can be the top level, and writes from two tasks both land") {
  if (!have_judge("iverilog") || !have_judge("cocotb-config")) return;
  const hdl_bench box;
  box.put("Makefile", replaced(project_file("testbenches/examples/cocotb/Makefile"), "= board",
                               "= afesim_tda8784"));
  box.put("board.v", "");
  box.put("test_board.py", R"(import afesim, cocotb
@cocotb.test()
async def writes(chip):
    await cocotb.triggers.gather(afesim.write_register(chip, "OFD", 255), afesim.write_register(chip, 4, 1023))
    await cocotb.triggers.Timer(1, "us")
    print(f"DACs {chip.ofdout.value:.1f} {chip.dacout.value:.1f}")
)");
  // The data sheet's top levels of OFDOUT and DACOUT.
  CHECK_THAT(box.shell("make").out, Contains("DACs 3.7 2.5"));
}

TEST_CASE("hdl cocotb: the example passes, and the manual shows its files") {
  if (!have_judge("iverilog") || !have_judge("cocotb-config")) return;
  const hdl_bench box;
  for (const std::string file : {"Makefile", "board.v", "test_board.py"}) {
    const std::string text = project_file("testbenches/examples/cocotb/" + file);
    box.put(file, text);
    if (file != "board.v") CHECK_THAT(project_file("docs/hdl.md"), Contains(text));
  }
  const finished result = box.shell("make");
  CHECK(result.status == 0);
  CHECK_THAT(result.out, Contains("TESTS=1 PASS=1 FAIL=0") && Contains("9 I2C bytes acknowledged"));
  CHECK(max_error_lsb(box.report()) <= 1);
}
