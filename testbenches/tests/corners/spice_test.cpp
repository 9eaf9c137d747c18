// The PLL against ngspice, which integrates the same circuit in small time steps.

#include <regex>

#include <fmt/core.h>

#include "testbenches/tests/support/program.hpp"
#include "testbenches/tests/tda8752/rig.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

constexpr double step_s = 500 * ns;
constexpr int lines = 36;

/// The B's Table 13 row for SVGA, locked at 50 MHz, with every reference edge `step_s` early. The
/// node `turns` is the divider's phase, in lines.
std::string netlist(double resistance_ohm) {
  std::string text =
      fmt::format(R"(charge-pump PLL
Vref ref 0 pulse(0 1 {first_edge} 10p 10p 2u {line})
Bdivider fb 0 v = 0.5 + sin(2 * pi * v(turns))
Ain [ref fb] [dref dfb] to_logic
Aone one high
Aup one dref null reset up null flipflop
Adown one dfb null reset down null flipflop
Aboth [up down] reset gate
Aout [up down] [vup vdown] to_volts
Gpump 0 control vup vdown 200u
Cp control 0 0.15n ic=0
R control z {resistance}
Cz z 0 39n ic=0
Bvco 0 turns i = 1u * (50meg + 35meg * v(control)) / 1040
Cturns turns 0 1u ic=0.75
.model to_logic adc_bridge(in_low=0.5 in_high=0.5 rise_delay=1p fall_delay=1p)
.model to_volts dac_bridge(out_low=0 out_high=1 t_rise=10p t_fall=10p)
.model high d_pullup
.model flipflop d_dff(clk_delay=10p reset_delay=10p rise_delay=10p fall_delay=10p)
.model gate d_and(rise_delay=10p fall_delay=10p)
.save v(turns)
.tran 2n {end} 0 2n uic
)",
                  fmt::arg("first_edge", svga_line_s / 4 - step_s), fmt::arg("line", svga_line_s),
                  fmt::arg("resistance", resistance_ohm), fmt::arg("end", lines * svga_line_s));
  for (int line = 1; line <= lines; ++line) {
    text += fmt::format(".meas tran edge{0} when v(turns)={0}\n", line);
  }
  return text + ".end\n";
}

/// How much the divider's edge leads the reference, line by line.
std::vector<double> spice_errors_s(double resistance_ohm) {
  const sandbox box;
  box.put("pll.cir", netlist(resistance_ohm));
  const finished run = box.run({"ngspice", "-b", "pll.cir"});
  INFO(run.out << run.err);
  std::vector<double> errors_s;
  for (int line = 1; line <= lines; ++line) {
    std::smatch found;
    REQUIRE(std::regex_search(run.out, found, std::regex(fmt::format("edge{} += +(\\S+)", line))));
    errors_s.push_back((line - 0.75) * svga_line_s - step_s - std::stod(found[1]));
  }
  return errors_s;
}

}  // namespace

TEST_CASE("corners: the PLL answers a reference step as ngspice does, to 2 % of the step") {
  if (!have_judge("ngspice")) return;
  struct setting {
    unsigned z;
    double resistance_ohm;
    bool rings;
    tda8752_rig rig{of_part(tda8752::variant::b, start_mode::settled)};
    std::vector<double> errors_s{};
  };
  setting well_damped{0b101, 4e3, false}, under_damped{0b111, 1e3, true};  // ξ is 1.0 and 0.26
  for (setting* each : {&well_damped, &under_damped}) {
    script([each] {
      constexpr int locked_lines = 8;
      each->rig.program(loop_of(1040, 0b10, 0b101, each->z));
      for (int line = 1; line <= locked_lines + lines; ++line) {
        pause_until(line * svga_line_s - (line > locked_lines ? step_s : 0));
        pulse(each->rig.ckref, 2 * us);
        if (line <= locked_lines) continue;
        each->errors_s.push_back(each->rig.probe<double>("pll.phase_error_s").read());
      }
    });
  }
  simulate();

  for (const setting* each : {&well_damped, &under_damped}) {
    const std::vector<double> expected_s = spice_errors_s(each->resistance_ohm);
    const double overshoot = *std::max_element(expected_s.begin(), expected_s.end()) / step_s;
    CHECK((overshoot > 0.4) == each->rings);
    for (std::size_t line = 0; line < lines; ++line) {
      INFO(each->resistance_ohm << " ohm, line " << line);
      CHECK(each->errors_s.at(line) / step_s == near(expected_s[line] / step_s, 0.02));
    }
  }
}
