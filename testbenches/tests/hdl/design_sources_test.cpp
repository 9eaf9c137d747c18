// Users' RTL, and HDL benches, on the sources that are not a clean mode.

#include "testbenches/tests/hdl/designs.hpp"
#include "testbenches/tests/hdl/simulators.hpp"
#include "testbenches/tests/sources/hacktv.hpp"

using namespace afesim;
using namespace afesim::test;

TEST_CASE("design: a capture core takes YPbPr with sync on Y, a cable and a short line") {
  if (!have_simulators()) return;
  const design_box box;
  box.said("capture.toml",
           {"source.signal=ypbpr", "source.bandwidth=200MHz", "board.sync_delay=0ns",
            "source.faults=[{kind='short_line', line=58, time='1ns'}]"});
  CHECK(box.report()["error_behind_pins_lsb"] == 0);
}

TEST_CASE("design: a TLC5733A's logic is judged on a crystal, a tape and a recording") {
  if (!have_simulators() || !have_judge("hacktv")) return;
  const design_box box;
  CHECK_THAT(box.said("rtl-tlc5733a", {"board.clock=14.31844MHz", "source.jitter=20ns"}),
             Contains("instants"));
  CHECK(max_error_lsb(box.report()) <= 1);
  box.put("tape.s16", bytes_of(hacktv_video("ntsc", 20e6, 0.11)));
  const words tape{"source.recording=tape.s16", "source.sample_rate=20MHz"};
  CHECK_THAT(box.said("rtl-tlc5733a", tape), Contains("no reference picture"));
  CHECK(box.report()["error_behind_pins_lsb"] == 0);
}

TEST_CASE("hdl picture: logic that ignores a recording's sync fails behind the pins") {
  if (!have_judge("iverilog") || !have_judge("hacktv")) return;
  hdl_bench box;
  box.put("tape.s16", bytes_of(hacktv_video("ntsc", 20e6, 0.11)));
  box.put("board.toml",
          "chip = { start = 'settled' }\nsource = { recording = 'tape.s16', sample_rate = '20MHz' "
          "}\ntrace = { enabled = false }");
  box.compile(icarus, bench_file("tlc5733a.sv"));
  CHECK_THAT(box.simulate(), Contains("all passed: 0") && Contains("behind the pins"));
}
