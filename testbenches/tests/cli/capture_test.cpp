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

std::string verdict_on(const sandbox& box, const std::string& text) {
  const json report = box.report_of({"replay", box.put("a", text), "--chip", "tda8752b"});
  if (rules_in_report(report) == words{"clp_width"}) return "broken";
  REQUIRE(report["violations"].empty());
  return report.contains("undecided") ? "undecided" : "kept";
}

std::string measure_in(const sandbox& box) {
  const finished result = box.afesim({"diagram", "a", "--signals", "CLP", "--chip", "tda8752b",
                                      "--measure", "CLP:rise..CLP:fall", "-o", "a.svg"});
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
