#include <cmath>
#include <random>

#include "afesim/ccd.hpp"
#include "afesim/tda8784.hpp"
#include "afesim/tlc5733a.hpp"
#include "afesim/tv_source.hpp"

#include "Vtda8784.h"
#include "Vtda8784_fs.h"
#include "Vtda8784_overlap.h"
#include "Vtlc5733a.h"
#include "Vtlc5733a_fs.h"
#include "Vtlc5733a_wrong_edge.h"
#include "testbenches/tests/rtl/cosimulation.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

/// Built before the board, since the checker needs its codes.
struct ntsc_noise {
  tv_source source{"source", make_pattern("noise", 752, 480), offset()};

  static tv_source::parameters offset() {
    tv_source::parameters given;
    given.zero_v = 0.4;  // for the clamps to remove
    return given;
  }
  picture with_chroma_every(unsigned pixels) const {
    picture expected = source.codes();
    for (unsigned y = 0; y < expected.height; ++y) {
      for (unsigned x = 0; x < expected.width; ++x) {
        std::copy_n(source.codes().pixel(x - x % pixels, y) + 1, 2, expected.pixel(x, y) + 1);
      }
    }
    return expected;
  }
};

template <class Rtl>
struct tlc_board : cosimulation<Rtl> {
  tlc5733a::chip chip;
  sc_signal<std::uint32_t> mode, ad, bd, cd;
  sc_signal<bool> mode0, mode1, clk, init, clpen;

  tlc_board(timing_mode timing, ntsc_noise& video, unsigned mode_pins, unsigned chroma_pixels,
            const sc_core::sc_module_name& name = unique("board"))
      : cosimulation<Rtl>(name, video.with_chroma_every(chroma_pixels)),
        chip("chip", {timing}),
        mode("mode", mode_pins),
        mode0("mode0", (mode_pins & 1) != 0),
        mode1("mode1", (mode_pins & 2) != 0) {
    const double period_s = 1 / tv_timing(tv_standard::ntsc).pixel_hz;
    run_clock(clk, period_s, period_s / 2, 0.8 * period_s);
    chip.ain(video.source.y), chip.bin(video.source.u), chip.cin(video.source.v);
    chip.extclp(video.source.sync_n), chip.clk(clk), chip.init(init), chip.clpen(clpen);
    chip.mode0(mode0), chip.mode1(mode1);
    chip.two_state.ad(ad), chip.two_state.bd(bd), chip.two_state.cd(cd);

    Rtl& logic = this->rtl;
    logic.clk(clk), logic.mode(mode), logic.sync_n(video.source.sync_n);
    logic.init(init), logic.clpen(clpen), logic.ad(ad), logic.bd(bd), logic.cd(cd);
    logic.y(this->codes[0]), logic.u(this->codes[1]), logic.v(this->codes[2]);
    this->checker.clock(clk);
  }
};

template <class Rtl>
void require_all_three_formats() {
  ntsc_noise video;
  both_timings<tlc_board<Rtl>> format_411(video, 0b00U, 4U), format_444(video, 0b01U, 1U),
      format_422(video, 0b10U, 2U);
  simulate();
  for (const auto* boards : {&format_411, &format_444, &format_422})
    boards->require_same_good_frame();
}

picture random_scene() {
  picture scene(128, 64, 1, 1023);
  std::mt19937 random(1);
  for (auto& code : scene.codes) code = static_cast<std::uint16_t>(random() & 1023);
  return scene;
}

ccd_sensor::parameters noisy_sensor() {
  ccd_sensor::parameters given;
  given.amplitude_v = 2 / std::pow(10, 4.5 / 20);  // the ADC's range at the lowest gain
  given.reset_noise_v = 10e-3;
  given.dark_offset_v = 0.1;
  return given;
}

template <class Rtl>
struct ccd_board : cosimulation<Rtl> {
  ccd_sensor sensor{"sensor", {128, 64, 16, 40}, this->score().expected(), noisy_sensor()};
  tda8784::chip chip;
  sc_core::sc_clock clk{"clk", 7, sc_core::SC_NS};
  sc_signal<bool> sen, sclk, sdata, sg, v, h, rg, shp, shd, clpdm, clpob, adc_clk;
  sc_signal<double> video;
  sc_signal<std::uint32_t> d;

  explicit ccd_board(timing_mode timing, const sc_core::sc_module_name& name = unique("board"))
      : cosimulation<Rtl>(name, random_scene()), chip("chip", {timing}) {
    sensor.sg(sg), sensor.v(v), sensor.h(h), sensor.rg(rg), sensor.out(video);
    chip.inp(video), chip.ind(video), chip.shp(shp), chip.shd(shd), chip.clk(adc_clk);
    chip.clpdm(clpdm), chip.clpob(clpob), chip.sen(sen), chip.sclk(sclk), chip.sdata(sdata);
    chip.two_state.d(d);

    Rtl& logic = this->rtl;
    logic.clk(clk), logic.sen(sen), logic.sclk(sclk), logic.sdata(sdata);
    logic.sg(sg), logic.v(v), logic.h(h), logic.rg(rg), logic.shp(shp), logic.shd(shd);
    logic.clpdm(clpdm), logic.clpob(clpob), logic.adc_clk(adc_clk), logic.d(d),
        logic.code(this->codes[0]);
    this->checker.clock(clk);
  }
};

}  // namespace

TEST_CASE("rtl: it demultiplexes the TLC5733A's three formats, at 1 ps") {
  require_all_three_formats<Vtlc5733a>();
}

TEST_CASE("rtl: it demultiplexes the TLC5733A's three formats, at 1 fs") {
  sc_core::sc_set_time_resolution(1, sc_core::SC_FS);
  require_all_three_formats<Vtlc5733a_fs>();
}

TEST_CASE(
    "rtl: logic on the wrong edge of the TLC5733A's clock is named by the first wrong pixel") {
  ntsc_noise video;
  tlc_board<Vtlc5733a_wrong_edge> faulty(timing_mode::datasheet, video, 0b10, 2);
  simulate();
  REQUIRE(faulty.score().first_mismatch());
  CHECK(faulty.score().first_mismatch()->time_s > video.source.frame_start_s(1));
  CHECK_THAT(faulty.score().verdict(), Catch::Contains("line 0, pixel 0"));
}

TEST_CASE("rtl: it programs and clocks a TDA8784 and its CCD, at 1 ps") {
  require_same_good_frame<ccd_board<Vtda8784>>();
}

TEST_CASE("rtl: it programs and clocks a TDA8784 and its CCD, at 1 fs") {
  sc_core::sc_set_time_resolution(1, sc_core::SC_FS);
  require_same_good_frame<ccd_board<Vtda8784_fs>>();
}

TEST_CASE("rtl: overlapping SHP and SHD are named by the TDA8784") {
  ccd_board<Vtda8784_overlap> faulty(timing_mode::datasheet);
  simulate();
  CHECK_FALSE(faulty.score().passed());
  CHECK_THAT(rules_in(faulty.chip.violations()),
             Catch::VectorContains(std::string("shp_shd_overlap")));
}
