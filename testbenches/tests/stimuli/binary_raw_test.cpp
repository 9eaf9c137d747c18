#include <fstream>

#include "testbenches/tests/stimuli/readings.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

template <class Number>
std::string bytes_of(Number value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

std::string raw_header(const std::string& flags, std::size_t points) {
  return fmt::format(
      "Title: * a µ filter\nDate: today\nPlotname: Transient Analysis\nFlags: {}\nNo. Variables: "
      "2\n"
      "No. Points: {}\nOffset: 0\nCommand: Linear Technology Corporation LTspice\nVariables:\n"
      "\t0\ttime\ttime\n\t1\tV(clp)\tvoltage\nBinary:\n",
      flags, points);
}

using point = std::pair<double, float>;

std::string ltspice(const sandbox& box, const std::string& flags,
                    const std::vector<point>& points) {
  std::string times, rest;
  for (const auto& [time_s, volts] : points) {
    (contains(flags, "fastaccess") ? times : rest) += bytes_of(time_s);
    rest += contains(flags, "double") ? bytes_of(static_cast<double>(volts)) : bytes_of(volts);
  }
  return encoded(box, raw_header(flags, points.size()), "UTF-16LE") + times + rest;
}

}  // namespace

TEST_CASE("binary raw: LTspice's, in each of its forms") {
  const sandbox box;
  const std::vector<point> one{{0, 0.5F}, {-2e-9, 1.25F}, {5e-9, -3}},
      two{{0, 1}, {-4e-9, 2}, {0, 3}, {1e-9, 4}, {-6e-9, 5}};
  for (const std::string form :
       {"real forward", "real forward double", "real forward fastaccess"}) {
    INFO(form);
    const std::string file = ltspice(box, form, one);
    for (const std::string& saved : {file, gzipped(box, file)})
      CHECK(reading_of(box.put("a", saved)) == "V(clp): 0=0.5 2=1.25 5=-3");
    for (std::size_t size = 1; size < file.size(); size += 3)
      REQUIRE_THAT(reading_of(box.put("a", file.substr(0, size))), Contains("/a:"));
    CHECK_THAT(reading_of(box.put("a", file + bytes_of(6e-9))),
               Contains("more data than its header"));

    box.put("a", ltspice(box, form + " stepped", two));
    CHECK(reading_of(box / "a", {{}, 1}) == "V(clp): 0=1 4=2");
    CHECK(reading_of(box / "a", {{}, 2}) == "V(clp): 0=3 1=4 6=5");
    for (const dump_hints& hints : {dump_hints{}, dump_hints{{}, 3}})
      CHECK_THAT(reading_of(box / "a", hints), Contains("choose with --step, from 1 to 2"));
  }
  CHECK_THAT(box.afesim({"inspect", "a", "--step", "2"}).out, Contains("to 6 ns, in 3 samples"));
  CHECK_THAT(reading_of(box.put("a", raw_header("real", 100'000'001))),
             Contains("more values than the limit"));
}

TEST_CASE("binary raw: ngspice's has the values of its ASCII output") {
  if (!have_judge("ngspice")) return;
  const sandbox box;
  const std::string circuit =
      "rc\nV1 in 0 AC 1 PWL(0 0 1p 1)\nR1 in out 1k\nC1 out 0 1n\n.op\n.ac dec 2 1k 1meg\n.tran "
      "20n 5u\n";
  box.put("binary.cir", circuit + ".end\n");
  box.put("ascii.cir", circuit + ".options filetype=ascii\n.end\n");
  for (const std::string name : {"binary", "ascii"})
    box.run({"ngspice", "-b", "-r", name, name + ".cir"});
  REQUIRE(contains(box.get("binary"), "\nBinary:\n"));
  const auto expected = waves_in(box / "ascii");
  REQUIRE(expected.at("v(out)").size() > 2000);
  CHECK((waves_in(box / "binary") == expected));
}

TEST_CASE("binary raw: ten times the length takes no more memory") {
  const sandbox box;
  const auto peak_kib = [&](std::size_t points) {
    std::ofstream file(box / "a.raw");
    file << raw_header("real", points);
    for (std::size_t i = 0; i < points; ++i)
      file << bytes_of(static_cast<double>(i) * 1e-11) << bytes_of(0.5F);
    file.close();
    return box.peak_kib_of(
        {"replay", "a.raw", "--chip", "tda8752", "--set", "trace.enabled=false"});
  };
  CHECK(peak_kib(3'000'000) < peak_kib(300'000) + 4000);
}
