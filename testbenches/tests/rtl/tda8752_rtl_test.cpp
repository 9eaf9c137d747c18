#include "afesim/open_drain_bus.hpp"
#include "afesim/rgb_source.hpp"
#include "afesim/tda8752.hpp"
#include "afesim/tracer.hpp"
#include "afesim/verilator_real.hpp"

#include "Vreal_ports.h"
#include "Vtda8752_controller.h"
#include "Vtda8752_controller_fs.h"
#include "Vtda8752_divider_first.h"
#include "Vtda8752_short_clamp.h"
#include "testbenches/tests/rtl/cosimulation.hpp"
#include "testbenches/tests/support/program.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

// With serrated sync, the frame is right only if the RTL's COAST is.
rgb_source::parameters serrated() {
  rgb_source::parameters given;
  given.composite_sync = true;
  return given;
}

template <class Rtl>
struct board : cosimulation<Rtl> {
  rgb_source source{"source", vesa_mode("800x600@60"), this->score().expected(), serrated()};
  tda8752::chip chip;
  sc_core::sc_clock clk{"clk", 2.5, sc_core::SC_US};
  open_drain_bus sda{"sda"};
  sc_signal<bool> scl, nack, clp, coast, ckadco, ckrefo;
  sc_signal<std::uint32_t> r, g, b;

  explicit board(timing_mode timing = timing_mode::datasheet,
                 const sc_core::sc_module_name& name = unique("board"))
      : cosimulation<Rtl>(name, make_pattern("noise", 800, 600)),
        chip("chip", {tda8752::variant::b, timing}) {
    chip.rin(source.red), chip.gin(source.green), chip.bin(source.blue);
    chip.ckref(source.hsync), chip.hsync(source.hsync), chip.clp(clp), chip.coast(coast);
    chip.scl(scl), chip.sda(sda.line), chip.sda_pull(sda.new_driver());
    chip.ckadco(ckadco), chip.ckrefo(ckrefo);
    chip.two_state.r(r), chip.two_state.g(g), chip.two_state.b(b);

    Rtl& logic = this->rtl;
    logic.clk(clk), logic.vsync(source.vsync), logic.clp(clp), logic.coast(coast);
    logic.scl(scl), logic.sda(sda.line), logic.sda_pull(sda.new_driver()), logic.nack(nack);
    logic.ckadco(ckadco), logic.ckrefo(ckrefo), logic.r(r), logic.g(g), logic.b(b);
    logic.red(this->codes[0]), logic.green(this->codes[1]), logic.blue(this->codes[2]);
    this->checker.clock(ckadco);
  }
};

}  // namespace

TEST_CASE("rtl: all of it is clean under verilator -Wall") {
  const sandbox box;
  const std::filesystem::path folder = AFESIM_SOURCE_DIR "/testbenches/rtl";
  for (const auto& file : std::filesystem::directory_iterator(folder)) {
    if (file.path().extension() != ".sv") continue;
    const finished lint = box.run({"verilator", "--lint-only", "-Wall", "-y", folder, file.path()});
    CHECK(lint.status == 0);
    INFO(lint.err);
    CHECK(lint.err.empty());
  }
}

TEST_CASE("rtl: it brings up a cold TDA8752B and captures its frame, at 1 ps") {
  require_same_good_frame<board<Vtda8752_controller>>();
}

TEST_CASE("rtl: it brings up a cold TDA8752B and captures its frame, at 1 fs") {
  sc_core::sc_set_time_resolution(1, sc_core::SC_FS);
  require_same_good_frame<board<Vtda8752_controller_fs>>();
}

TEST_CASE("rtl: a divider written in the wrong order is named by the TDA8752B") {
  board<Vtda8752_divider_first> faulty;
  simulate();
  CHECK_FALSE(faulty.score().passed());
  CHECK(rules_in(faulty.chip.violations()).at(0) == "divider_half_written");
  CHECK_THAT(faulty.chip.violations().at(0).message, Contains("1056") && Contains("544"));
}

TEST_CASE("rtl: a short clamp pulse is named, and one VCD holds the pins, probes and ports") {
  const sandbox box;
  board<Vtda8752_short_clamp> faulty;
  tracer trace("trace", box / "waves.vcd");
  trace.add_chip(faulty.chip);
  trace.add_ports(faulty.rtl, "rtl");
  trace.set_window({"*"}, 20 * ms, 20.1 * ms);
  simulate();
  trace.close();
  REQUIRE(rules_in(faulty.chip.violations()) == names{"clp_width"});
  CHECK_THAT(faulty.chip.violations()[0].message, Contains("400 ns") || Contains("399.999 ns"));

  std::map<std::string, int> changes;
  const json listing = json::parse(box.afesim({"inspect", "waves.vcd", "--json"}).out);
  for (const json& signal : listing["signals"]) changes[signal["path"]] = signal["changes"];
  CHECK(changes["chip.CKADCO"] == near(8000, 3));
  CHECK(changes["rtl.ckadco"] == changes["chip.CKADCO"]);
  CHECK(changes["rtl.red"] > 2000);
  CHECK(changes["chip.red.clamp.stored_v"] > 0);
}

TEST_CASE("rtl: Verilator's real ports reach analog pins, both ways") {
  Vreal_ports rtl("rtl");
  tda8752::chip chip("chip");
  real_from_rtl vref("vref");
  real_to_rtl ragc("ragc");
  sc_signal<bool> hsync, is_high;
  sc_signal<double> rin("rin", 0.5);
  rtl.vref(vref.bits), chip.vref(vref.volts);
  rtl.measured(ragc.bits), chip.ragc(ragc.volts);
  rtl.is_high(is_high), chip.hsync(hsync), chip.rin(rin);
  simulate([&] {
    pause(1 * us);
    CHECK_FALSE(is_high.read());  // 0.5 V × 0.825
    pulse(hsync, 100 * us);
    pause(1 * us);
    CHECK(ragc.volts.read() == near(0.5 * 33 * 32 / (2.125 * 512), 1e-6));
    CHECK(is_high.read());
  });
}
