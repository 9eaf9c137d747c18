// The arithmetic of batches, against the C library and against the plain closed forms.

#include "models/core/batch.hpp"

#include <cmath>

#include "afesim/rgb_source.hpp"

#include "models/tda8752/pll_loop.hpp"
#include "testbenches/tests/support/dice.hpp"
#include "testbenches/tests/support/kernel.hpp"

using namespace afesim;
using namespace afesim::test;

TEST_CASE("batch: decay is the exponential") {
  for (int step = 0; step < 40'000; ++step) {
    const float x = static_cast<float>(step) / 997;
    REQUIRE(decay(x) == near(std::exp(-static_cast<double>(x)), 3e-7));
  }
}

TEST_CASE("batch: AFESIM_SIMD limits the instruction set") {
  unsetenv("AFESIM_SIMD");
  const instruction_set best = find_instruction_set();
  setenv("AFESIM_SIMD", "avx2", 1);
  CHECK(find_instruction_set() == std::min(best, instruction_set::avx2));
  setenv("AFESIM_SIMD", "baseline", 1);
  CHECK(find_instruction_set() == instruction_set::baseline);
}

TEST_CASE("batch: a picture's samples are its waveform behind the pole, however they are batched") {
  dice chance(1);
  const video_timing mode = parse_modeline("100 40 42 46 50 3 4 5 6");
  for (unsigned round = 0; round < cases(120); ++round) {
    rgb_source::parameters given;
    given.edge_s = chance.among({0.0, 2 * ns, 10 * ns});
    const rgb_source source(unique("source"), mode, make_pattern("noise", 40, 3, round), given);
    const waveform& wave = source.blue.wave();

    std::vector<double> times_s(chance.from(1, 700));
    std::vector<float> shifts_s(times_s.size()), together(times_s.size());
    const double period_s = chance.among({10 * ns, 10 * ns, 3.3 * ns, 20 * ns, 777 * ns});
    const double first_s = chance.from(0, 999) * 1.01 * ns;
    const double jitter_s = chance.among({0.0, 10 * ps, 200 * ps, 3 * ns});
    for (std::size_t i = 0; i < times_s.size(); ++i) {
      times_s[i] = first_s + static_cast<double>(i) * period_s;
      shifts_s[i] = static_cast<float>(jitter_s * (chance.from(0, 200) / 100.0 - 1));
    }
    const waveform::sampling request{times_s.size(), times_s.data(),
                                     jitter_s == 0 ? nullptr : shifts_s.data(),
                                     chance.among({0.64 * ns, 1.4 * ns, 5 * ns, 50 * ns}), 2.25};
    wave.sample(request, together.data());
    for (std::size_t i = 0; i < times_s.size(); ++i) {
      INFO("round " << round << ", sample " << i);
      float alone = 0;
      wave.sample(request.part(i, 1), &alone);
      REQUIRE(alone == together[i]);
      // A thousandth of an LSB.
      REQUIRE(alone == near(wave.behind_pole(request.time_s(i), request.tau_s) - 2.25, 2.7e-6));
    }
  }
}

TEST_CASE("batch: the VCO's edges are where its phase says, in capture and in lock") {
  tda8752::pll_loop loop({400e-6, 2e3, 39e-9, 0.15e-9, 50e6, 56e6, 132e6, 1688});
  for (int line = 1; line < 300; ++line) {
    const double time_s = line / 64e3 + (line % 7) * 0.1 * ns;
    loop.reference_edge(time_s);
    const double first = std::ceil(loop.phase_at(time_s + 1 * ns));
    batch<double> times_s{};
    const std::size_t count = loop.times_of(first, 0.5, batch_size, times_s.data());
    for (std::size_t i = 0; i < count; i += 5) {
      const double phase = first + 0.5 * static_cast<double>(i);
      REQUIRE(times_s.at(i) == loop.time_of(phase));
      REQUIRE(loop.phase_at(times_s.at(i)) == near(phase, 0.01 * ps * 108e6));
    }
  }
}
