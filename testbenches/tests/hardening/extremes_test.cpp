// Faults at the ends of a range, each in its smallest case.

#include <algorithm>
#include <deque>
#include <limits>
#include <optional>

#include "afesim/periodic_signal.hpp"
#include "afesim/tda8784.hpp"
#include "afesim/waveform.hpp"

#include "models/core/quantity_text.hpp"
#include "testbenches/tests/stream/line_reader.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

struct steady_waveform : waveform {
  double volts;
  mutable double longest_lag_s = 0;

  explicit steady_waveform(double level) : volts(level) {}
  piece piece_at(double time_s) const override {
    longest_lag_s = std::max(longest_lag_s, now_s() - time_s);
    return {0, std::numeric_limits<double>::infinity(), volts, 0};
  }
};

/// An unprogrammed TDA8784, with a steady waveform on one input.
struct steady_sensor : sc_core::sc_module {
  tda8784::chip device{"chip"};
  steady_waveform wave;
  waveform_signal video{"video", wave};
  periodic_signal shp{"shp", {5e6, 0.1, 0.3, false}}, shd{"shd", {5e6, 0.5, 0.3, false}};
  periodic_signal clk{"clk", {5e6}};
  std::optional<line_reader> reader;

  steady_sensor(const sc_core::sc_module_name& name, double volts, bool on_inp, bool sends_lines)
      : sc_module(name), wave(volts) {
    (on_inp ? device.inp : device.ind)(video);
    device.shp(shp), device.shd(shd), device.clk(clk);
    if (sends_lines) device.lines(reader.emplace().socket);
  }
};

}  // namespace

TEST_CASE("hardening: the largest voltage is written with the largest prefix") {
  CHECK(quantity_text(std::numeric_limits<double>::max(), "V", 3) == "1.8e+299 GV");
}

TEST_CASE("hardening: a periodic signal refuses a level that is shorter than the time resolution") {
  for (const double width : {0.9e-3, 1 - 0.9e-3, 0.0, 1.0, std::nan("")}) {
    CHECK_THROWS_AS(periodic_signal(unique("clock"), {1e9, 0, width}), std::invalid_argument);
  }
  for (const double width : {1.1e-3, 1 - 1.1e-3}) {
    CHECK_NOTHROW(periodic_signal(unique("clock"), {1e9, 0, width}));
  }
}

TEST_CASE("hardening: a TDA8784 reports a waveform that is NaN or beyond 50 V") {
  std::deque<steady_sensor> boards;
  for (const double volts :
       {50.0, -50.0, 50.001, -50.001, std::numeric_limits<double>::infinity(), std::nan("")}) {
    for (const unsigned way : {0, 1, 2, 3}) {
      const bool on_inp = way % 2 == 0;
      script(
          [&board = boards.emplace_back(unique("board"), volts, on_inp, way >= 2), volts, on_inp] {
            pause(5 * us);
            INFO(board.name() << " at " << volts << " V");
            const std::vector<violation>& found = board.device.violations();
            REQUIRE(rules_in(found) == (std::abs(volts) == 50 ? names{} : names{"input_range"}));
            if (!found.empty())
              CHECK_THAT(found[0].message, Catch::Contains(on_inp ? "INP" : "IND"));
          });
    }
  }
  simulate();
}

TEST_CASE("hardening: a TDA8784 that sends lines keeps up with its pulses in standby") {
  steady_sensor board("board", 3, true, true);
  sc_signal<bool> stdby("stdby", true);
  board.device.stdby(stdby);
  simulate([&] {
    pause(5 * ms);
    stdby.write(false);
    pause(5 * us);
  });
  // That is how much of its past a ccd_camera keeps.
  CHECK(board.wave.longest_lag_s > 0);
  CHECK(board.wave.longest_lag_s < 1 * ms);
}
