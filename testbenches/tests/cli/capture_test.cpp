// What a capture cannot show is not held against the design.

#include <fmt/core.h>

#include "stimuli/util/text.hpp"
#include "testbenches/tests/diagrams/markup_reading.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

/// One CLP pulse, as an analyser at 10 MHz takes it.
std::string sampled_pulse(int from_ns, int width_ns) {
  std::string text = "time (ns),CLP\n";
  for (int time = 0; time < 3000; time += 100)
    text += fmt::format("{},{:d}\n", time, time >= from_ns && time < from_ns + width_ns);
  return text;
}

std::string verdict_on(const sandbox& box, const std::string& text, words more = {}) {
  more.insert(more.begin(), {"replay", box.put("a", text), "--chip", "tda8752b"});
  const json report = box.report_of(more);
  if (rules_in_report(report) == words{"clp_width"}) return "broken";
  REQUIRE(report["violations"].empty());
  return report.contains("undecided") ? "undecided" : "kept";
}

std::string measure_in(const sandbox& box, words more = {}) {
  more.insert(more.begin(), {"diagram", "a", "--signals", "CLP", "--chip", "tda8752b", "--measure",
                             "CLP:rise..CLP:fall", "-o", "a.svg"});
  const finished result = box.afesim(more);
  return result.status == 0 ? measures_in(box.get("a.svg")).at(0) : result.err;
}

}  // namespace

TEST_CASE("captures: a verdict holds wherever the edges lay within their samples") {
  const sandbox box;
  // The data sheet's limits are 500 ns and 2 us.
  for (const int width_ns : {290, 499, 500, 560, 710, 1790, 2000, 2001, 2210}) {
    for (const int from_ns : {200, 201, 290}) {
      const std::string verdict = verdict_on(box, sampled_pulse(from_ns, width_ns));
      INFO(width_ns << " ns from " << from_ns);
      CHECK(verdict != (width_ns < 500 || width_ns > 2000 ? "kept" : "broken"));
      if (std::abs(width_ns - 500) > 200 && std::abs(width_ns - 2000) > 200)
        CHECK(verdict != "undecided");
    }
  }
  CHECK(verdict_on(box, sampled_pulse(200, 400)) == "broken");
  CHECK_THAT(measure_in(box), Contains("too short"));
  CHECK(verdict_on(box, sampled_pulse(200, 500)) == "undecided");
  CHECK_THAT(box.afesim({"replay", "a", "--chip", "tda8752b"}).out,
             Contains("too coarse to tell") && Contains("a capture at 40 MHz"));
  CHECK_THAT(measure_in(box), Contains("too coarse to tell"));
}

TEST_CASE("captures: a given rate is the resolution of a file that has times but no rate") {
  const sandbox box;
  const words slow{"--sample-rate", "4MHz"};
  const std::string edges = "time (ns),CLP\n0,0\n750,1\n1200,0\n3000,0\n",
                    vcd =
                        "$timescale 1ns $end $var wire 1 ! CLP $end $enddefinitions $end #0 0! "
                        "#750 1! #1200 0! #3000\n";
  for (const std::string& text : {edges, vcd,
                                  std::string("Time "
                                              "[s],CLP\n08:00:00.0,0\n08:00:00.00000075,1\n08:00:"
                                              "00.0000012,0\n08:00:00.000003,0\n")}) {
    INFO(text);
    CHECK(verdict_on(box, text) == "broken");
    CHECK(verdict_on(box, text, slow) == "undecided");
    CHECK_THAT(measure_in(box, slow), Contains("too coarse to tell"));
    CHECK(json::parse(
              box.afesim({"inspect", "a", "--json", slow[0], slow[1]}).out)["sample_interval_s"] ==
          250e-9);
  }
  // It yields to the file's own rate, but not to the rows' spacing.
  CHECK(verdict_on(box, "Sample rate: 100 MHz\n" + edges, slow) == "broken");
  CHECK(verdict_on(box, sampled_pulse(200, 500), {"--sample-rate", "1000GHz"}) == "kept");
  // Here it is the video's.
  box.put("video.csv", "RIN\n0.5\n0.6\n");
  CHECK(verdict_on(box, vcd, {"video.csv", slow[0], slow[1]}) == "broken");
}

TEST_CASE("captures: even rows are samples, unless each is just one edge") {
  const sandbox box;
  for (const auto& [heading, period] :
       {std::pair{"toggle", 2}, {"count[3:0] [dec]", 16}, {"v (V)", 3}}) {
    std::string text = fmt::format("time (ns),CLP,{}\n", heading);
    for (int row = 0; row < 12; ++row)
      text += fmt::format("{},{:d},{}\n", row * 150, row >= 4 && row < 7, row % period);
    CHECK(verdict_on(box, text) == "undecided");
  }
  CHECK(verdict_on(box, "time (ns),CLP\n0,0\n450,1\n900,0\n1350,1\n1800,0\n2250,1\n") == "broken");
}

TEST_CASE("captures: a diagram shows a value that comes at the very end") {
  const sandbox box;
  for (const std::string text :
       {"Sample rate: 1 MHz\nd[7:0] [dec]\n3\n4\n5\n", "time (us),d[7:0] [dec]\n0,3\n1,4\n2,5\n",
        "$timescale 1us $end $var wire 8 ! d $end $enddefinitions $end #0 b11 ! #1 b100 ! #2 b101 "
        "!\n"}) {
    box.afesim({"diagram", box.put("a", text), "--signals", "d:dec", "-o", "a.json"});
    CHECK(json::parse(box.get("a.json"))["signal"][0] ==
          json{{"name", "d"}, {"wave", "==="}, {"data", {"3", "4", "5"}}});
  }
}

TEST_CASE("captures: nothing is measured across a gap") {
  const sandbox box;
  const std::string
      start = "$timescale 1ns $end $var wire 1 ! CLP $end $enddefinitions $end #0 0! #100 1!\n",
      gap = "#300 $dumpoff x! $end #5000 $dumpon 1! $end\n";
  CHECK(verdict_on(box, start + "#5300 0! #9000\n") == "broken");
  CHECK(verdict_on(box, start + gap + "#5300 0! #9000\n") == "kept");
  CHECK_THAT(measure_in(box), Contains("gap"));
  CHECK(verdict_on(box, start + gap + "#5300 0! #6000 1! #6100 0! #9000\n") == "broken");
  CHECK(verdict_on(box, "time (ns),CLP\n0,0\n100,1\n300,X\n5000,1\n5300,0\n9000,0\n") == "kept");
  CHECK_THAT(measure_in(box), Contains("gap"));

  // Each window of an ILA waited for its own trigger.
  box.put("a",
          "Sample in Buffer,Sample in Window,TRIGGER,CLP\n0,0,0,0\n1,1,1,1\n2,0,0,1\n3,1,1,0\n");
  const json report =
      box.report_of({"replay", "a", "--chip", "tda8752b", "--sample-rate", "100MHz"});
  CHECK(report["violations"].empty());
  CHECK(report["gaps"] == 1);
}
