#include <set>
#include <sys/stat.h>

#include "afesim/picture.hpp"

#include "stimuli/scenario/scenario.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/tests/diagrams/markup_reading.hpp"
#include "testbenches/tests/regress/suite.hpp"

using namespace afesim;
using namespace afesim::test;
namespace fs = std::filesystem;

namespace {

words cases_listed(const sandbox& box, words arguments) {
  arguments.insert(arguments.begin(), {"regress", "--list"});
  const finished listing = box.afesim(arguments);
  INFO(listing.err);
  REQUIRE(listing.status == 0);
  return split(listing.out, "\n");
}

}  // namespace

TEST_CASE("regress: the project's own scenarios meet their expectations") {
  const sandbox box;
  const finished run = box.afesim({"regress", AFESIM_SOURCE_DIR "/stimuli/scenarios"});
  INFO(run.out << run.err);
  CHECK(run.status == 0);
  CHECK(run.err.empty());  // no progress bar, as stderr is not a terminal
  CHECK(summary_in(box)["counts"]["passed"] == builtin_scenarios().size());
  for (const std::string name : {"two-chips", "two-chips-plain", "odd-even"}) {
    const json report = json::parse(box.get("afesim-out/cases/" + name + "/report.json"));
    CHECK(report["mode"] == "1600x1200@60");
    CHECK(max_error_lsb(report) <= 1);
  }
}

TEST_CASE("regress: the project's own scenarios hold in the typical corner, and in a replay") {
  const sandbox box;
  const std::string scenarios = AFESIM_SOURCE_DIR "/stimuli/scenarios";
  const finished run =
      box.afesim({"regress", scenarios, "--set", "chip.corner=typical", "--out", "all"});
  INFO(run.out << run.err);
  CHECK(run.status == 0);
  for (const auto& folder : fs::directory_iterator(box / "all/cases")) {
    const json own = json::parse(box.get(folder.path() / "report.json"));
    const json replayed = box.report_of(
        {"replay", folder.path() / "waves.vcd", "--chip", own["part"], "--scope", "chip"},
        {"trace.enabled=false"});
    INFO(folder.path());
    for (const std::string& rule : rules_in_report(replayed))
      CHECK_THAT(rules_in_report(own), Catch::VectorContains(rule));
  }
}

TEST_CASE("regress: each case gets its own verdict, and each failure its command") {
  const sandbox box;
  box.put("s/good.toml", quick_scenario);
  box.put("s/deep/bad.TOML", failing_scenario);
  box.put("s/typo.toml", quick_scenario);
  box.put("s/notes.txt", "not a scenario");
  box.put("s/.hidden/old.toml", "[");
  fs::create_directory_symlink("..", box / "s/deep/circle");
  box.afesim({"regress", "s/typo.toml"});
  REQUIRE(fs::exists(box / "afesim-out/cases/typo/report.json"));
  box.put("s/typo.toml", "\nchip.conrer = 'worst'\n");
  fs::create_symlink("gone.toml", box / "s/link.toml");

  const finished run = box.afesim({"regress", "s", "./s/good.toml"});
  CHECK(run.status == 1);
  CHECK(run.err.empty());
  const json summary = summary_in(box);
  CHECK(summary["passed"] == false);
  CHECK(verdicts_in(summary) ==
        verdict_map{
            {"deep/bad", "failed"}, {"good", "passed"}, {"link", "error"}, {"typo", "error"}});
  CHECK_THAT(run.out, Contains("1 passed, 1 failed, 2 errors") &&
                          Contains("expected the violation /afesim/tda8752/clp_width") &&
                          Contains("s/typo.toml:2: chip.conrer") &&
                          Contains("afesim run s/deep/bad.TOML\n") && !Contains("run s/good"));
  CHECK_FALSE(fs::exists(box / "afesim-out/cases/typo/report.json"));

  const words links = between(box.get("afesim-out/index.html"), "href=\"", "\"");
  CHECK(std::set(links.begin(), links.end()).size() == 2 + 4);  // reports and logs
  for (const std::string& link : links) CHECK(fs::exists(box / "afesim-out" / link));
  for (const auto& field : summary["cases"][0].items())
    CHECK_THAT(project_file("docs/regressions.md"), Contains("`" + field.key() + "`"));
}

TEST_CASE("regress: junitparser reads the verdicts") {
  if (!have_judge("/usr/lib/python3/dist-packages/junitparser")) return;
  const sandbox box;
  const auto junitparser = [&](words arguments) {
    arguments.insert(arguments.begin(), {"/usr/bin/python3", "-m", "junitparser"});
    return box.run(arguments).status;
  };
  box.put("s/good.toml", quick_scenario + "sweep.chip.seed = [1, 2]");
  box.put("s/bad.toml", failing_scenario);
  box.put("s/broken.toml", "[");
  box.afesim({"regress", "s", "--junit", "ci/all.xml"});
  box.afesim({"regress", "s/good.toml"});
  CHECK(junitparser({"verify", "afesim-out/junit.xml"}) == 0);
  CHECK(junitparser({"verify", "ci/all.xml"}) == 1);
  // A merge recounts the elements.
  REQUIRE(junitparser({"merge", "ci/all.xml", "merged.xml"}) == 0);
  for (const char* file : {"merged.xml", "ci/all.xml"}) {
    CHECK_THAT(between(box.get(file), "<testsuites", ">").at(0),
               Contains(R"(tests="4" failures="1" errors="1")"));
  }
}

TEST_CASE("regress: names stay text, and the printed command repeats the case") {
  const sandbox box;
  for (const std::string& name :
       {awkward_name, std::string("-new\nline\x1b\xff"), std::string("..")})
    box.put(name + ".toml", failing_scenario + "sweep.board.clamp_width = ['600 ns']");
  const finished run = box.afesim({"regress", "--set", "chip.seed=7", "--", awkward_name + ".toml",
                                   "-new\nline\x1b\xff.toml", "...toml"});
  CHECK_THAT(run.out, !Contains("\x1b"));
  const json summary = summary_in(box);
  REQUIRE(summary["counts"]["failed"] == 3);
  for (const json& each : summary["cases"]) {
    const std::string command = each["command"];
    CHECK_THAT(run.out, Contains(command + "\n") && Contains("--set chip.seed=7"));
    CHECK(box.run({"bash", "-c", command}).status == 1);
    const std::string report = each["report"];
    CHECK_THAT(report, !Contains("/../"));
    CHECK(box.get("afesim-out/report.json") == box.get("afesim-out/" + report));
  }
  CHECK_FALSE(fs::exists(box / "oops"));
  for (const char* file : {"afesim-out/index.html", "afesim-out/junit.xml"}) {
    CHECK_THAT(box.get(file), Contains("&lt;i&gt;&amp;") && !Contains("<i>"));
    check_well_formed(box, file);
  }
}

TEST_CASE("regress: a crash fails that case alone") {
  const sandbox box;
  box.put("s/a.toml", endless_scenario);
  box.put("s/b.toml", quick_scenario);
  background run(box, {AFESIM_PROGRAM, "regress", "s", "--jobs", "1"});
  run.wait_for_file("afesim-out/cases/a/waves.vcd");
  REQUIRE(run.children().size() == 1);
  kill(run.children().front(), SIGKILL);
  CHECK(run.finish() == 1);
  CHECK(verdicts_in(summary_in(box)) == verdict_map{{"a", "crashed"}, {"b", "passed"}});
  CHECK_THAT(run.output(), Contains("signal 9"));
}

TEST_CASE("regress: the time limit ends a hang, even one that blocks SIGTERM") {
  const sandbox box;
  box.put("s/b.toml", endless_scenario);
  REQUIRE(mkfifo((box / "s/a.toml").c_str(), 0600) == 0);
  words command{AFESIM_PROGRAM, "regress", "s", "--jobs=2", "--timeout=300ms"};
  // The cases inherit the signal mask.
  if (GENERATE(false, true)) command.insert(command.begin(), {"env", "--block-signal=TERM"});
  const finished run = box.run(command);
  CHECK(run.status == 1);
  CHECK(verdicts_in(summary_in(box)) == verdict_map{{"a", "timed_out"}, {"b", "timed_out"}});
  CHECK_THAT(run.out, Contains("within 300 ms"));
}

TEST_CASE("regress: an interrupt stops the cases, and the summary is still written") {
  const sandbox box;
  box.put("s/a.toml", quick_scenario);
  box.put("s/b.toml", endless_scenario + "sweep.chip.seed = '1..3'");
  background run(box, {AFESIM_PROGRAM, "regress", "s", "-j", "2"});
  run.wait_for_file("afesim-out/cases/b/chip.seed=1/waves.vcd");
  run.wait_for_file("afesim-out/cases/b/chip.seed=2/waves.vcd");
  const std::vector<pid_t> children = run.children();
  CHECK(children.size() == 2);
  run.send(SIGINT);
  CHECK(run.finish() == 130);
  for (const pid_t child : children) CHECK(kill(child, 0) != 0);

  const json summary = summary_in(box);
  CHECK(summary["interrupted"] == true);
  CHECK(summary["counts"]["passed"] == 1);
  CHECK(summary["counts"]["interrupted"] == 3);
  CHECK(json::parse(box.get("afesim-out/cases/b/chip.seed=2/report.json"))["interrupted"] == true);
  CHECK_FALSE(fs::exists(box / "afesim-out/cases/b/chip.seed=3"));
  CHECK_THAT(box.get("afesim-out/junit.xml"), Contains(R"(tests="4" failures="0" errors="3")"));
  CHECK_THAT(box.get("afesim-out/index.html"), Contains("Regression interrupted"));
}

TEST_CASE("regress: its cases do not outlive it") {
  const sandbox box;
  box.put("a.toml", endless_scenario);
  background run(box, {AFESIM_PROGRAM, "regress", "a.toml"});
  run.wait_for_file("afesim-out/cases/a/waves.vcd");
  run.send(SIGKILL);
  wait_until([&] { return fs::exists(box / "afesim-out/cases/a/report.json"); });
  CHECK_THAT(box.get("afesim-out/cases/a/report.html"), Contains("Interrupted"));
}

TEST_CASE("regress: a sweep is every combination, of any keys and any kind of value") {
  const sandbox box;
  fs::create_directories(box / "s");
  write_png(make_pattern("bars", 16, 8), box / "s/a,b.png");
  box.put("s/x.toml", quick_scenario + R"(
    program.phase = 1
    expect.locked = true
    [sweep]
    "Program.Phase" = "8..20 step 8"
    source.image = ["a,b.png"]
    source.faults = [[], [{ kind = "glitch", line = 9 }]])");
  const std::string glitch = R"(source.faults=[{kind="glitch",line=9}],source.image=a,b.png])";
  const std::string clean = "source.faults=[],source.image=a,b.png]";
  box.afesim({"regress", "s"});
  const json summary = summary_in(box);
  CHECK(verdicts_in(summary) == verdict_map{{"x[program.phase=8," + clean, "passed"},
                                            {"x[program.phase=8," + glitch, "failed"},
                                            {"x[program.phase=16," + clean, "passed"},
                                            {"x[program.phase=16," + glitch, "failed"}});
  for (const json& each : summary["cases"]) {
    const json report = json::parse(box.get("afesim-out/" + each["report"].get<std::string>()));
    const int phase = report["registers"]["PHASEA"].get<int>() & 0x1f;
    CHECK(std::to_string(phase) == each["sweep"]["program.phase"]);
  }

  CHECK(cases_listed(box, {"s", "--set", "source.faults=[]", "--set", "source.image=c.png"}) ==
        words{"x[program.phase=8]", "x[program.phase=16]"});
  CHECK(cases_listed(box, {"demo", "--set", "sweep.chip.seed=-1..1,7"}) ==
        words{"demo[chip.seed=-1]", "demo[chip.seed=0]", "demo[chip.seed=1]", "demo[chip.seed=7]"});
  CHECK_THAT(box.refusal_of({"run", "s/x.toml"}),
             Contains("4 cases") && Contains("afesim regress") &&
                 Contains("--set program.phase=8 --set 'source.faults=[]'"));
  const json chosen = box.report_of({"run", "s/x.toml"}, {"program.phase=9", "source.faults=[]"});
  CHECK((chosen["registers"]["PHASEA"].get<int>() & 0x1f) == 9);
  CHECK_THAT(box.get("afesim-out/report.html"), Contains("s/a,b.png"));
}

TEST_CASE("regress: each case is in one shard, which moved or added files do not change") {
  const sandbox box;
  for (const std::string folder : {"here/", "some/where/else/"}) {
    for (const char* name : {"a", "b", "c/d", "c/e"})
      box.put(folder + name + ".toml", "chip.seed = 1");
    box.put(folder + "many.toml", "sweep.chip.seed = '1..30'");
  }
  box.put("some/where/else/added.toml", "sweep.chip.seed = [1, 2]");
  std::multiset<std::string> all;
  for (const char* shard : {"1/3", "2/3", "3/3"}) {
    const words part = cases_listed(box, {"here", "--shard", shard});
    all.insert(part.begin(), part.end());
    CHECK(std::count_if(part.begin(), part.end(), [](auto& name) { return name[0] == 'm'; }) == 10);
    CHECK(cases_listed(box, {"here/many.toml", "here/c", "here/b.toml", "here/a.toml", "--shard",
                             shard}) == part);
    CHECK_THAT(cases_listed(box, {box / "some/where/else/", "--shard", shard}),
               Catch::Contains(part));
  }
  const words whole = cases_listed(box, {"here"});
  CHECK(whole.size() == 34);
  CHECK(all == std::multiset(whole.begin(), whole.end()));

  // The CRC-32 of "a" is 0xE8B7BE43, which is 3 modulo 4.
  CHECK(cases_listed(box, {"here/a.toml", "--shard", "4/4"}) == words{"a"});
  CHECK(box.afesim({"regress", "here/a.toml", "--shard", "1/4"}).status == 0);
  CHECK(summary_in(box)["cases"].empty());
}

TEST_CASE("regress: bad input is refused before anything is written") {
  const sandbox box;
  box.put("ok.toml", quick_scenario);
  box.put("none/readme", "");
  box.put("wide.toml", "[sweep]\nchip.seed = '1..999999999999'");
  box.put("deep.toml", "[sweep]\na = '1..100'\nb = '1..100'\nc = '1..11'");
  box.put("two/a.toml", "sweep.chip.seed = '1..100000'");
  box.put("two/b.toml", "chip.seed = 1");
  box.put("demo.toml", "chip.seed = 1");
  box.put("flat.toml", "sweep = [1, 2]");
  const std::vector<std::pair<words, std::string>> cases{
      {{"regress"}, "a file is needed"},
      {{"regress", "none"}, "none: there is no scenario"},
      {{"regress", "ok.toml", "gone.toml"}, "gone.toml"},
      {{"regress", "demo", "demo.toml"}, "both be named 'demo'"},
      {{"regress", "wide.toml"}, "wide.toml:2: sweep.chip.seed: takes the sweep beyond the limit"},
      {{"regress", "deep.toml"}, "deep.toml:4: sweep.c"},
      {{"regress", "two"}, "two/b.toml: takes the regression beyond the limit of 100000"},
      {{"regress", "ok.toml", "--shard", "0/2"}, "from 1 to 2"},
      {{"regress", "ok.toml", "--shard", "3/2"}, "from 1 to 2"},
      {{"regress", "ok.toml", "--shard", "2"}, "I/N"},
      {{"regress", "ok.toml", "--jobs", "0"}, "--jobs"},
      {{"regress", "ok.toml", "--timeout", "5V"}, "--timeout"},
      {{"regress", "ok.toml", "--set", "seed"}, "KEY=VALUE"},
      {{"regress", "ok.toml", "--slurm", "--shard", "1/2"}, "exclude each other"},
      {{"regress", "ok.toml", "--sbatch=-N1"}, "needs --slurm"},
      {{"regress", "ok.toml", "--junit", "afesim-out/index.html"}, "another name"},
      {{"regress", "ok.toml", "--set", "sweep.chip.seed=3..1"}, "no rising range"},
      {{"regress", "ok.toml", "--set", "sweep.chip.seed=1..3 step 0"}, "no rising range"},
      {{"regress", "ok.toml", "--set", "sweep.source.edge=1ns..3ns"}, "list the values"},
      {{"regress", "ok.toml", "--set", "sweep.chip.seed=1..3,2"}, "'2' is there twice"},
      {{"regress", "ok.toml", "--set", "sweep.chip.seed=[]"}, "has no values"},
      {{"run", "flat.toml"}, "flat.toml:1: sweep: needs keys"}};
  for (const auto& [arguments, cause] : cases)
    CHECK_THAT(box.refusal_of(arguments), Contains(cause));
  CHECK_FALSE(fs::exists(box / "afesim-out"));
}
