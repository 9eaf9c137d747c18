// The analog blocks without the rest of the chip. Expected values: Philips, TDA8784,
// Characteristics, and the textbook responses of one and two poles.

#include <cmath>

#include "models/tda8784/agc.hpp"
#include "testbenches/tests/support/kernel.hpp"

using namespace afesim;
using namespace afesim::test;
using namespace afesim::tda8784;

namespace {

struct level : waveform {
  double volts;
  explicit level(double given_v) : volts(given_v) {}
  piece piece_at(double /*time_s*/) const override { return {0, 1, volts, 0}; }
};

/// A CDS on its own, with pulses that are active high.
struct cds_rig : sc_core::sc_module {
  checker checks{"rig", description(), description().parts[0].sheet, {}};
  clock_engine engine{unique("engine"), checks};
  register_file registers{"control", engine, {}};
  cds sampler{"cds", engine, registers};
  sc_signal<double> in{"in", 3};
  sc_signal<bool> shp, shd;

  explicit cds_rig(const sc_core::sc_module_name& name = unique("rig")) : sc_module(name) {
    sampler.inp.in(in), sampler.ind.in(in);
    method("follow",
           {shp.value_changed_event(), shd.value_changed_event(), sampler.idle(),
            sampler.reconfigured()},
           [this] {
             sampler.take_pulses(
                 now_s(), (shp.read() ? pixel_pin::shp : 0) | (shd.read() ? pixel_pin::shd : 0));
             sampler.show();
           });
  }
  void take(double floating_v, double video_v) {
    registers.loaded(reg::control << 10 | 0b011000);
    in.write(floating_v);
    pulse(shp, 50 * ns);
    pause(10 * ns);
    in.write(video_v);
    pulse(shd, 50 * ns);
    pause(1 * us);
  }
};

}  // namespace

TEST_CASE("tda8784 blocks: the CDS holds both levels") {
  cds_rig board;
  simulate([&] {
    board.take(3.2, 2.5);
    CHECK(board.sampler.floating_v.read() == near(3.2, 1e-9));
    CHECK(board.sampler.signal_v.read() == near(0.7, 1e-9));
  });
}

TEST_CASE("tda8784 blocks: a CDS probe has events for a listener that comes late") {
  cds_rig board;
  simulate([&] {
    board.take(3, 2.9);
    const recorder<double> seen(board.sampler.signal_v);
    board.take(3, 2.5);
    REQUIRE_FALSE(seen.changes.empty());
    CHECK(seen.changes.back().second == near(0.5, 1e-9));
  });
}

TEST_CASE("tda8784 blocks: the clamps learn black from a CDS") {
  cds_rig board;
  clamps loops("clamps", board.engine, {}, board.registers, board.sampler);
  sc_signal<bool> clpob;
  loops.clpob(clpob);
  simulate([&] {
    board.take(3, 2.9);
    pulse(clpob, 10e-9 / 1.5e-3);
    pause(1 * ns);
    CHECK(loops.black_v.read() == near(0.1 * (1 - std::exp(-1)), 1e-6));
  });
}

TEST_CASE("tda8784 blocks: the AGC amplifies without an ADC, and then lets the kernel rest") {
  cds_rig board;
  clamps loops("clamps", board.engine, {}, board.registers, board.sampler);
  agc amplifiers("agc", board.engine, {}, board.registers, board.sampler, loops);
  sc_signal<double> agcout;
  amplifiers.agcout(agcout);
  simulate([&] {
    board.registers.loaded(reg::gain << 10 | 319);
    board.take(3, 2.99);
    CHECK(amplifiers.gain_db.read() == near(34.5, 1e-9));
    CHECK(agcout.read() == near(1.5 + 0.530884, 1e-6));
    pause(10 * us);
    CHECK_FALSE(sc_core::sc_pending_activity_at_future_time());
  });
}

TEST_CASE("tda8784 blocks: a step passes one CDS pole and one AGC pole, at every pair of codes") {
  // t_set(CDS), with the codes that are not listed filled in along straight lines.
  const std::vector<double> settling_ns{12,  25,  45,  55,  105,    350 / 3., 385 / 3., 140,
                                        270, 280, 290, 300, 316.25, 332.5,    348.75,   365};
  const auto tau_of = [](double hz) { return 1 / (2 * M_PI * hz); };
  for (unsigned codes = 0; codes < 256; ++codes) {
    const unsigned agc_code = codes / 16;
    const double a_s = settling_ns[codes % 16] * ns / std::log(1024);
    const double b_s = agc_code == 0
                           ? tau_of(54e6)
                           : tau_of(40e6) + (tau_of(4e6) - tau_of(40e6)) * (agc_code - 1) / 14;
    double_sampler sampler;
    sampler.set_cds_cutoff(codes % 16);
    sampler.set_agc_cutoff(agc_code);
    sampler.track(0, pixel_pin::pulses);
    for (const double t_s : {3 * ns, 10 * ns, 40 * ns, 200 * ns}) {
      sampler.advance(level(3), level(2), 1 * ns + t_s);
      const double left = (a_s * std::exp(-t_s / a_s) - b_s * std::exp(-t_s / b_s)) / (a_s - b_s);
      CHECK(sampler.poles().cds_v() == near(1 - std::exp(-t_s / a_s), 1e-9));
      CHECK(sampler.poles().agc_v() == near(1 - left, 1e-9));
    }
  }
}

TEST_CASE("tda8784 blocks: a ramp comes out late by the two time constants") {
  struct slope : waveform {
    piece piece_at(double /*time_s*/) const override { return {0, 1, 1, 1 / us}; }
  } rising;
  double_sampler sampler;
  sampler.set_cds_cutoff(15);
  sampler.set_agc_cutoff(15);
  sampler.track(0, pixel_pin::pulses);
  for (const double time_s : {0.3 * us, 1 * us}) sampler.advance(rising, level(1), time_s);
  CHECK(sampler.poles().agc_v() == near(1 - 0.052658 - 0.039789, 1e-5));
}
