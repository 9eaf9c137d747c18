// GTKWave's converters are the judges.

#include "testbenches/tests/stimuli/readings.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

const std::string sample =
    "$timescale 10ps $end\n$timezero -100 $end\n$scope module tb $end\n$var wire 1 ! CLP $end\n"
    "$var wire 4 # bus [3:0] $end\n$var real 64 $ RIN $end\n$var string 0 % state $end\n"
    "$scope module dut $end\n$var wire 1 ! same $end\n$upscope $end\n$upscope "
    "$end\n$enddefinitions $end\n"
    "#0\n0!\nbxz01 #\nr0.25 $\nsIDLE %\n#100000\n1!\nb110 #\n#130000\n0!\nr-1.5 $\nsCLAMP "
    "%\n#200000\n";

std::string fst_of(const sandbox& box, const std::string& vcd,
                   const std::string& packing = "--fourpack") {
  REQUIRE(box.run({"vcd2fst", packing, box.put("in.vcd", vcd), "a.fst"}).status == 0);
  return box.get("a.fst");
}

std::string with_number(std::string bytes, std::size_t at, std::uint64_t number) {
  for (std::size_t i = 8; i-- > 0; number >>= 8) bytes.at(at + i) = static_cast<char>(number);
  return bytes;
}

}  // namespace

TEST_CASE("fst: it is read as the VCD that it was made from, in every command") {
  if (!have_judge("vcd2fst")) return;
  const sandbox box;
  for (const std::string packing : {"--fourpack", "--fastpack", "--zlibpack", "--compress"}) {
    fst_of(box, sample, packing);
    CHECK(reading_of(box / "a.fst") ==
          "tb.CLP: -1=0 999=1 1299=0 | tb.RIN: -1=0.25 1299=-1.5 | tb.bus/4: -1=xz01 999=6 | "
          "tb.dut.same: -1=0 999=1 1299=0 | tb.state: -1=IDLE 1299=CLAMP");
  }
  const auto results_of = [&](const std::string& file) {
    const json report = box.report_of({"replay", file, "--chip", "tda8752"});
    box.afesim({"diagram", file, "--signals", "bus,state", "--trigger", "CLP:rise", "-o", "a.svg"});
    return words{box.afesim({"inspect", file, "--json"}).out, report["violations"].dump(),
                 box.get("a.svg")};
  };
  const words results = results_of("a.fst");
  CHECK_THAT(results[1], Contains("CLP pulse width is 300 ns"));
  CHECK_THAT(results[2], Contains(">CLAMP<"));
  CHECK(results == results_of("in.vcd"));
}

TEST_CASE("fst: a run's is its VCD to fst2vcd, and its diagrams are the same") {
  if (!have_judge("fst2vcd")) return;
  const sandbox box;
  box.put("a.toml",
          "chip.part = 'tda8752b'\nchip.timing = 'datasheet'\n"
          "source.modeline = '25.175 640 656 752 800 8 9 11 30 -hsync -vsync'\n"
          "[[diagram]]\nfile = 'bus.svg'\ndecode = 'i2c'\nto = '200us'\n");
  REQUIRE(box.afesim({"run", "a.toml", "--out", "v"}).status == 0);
  REQUIRE(box.afesim({"run", "a.toml", "--out", "f", "--set", "trace.format=fst"}).status == 0);
  CHECK_FALSE(std::filesystem::exists(box / "f/waves.vcd"));
  CHECK_THAT(box.get("f/waves.gtkw"), Contains("waves.fst"));
  CHECK(box.get("f/bus.svg") == box.get("v/bus.svg"));
  const auto expected = waves_in(box / "v/waves.vcd");
  REQUIRE(expected.at("chip.R/8").size() > 10'000);
  CHECK((waves_in(box.put("back.vcd", box.run({"fst2vcd", "f/waves.fst"}).out)) == expected));
  CHECK(box.get("f/waves.fst").size() < box.get("v/waves.vcd").size() / 3);
}

TEST_CASE("fst: a damaged one, or one that would fill the memory, is refused") {
  if (!have_judge("vcd2fst")) return;
  const sandbox box;
  const std::string whole = fst_of(box, sample), packed = fst_of(box, sample, "--compress");
  const auto error = [&](const std::string& bytes) { return reading_of(box.put("b", bytes)); };
  for (std::size_t size = 20; size < whole.size(); size += 7)
    REQUIRE_THAT(error(whole.substr(0, size)), Contains("truncated"));
  // The first block of values follows the header, and gives its size unpacked after two times.
  constexpr std::size_t block = 330;
  CHECK_THAT(error(with_number(whole, block + 25, std::uint64_t{1} << 40)),
             Contains("limit of 512 MiB"));
  CHECK_THAT(error(with_number(packed, 9, std::uint64_t{1} << 40)), Contains("limit of 512 MiB"));
  // The library must not take the program with it.
  for (std::size_t at = block + 33; at < whole.size(); at += 11) {
    std::string bytes = whole;
    bytes[at] = '\xff';
    const finished result = box.afesim({"inspect", box.put("b", bytes)});
    REQUIRE((result.status == 0 || (result.status == 2 && contains(result.err, "/b:"))));
  }
  CHECK_THAT(error(gzipped(box, whole)), Contains("plain file"));
  CHECK_THAT(error(std::string("GHDLwave\n\x10\0\1", 12)), Contains("--fst="));
}

TEST_CASE("fst: ten times the length takes no more memory, to write or to read") {
  if (!have_judge("vcd2fst")) return;
  const sandbox box;
  const auto peaks_kib = [&](int frames) {
    const long writing =
        box.peak_kib_of({"run", "--chip", "tlc5733a", "--set", "trace.format=fst", "--set",
                         "trace.to=10s", "--set", fmt::format("run.frames={}", frames)});
    return std::pair(writing, box.peak_kib_of({"inspect", "afesim-out/waves.fst"}));
  };
  const auto few = peaks_kib(1), many = peaks_kib(10);
  CHECK(many.first < few.first + 8000);
  CHECK(many.second < few.second + 8000);
}
