// Each test starts its own one-node Slurm.

#include "stimuli/util/text.hpp"
#include "testbenches/tests/regress/suite.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

bool have_slurm() {
  return have_judge("sbatch") && have_judge("/usr/sbin/slurmctld") &&
         have_judge("/usr/sbin/slurmd");
}

/// In the script, $0 is afesim, and $1 is the awkward name.
finished run_with_slurm(const sandbox& box, const std::string& script) {
  constexpr const char* with_slurm = AFESIM_SOURCE_DIR "/scripts/with-slurm";
  return box.run({with_slurm, "bash", "-c", script, AFESIM_PROGRAM, awkward_name});
}

}  // namespace

TEST_CASE("slurm: a job array gives the results of a local run, whatever the paths hold") {
  if (!have_slurm()) return;
  const sandbox box;
  box.put(awkward_name + "/s/good.toml", quick_scenario + "sweep.chip.seed = '1..4'");
  box.put(awkward_name + "/s/" + awkward_name + "\n#SBATCH -H\r\n.toml", failing_scenario);
  const finished run = run_with_slurm(box, R"sh(
    ss -Hltnp | grep -F "$(sed -n 's/.*Port=/:/p' "$SLURM_CONF")" >sockets
    cd "$1"
    "$0" regress s --slurm --sbatch=--partition=nowhere 2>../refusal
    echo $? >>../refusal
    "$0" regress s --set 'chip.corner = typical' --out here
    "$0" regress s --set 'chip.corner = typical' --out "$1" --slurm --jobs 3 --sbatch=--quiet)sh");
  INFO(run.out << run.err);
  CHECK_THAT(run.out, Contains("submitted   job 1"));
  CHECK(run.status == 1);
  CHECK_THAT(box.get("refusal"), Contains("nvalid partition") && Catch::EndsWith("\n2\n"));
  const words sockets = split(box.get("sockets"), "\n");
  CHECK(sockets.size() == 2);
  for (const std::string& each : sockets) CHECK_THAT(each, Contains(" 127.0.0.1:"));

  const std::string out = awkward_name + "/" + awkward_name;
  json merged = summary_in(box, out);
  json local = summary_in(box, awkward_name + "/here");
  CHECK(merged["counts"]["passed"] == 4);
  CHECK(merged["counts"]["failed"] == 1);
  for (json* summary : {&merged, &local}) {
    for (json& each : summary->at("cases")) each.erase("wall_s");
  }
  CHECK(merged["cases"] == local["cases"]);
  for (const char* task : {"1", "2", "3"})
    CHECK_THAT(box.get(out + "/slurm/task-" + task + ".log"), Contains("good[chip.seed="));
  for (const auto& entry : std::filesystem::recursive_directory_iterator(box / "."))
    CHECK(entry.path().filename() != "oops");
}

TEST_CASE("slurm: a lost task keeps its finished cases, and fails the rest") {
  if (!have_slurm()) return;
  const sandbox box;
  box.put("x.toml", quick_scenario + "sweep.run.frames = [1, 100000, 2]");
  const finished run = run_with_slurm(box, R"sh(
    "$0" regress x.toml --slurm --jobs 1 &
    until [[ -e afesim-out/cases/x/run.frames=100000/waves.vcd ]]; do kill -0 $! || exit; sleep 0.1; done
    scancel --name afesim
    wait $!)sh");
  INFO(run.out << run.err);
  CHECK(run.status == 1);
  CHECK(verdicts_in(summary_in(box)) == verdict_map{{"x[run.frames=1]", "passed"},
                                                    {"x[run.frames=100000]", "lost"},
                                                    {"x[run.frames=2]", "lost"}});
  CHECK_THAT(run.out, Contains("submitted   job 1") && Contains("task 1_1") &&
                          Contains("CANCELLED") && Contains("run x.toml --set run.frames=2\n"));
  CHECK_THAT(box.get("afesim-out/junit.xml"), Contains("errors=\"2\""));
}

TEST_CASE("slurm: an interrupt cancels the job") {
  if (!have_slurm()) return;
  const sandbox box;
  box.put("x.toml", endless_scenario);
  const finished run = run_with_slurm(box, R"sh(
    "$0" regress x.toml --slurm &
    until [[ -e afesim-out/cases/x/waves.vcd ]]; do kill -0 $! || exit; sleep 0.1; done
    kill $!
    wait $!
    echo "status $?, running: $(squeue --noheader --states=PENDING,RUNNING | wc -l)")sh");
  INFO(run.err);
  CHECK_THAT(run.out, Contains("status 143, running: 0"));
  CHECK(verdicts_in(summary_in(box)) == verdict_map{{"x", "interrupted"}});
}

TEST_CASE("slurm: without sbatch, --slurm says so") {
  const sandbox box;
  const finished run = box.run({"env", "PATH=.", AFESIM_PROGRAM, "regress", "demo", "--slurm"});
  CHECK(run.status == 2);
  CHECK_THAT(run.err, Contains("cannot start sbatch"));
}

TEST_CASE("regress: a cancellation is quoted, however that release of Slurm words it") {
  const sandbox box;
  box.put("x.toml", quick_scenario);
  for (const std::string prefix :
       {"slurmstepd: error: ", "[2026-01-02T03:04:05.006] error: ", ""}) {
    const std::string line =
        prefix + "*** JOB 7 ON n1 CANCELLED AT 2026-01-02T03:04:05 DUE TO TIME LIMIT ***";
    std::filesystem::permissions(box.put("bin/sbatch",
                                         R"(#!/bin/sh
echo 7
task=$(echo "$@" | sed -E 's/.*--array=([0-9]+).*/\1/')
echo ')" + line + "' >afesim-out/slurm/task-$task.log\nexit 1\n"),
                                 std::filesystem::perms::owner_all);
    CHECK_THAT(
        box.run({"sh", "-c", "PATH=$PWD/bin:$PATH \"$0\" regress x.toml --slurm", AFESIM_PROGRAM})
            .out,
        Contains(line));
  }
}
