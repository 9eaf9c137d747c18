// Full disks, interrupts, inputs in the way of outputs, and what a terminal is shown.

#include <algorithm>

#include "afesim/picture.hpp"

#include "testbenches/tests/diagrams/markup_reading.hpp"
#include "testbenches/tests/regress/suite.hpp"

using namespace afesim;
using namespace afesim::test;
namespace fs = std::filesystem;

namespace {

/// A clock that keeps a TDA8784 busy for as long as it is read.
const std::string endless_dump = R"sh(awk 'BEGIN {
  print "$timescale 1ns $end $var wire 1 c CLK $end $enddefinitions $end"
  for (i = 0; ; ++i) printf "#%.0f\n%dc\n", i * 30, i % 2 }')sh";

void put_inputs(const sandbox& box) {
  box.put("x.toml", quick_scenario + "[[diagram]]\nsignals = 'SCL'\nto = '1ms'");
  box.put("a.vcd", "$var wire 1 c CLK $end $enddefinitions $end\n#0\n0c\n#30\n1c\n#60\n0c\n");
}

/// Each command that writes into "out", and its files.
const std::vector<std::pair<words, words>>& writers() {
  static const std::vector<std::pair<words, words>> all{
      {{"run", "x.toml", "--out", "out"},
       {"capture.png", "waves.vcd", "waves.gtkw", "diagram-1.svg", "report.html", "report.json"}},
      {{"replay", "a.vcd", "--chip", "tda8784", "--out", "out"}, {"waves.vcd", "report.json"}},
      {{"diagram", "a.vcd", "--signals", "CLK", "-o", "out/a.svg"}, {"a.svg"}},
      {{"characterise", "--chip", "tlc5733a", "--out", "out"},
       {"characterisation.html", "characterisation.json"}},
      {{"regress", "x.toml", "--out", "out"}, {"index.html", "summary.json", "junit.xml"}},
      {{"regress", "x.toml", "--out", "out", "--journal", "out/j"}, {"j"}}};
  return all;
}

/// In the script, "$@" is afesim with these arguments.
finished in_shell(const sandbox& box, const std::string& script, words arguments) {
  arguments.insert(arguments.begin(), {"bash", "-c", script, "bash", AFESIM_PROGRAM});
  return box.run(arguments);
}

}  // namespace

TEST_CASE("nothing lost: a full disk under any one file is an error that names it") {
  const sandbox box;
  put_inputs(box);
  for (const auto& [command, files] : writers()) {
    for (const std::string& file : files) {
      fs::remove_all(box / "out");
      fs::create_directory(box / "out");
      fs::create_symlink("/dev/full", box / "out" / file);
      CHECK_THAT(box.refusal_of(command), Contains("out/" + file) && Contains("No space left"));
    }
  }
}

TEST_CASE("nothing lost: a file that outgrows its limit is an error, and leaves no report") {
  const sandbox box;
  put_inputs(box);
  box.report_of({"run", "x.toml"});
  const std::string limited = "ulimit -f 2; exec \"$@\"";
  const finished run = in_shell(
      box, limited, {"run", "x.toml", "--set", "trace.enabled=false", "--set", "diagram=[]"});
  CHECK(run.status == 2);
  CHECK_THAT(run.err, Contains("File too large"));
  CHECK_FALSE(fs::exists(box / "afesim-out/report.html"));
  CHECK_FALSE(fs::exists(box / "afesim-out/report.json"));

  const finished regression = in_shell(box, "ulimit -f 8; exec \"$@\"", {"regress", "x.toml"});
  CHECK(regression.status == 1);
  CHECK_THAT(regression.out, Contains("1 error") && Contains("File too large"));
}

TEST_CASE("nothing lost: a folder that cannot be written is an error") {
  const sandbox box;
  put_inputs(box);
  box.put("out", "a file");
  for (const auto& [command, files] : writers())
    CHECK_THAT(box.refusal_of(command), Contains("out"));
  // It would take hours to find out at the end.
  box.put("endless.toml", endless_scenario);
  CHECK_THAT(box.refusal_of({"regress", "endless.toml", "--junit", "out/j.xml"}), Contains("/out"));
  fs::create_directories(box / "afesim-out/report.json");
  CHECK_THAT(box.refusal_of({"run", "endless.toml"}), Contains("report.json"));
}

TEST_CASE("nothing lost: a full standard output is an error, and costs no file") {
  const sandbox box;
  put_inputs(box);
  for (const words& command :
       std::vector<words>{{"list"},
                          {"--version"},
                          {"run", "--help"},
                          {"inspect", "a.vcd", "--json"},
                          {"pll", "--chip", "tda8752", "--mode", "640x480@60"},
                          {"run", "x.toml"},
                          {"regress", "x.toml"}}) {
    const finished run = in_shell(box, "\"$@\" >/dev/full", command);
    INFO(command[0]);
    CHECK(run.status == 2);
    CHECK_THAT(run.err, Contains("standard output"));
  }
  CHECK(json::parse(box.get("afesim-out/report.json"))["passed"] == true);
  CHECK(summary_in(box)["passed"] == true);

  // The pipe's reader has ended before afesim starts.
  CHECK(in_shell(box, "exec > >(:); wait $!; \"$@\"", {"regress", "x.toml", "--out", "piped"})
            .status == 2);
  CHECK(summary_in(box, "piped")["passed"] == true);
}

TEST_CASE("nothing lost: an interrupt leaves a valid VCD, and a report that says so") {
  const auto [number, command] = GENERATE(table<int, std::string>(
      {{SIGINT, "run x.toml --set trace.from=0 --set trace.signals=CKREF,SCL,pll.*"},
       {SIGHUP, "run --chip tlc5733a --set run.frames=10000"},
       {SIGTERM, "run --chip tda8784 --set run.frames=10000"},
       {SIGINT, "replay --chip tda8784 --set run.time_limit=5000 <(" + endless_dump + ")"}}));
  const sandbox box;
  // The diagram's edge will never come.
  box.put("x.toml", endless_scenario + "[[diagram]]\nsignals = 'SCL'\ntrigger = 'SCL:rise#9999'");
  background run(
      box, {"env", "--default-signal", "bash", "-c", "exec \"$0\" " + command, AFESIM_PROGRAM});
  run.wait_for_file("afesim-out/waves.vcd");
  run.send(number);
  run.send(number);  // as from a terminal and a parent
  const int status = run.finish();
  INFO(command << "\n" << run.output());
  CHECK(status == 128 + number);
  CHECK_THAT(run.output(), Contains("INTERRUPTED") && !Contains("afesim:"));

  const json report = json::parse(box.get("afesim-out/report.json"));
  CHECK(report["interrupted"] == true);
  CHECK(report["passed"] == false);
  CHECK_THAT(box.get("afesim-out/report.html"), Contains(">Interrupted</h1>"));
  const finished listing = box.afesim({"inspect", "afesim-out/waves.vcd", "--json"});
  CHECK(listing.status == 0);
  const double end_s = json::parse(listing.out)["end_s"];
  CHECK(end_s > 0);
  CHECK(end_s <= report["simulated_s"].get<double>() + 1e-12);
  if (have_judge("vcd2fst"))
    CHECK(box.run({"vcd2fst", "afesim-out/waves.vcd", "w.fst"}).status == 0);
}

TEST_CASE("nothing lost: an interrupted bench judges nothing") {
  const sandbox box;
  const fs::path stale = box.put("afesim-out/characterisation.json", "{}");
  background run(box, {AFESIM_PROGRAM, "characterise", "--chip", "tda8752b"});
  run.wait_for([&] { return !fs::exists(stale); });
  run.send(SIGINT);
  CHECK(run.finish() == 130);
  const json report = json::parse(box.get("afesim-out/characterisation.json"));
  CHECK(report["interrupted"] == true);
  CHECK(report["passed"] == false);
  for (const json& row : report["rows"]) CHECK(row["verdict"] == "not judged");
}

TEST_CASE("nothing lost: no output replaces an input, by any name") {
  const sandbox box;
  put_inputs(box);
  write_png(make_pattern("bars", 8, 8), box / "p.png");
  for (const char* name : {"out/capture.png", "out/cases/other/capture.png"})
    box.put(name, box.get("p.png"));
  box.put("out/report.json", quick_scenario);
  box.put("out/summary.json", quick_scenario);
  fs::create_hard_link(box / "a.vcd", box / "out/waves.vcd");
  fs::create_symlink("../a.vcd", box / "out/a.svg");
  fs::create_symlink("out/cases/other/capture.png", box / "link.png");
  const std::string before = box.run({"sh", "-c", "cksum * out/* out/*/*/*"}).out;
  for (words command : std::vector<words>{
           {"run", "out/report.json"},
           {"run", "x.toml", "--set", "expect.golden=out/../out/capture.png"},
           {"run", "x.toml", "--set", "sweep.source.image=out/capture.png"},
           {"replay", "a.vcd", "--chip", "tda8784"},
           {"regress", "out/summary.json"},
           {"regress", "x.toml", "--junit", "./x.toml"},
           {"regress", "x.toml", "--journal", "p.png", "--set", "source.image=p.png"},
           {"regress", "x.toml", "--set", "expect.golden=link.png"},
           {"regress", "x.toml", "--set", "sweep.expect.golden=p.png,link.png", "--shard",
            "1/9"}}) {
    command.insert(command.end(), {"--out", "out"});
    CHECK_THAT(box.refusal_of(command), Contains("overwrite this input"));
  }
  CHECK_THAT(box.refusal_of({"diagram", "a.vcd", "--signals", "CLK", "-o", "out/a.svg"}),
             Contains("overwrite this input"));
  CHECK(box.run({"sh", "-c", "cksum * out/* out/*/*/*"}).out == before);
}

TEST_CASE("nothing lost: a file's name stays text in a run's reports") {
  const sandbox box;
  const std::string name = awkward_name + "\x01\xff.png";
  write_png(make_pattern("bars", 8, 8), box / name);
  box.put("x.toml", quick_scenario);
  const json report =
      box.report_of({"run", "x.toml"}, {"source.image=" + name, "expect.golden=" + name}, 1);
  CHECK_THAT(report["failures"][0], Contains(awkward_name));
  CHECK_THAT(box.get("afesim-out/report.html"), Contains("&lt;i&gt;&amp;") && !Contains("<i>"));
  check_well_formed(box, "afesim-out/report.html");
}

TEST_CASE("run: the limit on simulated time refuses a long run, and ends a late one") {
  const sandbox box;
  box.put("x.toml", endless_scenario + "run.time_limit = '1 s'");
  CHECK_THAT(box.refusal_of({"run", "x.toml"}), Contains("x.toml:3: run.time_limit"));
  CHECK_FALSE(fs::exists(box / "afesim-out"));
  // The driver waits in vain for a loop without its resistor to lock.
  const json late = box.report_of(
      {"run", "x.toml"},
      {"run.frames=1", "program.resistance=open", "run.startup_limit=1s", "run.time_limit=30ms"},
      1);
  CHECK(late["simulated_s"] == Approx(0.03));
  CHECK(late["interrupted"] == false);
  CHECK_THAT(late["failures"][0], Contains("raise run.time_limit"));
}

TEST_CASE("progress: a terminal is shown the time left") {
  if (!have_judge("script")) return;
  const sandbox box;
  box.put("x.toml", quick_scenario + "sweep.run.frames = [1, 100000]");
  box.put("long.vcd",
          "$timescale 1s $end $var wire 1 c CLP $end $enddefinitions $end\n#0\n0c\n#9\n");
  const std::string command = GENERATE("run x.toml --set run.frames=100000", "regress x.toml",
                                       "replay long.vcd --chip tda8752b --set trace.enabled=false");
  // It gives the command a terminal, and passes a signal on.
  background run(box, {"env", "SHELL=/bin/sh", std::string("AFESIM=") + AFESIM_PROGRAM, "script",
                       "-qfc", "exec \"$AFESIM\" " + command + " >stdout", "/dev/null"});
  run.wait_for([&] { return run.output().find(" left") != std::string::npos; });
  kill(run.children().at(0), SIGTERM);
  run.finish();
  CHECK_THAT(run.output(), Contains("\r[") && Catch::EndsWith("\r\x1b[K"));
  CHECK_THAT(box.get("stdout"), Contains("INTERRUPTED") && !Contains("\r"));
}
