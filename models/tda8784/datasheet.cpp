#include "models/tda8784/datasheet.hpp"

#include <algorithm>
#include <cmath>
#include <string>

namespace afesim::tda8784 {

namespace {

struct point {
  double x, y;
};

/// Straight between the points, and straight on past the ends.
template <std::size_t Count>
double interpolated(const point (&table)[Count], double x) {
  std::size_t next = 1;
  while (next + 1 != Count && table[next].x < x) ++next;
  const point &left = table[next - 1], &right = table[next];
  return left.y + (right.y - left.y) * (x - left.x) / (right.x - left.x);
}

/// A typical figure, in its row's unit.
constexpr double printed(std::string_view name) {
  return sheet.row(name).typ.value;
}

constexpr double tau_of(std::string_view cutoff) {
  return 1 / (6.283185307179586 * sheet.row(cutoff).typical());
}

double delay_s(cell sheet_row::*column, double vcco_v, double load_f) {
  const auto ns = [&](const std::string& load) {
    const auto at = [&](const std::string& supply) {
      return (sheet.row("t_o(d)", supply + " V, " + load).*column).value;
    };
    return interpolated({{2.5, at("2.5")}, {3, at("3")}, {5, at("5")}}, vcco_v);
  };
  return 1e-9 * interpolated({{10e-12, ns("10 pF")}, {20e-12, ns("20 pF")}}, load_f);
}

}  // namespace

double agc_gain(unsigned code) {
  constexpr point db[] = {{0, printed("gain_low")}, {top_gain_code, printed("gain_high")}};
  return std::pow(10, interpolated(db, std::min(code, top_gain_code)) / 20);
}

double dacout_v(unsigned code) {
  constexpr point volts[] = {{0, printed("dacout_low")}, {1023, printed("dacout_high")}};
  return interpolated(volts, code);
}

double ofdout_v(unsigned code) {
  constexpr point volts[] = {{0, printed("ofdout_low")}, {255, printed("ofdout_high")}};
  return interpolated(volts, code);
}

double amplifier_v(double signal_v) {
  static const double gain = std::pow(10.0, printed("ampout_gain") / 20);
  constexpr double black_v = printed("ampout_black"), swing_v = printed("ampout_swing");
  return black_v + std::clamp(gain * signal_v, -room_below_black_v, swing_v);
}

double cds_tau_s(unsigned code) {
  constexpr point settling_ns[] = {
      {0, printed("settling_0")}, {1, printed("settling_1")},   {2, printed("settling_2")},
      {3, printed("settling_3")}, {4, printed("settling_4")},   {7, printed("settling_7")},
      {8, printed("settling_8")}, {11, printed("settling_11")}, {15, printed("settling_15")}};
  return 1e-9 * interpolated(settling_ns, code) / time_constants_to_1_lsb;
}

double agc_tau_s(unsigned code) {
  constexpr point tau_s[] = {
      {0, tau_of("cutoff_0")}, {1, tau_of("cutoff_1")}, {15, tau_of("cutoff_15")}};
  return interpolated(tau_s, code);
}

double output_delay_s(double vcco_v, double load_f) {
  return delay_s(&sheet_row::typ, vcco_v, load_f);
}

double max_output_delay_s(double vcco_v, double load_f) {
  return delay_s(&sheet_row::max, vcco_v, load_f);
}

// Tables 1 and 2. Each partial standby saves what its own figure lacks of the active one.
double supply_current_a(const settings& fields, bool standby) {
  constexpr double active_ma = 99;
  if (standby) return 4e-3;
  double total_ma = active_ma;
  if (fields.cds_agc_standby) total_ma -= active_ma - 48;
  if (fields.ofd_standby) total_ma -= active_ma - 98;
  if (fields.amplifier_standby) total_ma -= active_ma - 98.5;
  return total_ma * 1e-3;
}

double clamp_settling_s(const parameters& given) {
  // From the widest error, 400 mV at full gain, to a twentieth of an LSB.
  constexpr double time_constants = 12.5;
  if (given.start == start_mode::settled) return 0;
  double tau_s = given.cpcds_capacitor_f / cds_clamp_siemens;
  if (given.vref == vref_source::capacitor) tau_s += given.vref_capacitor_f / adc_clamp_siemens;
  return time_constants * tau_s;
}

}  // namespace afesim::tda8784
