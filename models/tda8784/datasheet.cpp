#include "models/tda8784/datasheet.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>

namespace afesim::tda8784 {

namespace {

// Assumed: enough to reach code 0 from the highest clamp level.
constexpr double room_below_black_v = 1;

struct point {
  double x, y;
};

/// Straight between the points, and straight on past the ends.
double interpolated(std::initializer_list<point> table, double x) {
  const point* right = table.begin() + 1;
  while (right + 1 != table.end() && right->x < x) ++right;
  const point* left = right - 1;
  return left->y + (right->y - left->y) * (x - left->x) / (right->x - left->x);
}

double tau_of(double cutoff_hz) {
  return 1 / (6.283185307179586 * cutoff_hz);
}

}  // namespace

double agc_gain(unsigned code) {
  const double gain_db =
      interpolated({{0, 4.5}, {top_gain_code, 34.5}}, std::min(code, top_gain_code));
  return std::pow(10, gain_db / 20);
}

double dacout_v(unsigned code) {
  return interpolated({{0, 1.5}, {1023, 2.5}}, code);
}

double ofdout_v(unsigned code) {
  return interpolated({{0, 2.3}, {255, 3.7}}, code);
}

double agc_swing_v(double gain, double signal_v) {
  return std::clamp(gain * signal_v, -room_below_black_v, 2.0);
}

double amplifier_v(double signal_v) {
  constexpr double six_db = 1.9952623149688795;
  return 1.5 + std::clamp(six_db * signal_v, -room_below_black_v, 2.4);
}

double cds_tau_s(unsigned code) {
  const double settling_ns = interpolated(
      {{0, 12}, {1, 25}, {2, 45}, {3, 55}, {4, 105}, {7, 140}, {8, 270}, {11, 300}, {15, 365}},
      code);
  return 1e-9 * settling_ns / time_constants_to_1_lsb;
}

double agc_tau_s(unsigned code) {
  return interpolated({{0, tau_of(54e6)}, {1, tau_of(40e6)}, {15, tau_of(4e6)}}, code);
}

double output_delay_s(double vcco_v, double load_f) {
  const double light_ns = interpolated({{2.5, 18}, {3, 17}, {5, 15}}, vcco_v);
  const double heavy_ns = interpolated({{2.5, 22}, {3, 20}, {5, 17}}, vcco_v);
  return 1e-9 * interpolated({{10e-12, light_ns}, {20e-12, heavy_ns}}, load_f);
}

double max_output_delay_s(double vcco_v, double load_f) {
  const double light_ns = interpolated({{2.5, 28}, {3, 25}, {5, 21}}, vcco_v);
  const double heavy_ns = interpolated({{2.5, 33}, {3, 29}, {5, 23}}, vcco_v);
  return 1e-9 * interpolated({{10e-12, light_ns}, {20e-12, heavy_ns}}, load_f);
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

}  // namespace afesim::tda8784
