// The most awkward stimuli that are still legal must raise nothing. Limits: Philips, TDA8752B,
// Characteristics; NXP, UM10204, Table 10.

#include <bitset>
#include <deque>
#include <map>

#include "testbenches/tests/support/dice.hpp"
#include "testbenches/tests/tda8752/bit_banger.hpp"

using namespace afesim;
using namespace afesim::test;
using namespace afesim::tda8752;

namespace {

/// Runs `body` on several rigs side by side, each with its own dice. None may report anything.
template <class Body>
void for_legal_stimuli(unsigned count, const parameters& given, Body body) {
  std::deque<tda8752_rig> rigs;
  for (unsigned seed = 0; seed < cases(count); ++seed) {
    script([&rig = rigs.emplace_back(given), seed, body] {
      dice chance(seed);
      pause(1 * us);
      body(rig, chance);
      pause(1 * us);
      rig.pwdwn.write(true);
    });
  }
  simulate();
  for (const tda8752_rig& rig : rigs) {
    for (const violation& each : rig.chip.violations()) FAIL_CHECK(each.message);
  }
}

/// Plans Fast-mode traffic in whole ns, with each interval anywhere down to its limit.
class awkward_bus {
 public:
  explicit awkward_bus(dice& chance) : chance_(chance) {}

  void start() {
    if (is_busy_) raise_clock_with(true);
    now_ += at_least(is_busy_ ? 600 : 1300);
    set_sda(now_, false);
    now_ += at_least(600);
    toggles_.emplace(now_, scl);
    is_busy_ = has_started_ = true;
    rose_ = 0;
  }
  void send(const bytes& data) {
    for (const unsigned byte : data) {
      for (int bit = 7; bit >= -1; --bit) {
        raise_clock_with(bit < 0 || (byte >> bit & 1) != 0);
        toggles_.emplace(now_ += at_least(600), scl);
      }
    }
  }
  void stop() {
    raise_clock_with(false);
    set_sda(now_ += at_least(600), true);
    is_busy_ = false;
  }

  void play(tda8752_rig& rig) {
    for (const line which : {scl, sda}) {
      for (unsigned time = chance_.from(0, 5000); time < now_; time += chance_.from(400, 5000)) {
        const unsigned end = time + static_cast<unsigned>(chance_.up_to_ends(1, 50));
        // One that shares a side with an edge would only move that edge.
        if (toggles_.count(time) + toggles_.count(end) == 0)
          toggles_.insert({{time, which}, {end, which}});
      }
    }
    const double start_s = now_s();
    std::array<bool, 2> levels{true, true};
    for (const auto& [time, which] : toggles_) {
      pause_until(start_s + time * ns);
      levels.at(which) = !levels.at(which);
      rig.scl.write(levels[scl]);
      rig.sda_low.write(!levels[sda]);
    }
  }

 private:
  enum line { scl, sda };

  unsigned at_least(unsigned least) {
    return least + (chance_.one_in(2) ? 0 : chance_.from(0, 3000));
  }
  void set_sda(unsigned time, bool level) {
    if (std::exchange(sda_level_, level) != level) toggles_.emplace(time, sda);
  }
  // A slow falling edge of SCL may reach the chip up to 300 ns after SDA has moved.
  void raise_clock_with(bool bit) {
    const unsigned rise = std::max(now_ + at_least(1300), rose_ == 0 ? 0 : rose_ + 2500);
    const unsigned earliest = std::exchange(has_started_, false) ? now_ : now_ - 240;
    set_sda(static_cast<unsigned>(chance_.up_to_ends(earliest, rise - 100)), bit);
    toggles_.emplace(now_ = rose_ = rise, scl);
  }

  dice& chance_;
  std::multimap<unsigned, line> toggles_;
  unsigned now_ = 0, rose_ = 0;
  bool is_busy_ = false, has_started_ = false, sda_level_ = true;
};

settings any_legal_settings(dice& chance) {
  settings fields;
  for (channel_settings& codes : fields.channels) {
    codes = {chance.one_in(2) ? chance.from(0, 287) : chance.from(367, 398), chance.from(32, 99),
             chance.from(0, 31)};
  }
  fields.divider = static_cast<unsigned>(chance.up_to_ends(100, 4095));
  fields.phase_a = chance.from(0, 31);
  fields.cka = true;  // there is no CKREF
  return fields;
}

/// In any order, but for DIVIDER.
std::vector<register_write> shuffled_writes(const settings& fields, dice& chance) {
  std::vector<register_write> writes = all_writes(fields);
  std::stable_partition(writes.begin(), writes.end(),
                        [](auto each) { return each.subaddress != reg::divider; });
  for (unsigned i = 1; i + 1 < writes.size(); ++i) std::swap(writes[i], writes[chance.from(0, i)]);
  return writes;
}

}  // namespace

TEST_CASE("tda8752 legal: I2C at its limits, with spikes, early SDA and other devices' traffic") {
  for_legal_stimuli(12, {}, [](tda8752_rig& rig, dice& chance) {
    const settings fields = any_legal_settings(chance);
    rig.pwdwn.write(true);
    awkward_bus bus(chance);
    for (const register_write& each : shuffled_writes(fields, chance)) {
      if (chance.one_in(3)) {
        // A general call, the START byte, a 10-bit address and a read, with bytes like our address.
        bus.start();
        bus.send({chance.among<std::uint8_t>({0x00, 0x01, 0xf0, 0x9b}), 0x98, 0x00});
      }
      bus.start();
      bus.send(
          {0x98, static_cast<std::uint8_t>(each.subaddress | chance.from(0, 7) << 5), each.value});
      if (chance.one_in(2)) bus.stop();
    }
    bus.start();
    bus.send({0x98});
    bus.stop();
    bus.play(rig);
    CHECK(rig.chip.registers() == encode(fields));
    CHECK(rig.chip.active_settings().divider == fields.divider);
    CHECK(rig.chip.measure().register_writes == 14);
  });
}

TEST_CASE("tda8752 legal: 3-wire at its limits, between frames for other chips") {
  for_legal_stimuli(8, {}, [](tda8752_rig& rig, dice& chance) {
    const settings fields = any_legal_settings(chance);
    for (const register_write& each : shuffled_writes(fields, chance)) {
      three_wire_banger bus{rig, chance.up_to_ends(600 * ns, 2 * us),
                            chance.up_to_ends(100 * ns, 500 * ns),
                            chance.up_to_ends(100 * ns, 500 * ns)};
      const unsigned spare = chance.from(0, 1);
      bus.frame(std::bitset<18>((chance.from(0, 15) << 4 | each.subaddress) << 10 | spare << 9 |
                                each.value << 1 | spare)
                    .to_string());
      for (unsigned clocks = chance.from(0, 20); clocks > 0; --clocks) {
        rig.sda_low.write(chance.one_in(2));
        pulse(rig.scl, 5 * ns);
        pause(5 * ns);
      }
    }
    CHECK(rig.chip.registers() == encode(fields));
  });
}

TEST_CASE("tda8752 legal: CKEXT, CLP and the input's level anywhere in their ranges") {
  for_legal_stimuli(8, {}, [](tda8752_rig& rig, dice& chance) {
    rig.set(reg::phasea, 0x20);
    rig.set(reg::offsetr, 167);  // 20 LSB
    const double black_v = chance.up_to_ends(-0.3, 6);
    rig.rin.write(black_v);
    for (int line = 0; line < 10; ++line) {
      pause(chance.up_to_ends(10 * ns, 5 * us));
      pulse(rig.clp, chance.up_to_ends(500 * ns, 2000 * ns));
    }
    pause(10 * ns);
    rig.rin.write(black_v + 1);
    for (int clock = 0; clock < 200; ++clock) {
      const double high_s = chance.up_to_ends(3.6 * ns, 8 * ns);
      pulse(rig.ckext, high_s);
      pause(std::max(chance.up_to_ends(4.5 * ns, 6 * ns), 9.092 * ns - high_s));
    }
    pause(30 * ns);
    CHECK(rig.r.read().to_uint() == 231);  // 20 + 256 × 0.825
  });
}

TEST_CASE("tda8752 legal: composite sync at any line rate, under a COAST of up to 40 lines") {
  for_legal_stimuli(6, {}, [](tda8752_rig& rig, dice& chance) {
    const double line_s = 1 / chance.up_to_ends(15e3, 280e3);
    const auto divider = static_cast<unsigned>(
        chance.up_to_ends(std::max(100.0, 12.01e6 * line_s + 1), std::max(101.0, 30e6 * line_s)));
    rig.program(calculate_pll(variant::b, 1 / line_s, divider).fields);
    const double start_s = now_s();
    unsigned half_lines = 0;
    const auto play = [&](unsigned lines, unsigned step) {
      for (const unsigned end = half_lines + 2 * lines; half_lines < end; half_lines += step) {
        pause_until(start_s + half_lines * line_s / 2);
        pulse(rig.ckref, 0.07 * line_s);
      }
    };
    play(static_cast<unsigned>(6 * ms / line_s), 2);
    for (int frame = 0; frame < 3; ++frame) {
      const auto coasted = static_cast<unsigned>(chance.up_to_ends(9, 40));
      rig.coast.write(true);
      play(9, 1);
      play(coasted - 9, 2);
      rig.coast.write(false);
      play(30, 2);
    }
    CHECK(rig.chip.measure().locked);
    CHECK(rig.chip.measure().lock_losses == 0);
  });
}

TEST_CASE("tda8752 legal: a slow bus is no quiet bus, and its pins may be set up in any way") {
  for_legal_stimuli(2, {}, [](tda8752_rig& rig, dice& chance) {
    rig.pwdwn.write(true);
    for (const bool is_low : {true, false}) {
      rig.sda_low.write(is_low);
      pause(400 * ns);
      rig.scl.write(!is_low);
      pause(400 * ns);
    }
    i2c_banger bus{rig, 100 * us, 100 * us};
    const settings fields = any_legal_settings(chance);
    for (const register_write& each : all_writes(fields))
      bus.transfer({0x98, each.subaddress, each.value});
    CHECK(rig.chip.registers() == encode(fields));
  });
}

TEST_CASE("tda8752 legal: half-line pulses say nothing about the VCO's band") {
  tda8752_rig rig;
  simulate([&] {
    rig.program(svga_loop());
    for (int line = 0; line < 220; ++line) {
      pulse(rig.ckref, 1 * us);
      pause((line < 208 ? svga_line_s : svga_line_s / 2) - 1 * us);
    }
  });
  CHECK(rig.rules() == names{"pll_lock_lost"});  // there is no COAST
}

TEST_CASE("tda8752 legal: CLP that is counted in pixel clocks is judged once the PLL has locked") {
  std::deque<tda8752_rig> rigs;
  for (const int clocks : {26, 98, 24}) {
    tda8752_rig& rig = rigs.emplace_back();
    run_clock(rig.ckref, svga_line_s, 1 * us, 1 * us);
    background([&rig, clocks] {
      for (;;) {
        sc_core::wait(rig.ckrefo.negedge_event());
        for (int clock = 0; clock <= clocks; ++clock) {
          sc_core::wait(rig.ckadco.posedge_event());
          pause(5 * ns);
          rig.clp.write(clock < clocks);
        }
      }
    });
    script([&rig, clocks] {
      pause(1 * ms);
      rig.program(svga_loop());
      pause(3 * ms);
      CHECK(rig.rules() == (clocks == 24 ? names{"clp_width"} : names{}));
    });
  }
  simulate();
}
