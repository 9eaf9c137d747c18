// The measuring code on synthetic data, whose answers come from the textbook formulas; then the
// shared error sources, without a kernel.

#include "testbenches/measure/analysis.hpp"

#include <algorithm>
#include <random>

#include "models/blocks/sample_noise.hpp"
#include "models/blocks/threshold_table.hpp"
#include "testbenches/measure/characteristic.hpp"
#include "testbenches/measure/instruments.hpp"
#include "testbenches/tests/support/kernel.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

constexpr double two_pi = 6.283185307179586;

template <class Value>
record samples(int count, Value value_at) {
  record all;
  for (int i = 0; i < count; ++i) all.push_back(value_at(i));
  return all;
}

double tone(int sample, double cycles) {
  return std::sin(two_pi * cycles * sample / 8192);
}

struct hiss {
  std::mt19937 engine{7};
  std::normal_distribution<double> normal;
  double operator()(double rms) { return rms * normal(engine); }
};

}  // namespace

TEST_CASE("analysis: the histogram finds a moved threshold, a missing code and a bow") {
  const auto ramp = [](auto code_of) {
    return samples(26000,
                   [&](int i) { return std::clamp(code_of(i / 100.0 - 1.995), 0.0, 255.0); });
  };
  const linearity moved =
      linearity_of(ramp([](double x) { return x >= 100 && x < 100.3 ? 99 : std::floor(x); }), 255);
  CHECK(moved.dnl.at(98) == near(0.3, 1e-9));
  CHECK(moved.dnl.at(99) == near(-0.3, 1e-9));
  CHECK(moved.inl.at(98) == near(0.3, 1e-9));
  CHECK(moved.inl.at(99) == near(0, 1e-9));

  const auto without_7 = [](double x) { return std::floor(x) == 7 ? 8 : std::floor(x); };
  CHECK(linearity_of(ramp(without_7), 255).dnl.at(6) == -1);

  // A gain error is no part of the INL.
  const auto bowed = [](double x) { return std::floor(1.01 * x + 2 * std::sin(two_pi * x / 505)); };
  CHECK(peak_of(linearity_of(ramp(bowed), 255).inl) == near(2, 0.06));
  CHECK(std::isnan(peak_of(linearity_of({1, NAN, 3}, 255).inl)));
}

TEST_CASE("analysis: the sine fit needs no whole number of cycles") {
  hiss noise;
  const auto wave = [&](int i) {
    return 5 + 40 * std::sin(two_pi * 0.00033 * i + 0.7) + noise(0.5);
  };
  const sine_fit fit = fit_sine(samples(4000, wave), 0.00033);
  CHECK(fit.amplitude == near(40, 0.05));
  CHECK(fit.phase_rad == near(0.7, 0.002));
  CHECK(fit.offset == near(5, 0.05));
  CHECK(fit.residual == near(0.5, 0.02));
}

TEST_CASE("analysis: an ideal 8-bit converter has 6.02 N + 1.76 dB") {
  const dynamics found =
      dynamics_of(samples(8192, [](int i) { return std::round(127.5 + 128 * tone(i, 331)); }), 8);
  CHECK(found.sinad_db == near(49.92, 0.15));
  CHECK(found.enob == near(8, 0.03));
}

TEST_CASE("analysis: noise and an aliased harmonic are told apart") {
  hiss noise;
  const auto wave = [&](int i) { return 100 * tone(i, 1901) + tone(i, 3 * 1901) + noise(0.2236); };
  const dynamics found = dynamics_of(samples(8192, wave), 8);
  CHECK(found.snr_db == near(50, 0.2));  // 5000 over 0.05
  CHECK(found.sfdr_db == near(40, 0.1));
  CHECK(found.sinad_db == near(39.59, 0.1));  // 5000 over 0.55
  CHECK(found.enob == near(6.64, 0.02));      // 8 - log2 √(12 × 0.55)
  CHECK(found.spectrum_db.at(8192 - 3 * 1901) == near(-40, 0.1));
}

TEST_CASE("analysis: two ramps give the noise, below and above an LSB") {
  hiss noise;
  for (const double rms : {0.125, 1.6}) {
    const auto code = [&](int i) { return std::round(i / 1000.0 + noise(rms)); };
    CHECK(noise_between(samples(20000, code), samples(20000, code)) == near(rms, 0.05 * rms));
  }
}

TEST_CASE("analysis: crossings, settling and a corner frequency") {
  series decay;
  for (int i = 0; i < 100; ++i) decay.add(i / 10.0, std::exp(-i / 10.0));
  CHECK(decay.crossing(0.5) == near(0.693, 0.002));
  CHECK(decay.settling(0, 0.01) == near(4.605, 0.002));
  CHECK(std::isnan(decay.crossing(2)));
  CHECK(std::isnan(decay.settling(1, 0.1)));
  const series ringing{{0, 1, 2, 3, 4}, {4, 0, -2, 0, 0}};
  CHECK(ringing.settling(0, 1) == 2.5);

  CHECK(last_where([](double x) { return x < 0.3; }, -1, 1) == near(0.3, 0.001));
  CHECK(std::isnan(last_where([](double x) { return x < 3; }, -1, 1)));
  CHECK(range_of(ringing.y) == 6);

  const auto pole_db = [](double hz) { return -10 * std::log10(1 + hz * hz / (300 * 300)); };
  CHECK(frequency_at(-3.0103, 100, 1000, pole_db) == near(300, 0.1));
}

TEST_CASE("analysis: limits bind every corner, and a typical figure only its own") {
  const sheet_row rows[] = {
      {all_parts,
       "INL",
       "linearity",
       "",
       {},
       {"±", 0.5},
       {"±", 1.5},
       "LSB",
       measured("inl", percent(25))},
      {all_parts, "t", "time", "", -3, -2, {}, "ns", compared("time", {0.5}, "Known.")},
      {all_parts, "S/N", "noise", "", {}, 45, {}, "dB", measured("snr", {1})}};
  const auto judged = [&](std::size_t row, double low, double high, corner_mode corner) {
    return std::string(name_of(judge_reading(rows[row], spread{low, high}, corner)));
  };
  CHECK(judged(0, 0.38, 0.62, corner_mode::typical) == "pass");
  CHECK(judged(0, 0.37, 0.5, corner_mode::typical) == "FAIL");
  CHECK(judged(0, 0.5, 0.63, corner_mode::typical) == "FAIL");
  CHECK(judged(0, 0.1, 1.5, corner_mode::worst) == "pass");
  CHECK(judged(0, 0.1, 1.51, corner_mode::ideal) == "FAIL");
  CHECK(judged(1, -2.6, -2, corner_mode::typical) == "miss");
  CHECK(judged(1, -3.1, -2, corner_mode::typical) == "FAIL");
  CHECK(judged(2, 30, 30, corner_mode::worst) == "not judged");
  CHECK(judged(2, NAN, NAN, corner_mode::worst) == "FAIL");
  CHECK(judge_reading(rows[2], std::nullopt, corner_mode::ideal) == verdict::failure);

  spread readings{1, 1};
  readings.include({NAN, NAN});
  readings.include({2, 2});
  CHECK(reading_text(rows[0], readings) == "no reading");
}

TEST_CASE("corners: a threshold table has the INL, DNL and distortion asked for, at any seed") {
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    const threshold_table table(255, {1.2, 0.6, 0.004}, noise(seed, 0));
    const auto on_ramp = [&](int i) { return table.convert(i / 64.0 - 2.001).code; };
    const linearity found = linearity_of(samples(260 * 64, on_ramp), 255);
    CHECK(peak_of(found.inl) == near(1.2, 0.02));
    CHECK(peak_of(found.dnl) == near(0.6, 0.02));
    const auto on_sine = [&](int i) { return table.convert(127.5 + 127.4 * tone(i, 331)).code; };
    CHECK(dynamics_of(samples(8192, on_sine), 8).spectrum_db.at(993) == near(-47.96, 0.5));
    CHECK(table.convert(NAN).out_of_range);
    CHECK(table.convert(-0.50005).code == 0);
    CHECK(table.convert(1e300).code == 255);
  }
}

TEST_CASE("corners: sample noise is normal, white, and the same whenever it is asked") {
  constexpr int count = 100000;
  const sample_noise red(1, 0), green(1, 1), other_part(2, 0);
  const record levels = samples(count, [&](int i) { return red.at(i).level; });
  CHECK(mean_of(levels) == near(0, 0.01));
  CHECK(deviation_of(levels) == near(1, 0.01));
  const auto beyond_2_sigma = [&](int i) { return std::abs(levels[i]) > 2; };
  CHECK(mean_of(samples(count, beyond_2_sigma)) == near(0.0455, 0.002));

  const auto correlation = [&](auto other) {
    return mean_of(samples(count, [&](int i) { return levels[i] * other(i); }));
  };
  CHECK(correlation([&](int i) { return red.at(i + 1).level; }) == near(0, 0.012));
  CHECK(correlation([&](int i) { return red.at(i).time; }) == near(0, 0.012));
  CHECK(correlation([&](int i) { return green.at(i).level; }) == near(0, 0.012));
  CHECK(correlation([&](int i) { return other_part.at(i).level; }) == near(0, 0.012));
  CHECK(correlation([&](int i) { return red.at(i + (1ULL << 32)).level; }) == near(0, 0.012));
  CHECK(sample_noise(1, 0).at(777).level == levels[777]);
}
