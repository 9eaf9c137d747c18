#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>
#include <utility>

#include "afesim/tda8752_settings.hpp"

#include "models/core/quantity_text.hpp"
#include "models/tda8752/datasheet.hpp"

namespace afesim::tda8752 {

namespace {

constexpr double worst = std::numeric_limits<double>::max();

void require_range(const part_data& data, const char* what, double value, double min, double max,
                   std::string_view unit) {
  // Table 13's own rounded figures overshoot: 1500 × 66.67 kHz on a 100 MHz part.
  constexpr double rounding = 1e-4;
  if (value >= min * (1 - rounding) && value <= max * (1 + rounding)) return;
  throw std::invalid_argument(std::string(what) + " of " + quantity_text(value, unit) +
                              " is outside the " + std::string(data.name) + "'s range of " +
                              quantity_text(min, unit) + " to " + quantity_text(max, unit));
}

pll_design with_filter(pll_design design, const part_data& data, unsigned ip, unsigned z) {
  design.fields.ip = ip;
  design.fields.z = z;
  design.current_a = pump_currents_ua.at(ip) / 1e6;
  design.resistance_ohm = filter_resistances_kohm.at(z) * 1e3;
  design.natural_hz = std::sqrt(design.vco_gain_hz_per_v * design.current_a /
                                (design.fields.divider * (data.cz_f + data.cp_f))) /
                      two_pi;
  const double zero_hz = 1 / (two_pi * design.resistance_ohm * data.cz_f);
  design.damping = design.natural_hz / (2 * zero_hz);
  return design;
}

/// Lower is better; the second member breaks ties.
using score = std::pair<double, double>;

// Philips, AN/99057, section 1.3, with the data sheet's damping factor.
score b_score(const pll_design& design, double line_hz) {
  const double limit_v = two_pi * design.fields.divider * 0.15 * line_hz / design.vco_gain_hz_per_v;
  const double product_mv =
      pump_currents_ua.at(design.fields.ip) * filter_resistances_kohm.at(design.fields.z);
  return {product_mv <= limit_v * 1e3 ? -product_mv : worst, std::abs(design.damping - 1)};
}

// The plain part's data sheet asks for fn near 0.05 fref, and a damping factor near 1.5.
score plain_score(const pll_design& design, double line_hz) {
  return {std::abs(std::log(design.natural_hz / (0.05 * line_hz))) +
              std::abs(std::log(design.damping / 1.5)),
          0};
}

}  // namespace

pll_design calculate_pll(variant part, double line_hz, unsigned divider) {
  const part_data& data = data_of(part);
  pll_design start;
  start.pixel_hz = line_hz * divider;
  require_range(data, "a pixel clock", start.pixel_hz, min_clock_hz, data.max_clock_hz, "Hz");
  require_range(data, "a line rate", line_hz, min_reference_hz, max_reference_hz, "Hz");
  require_range(data, "a line", divider, min_divider, max_divider, "clocks");

  start.fields.divider = divider;
  unsigned& band = start.fields.vco;
  constexpr double float_slack = 1 + 1e-12;
  while (band < 3 && start.pixel_hz > data.bands.at(band).max_hz * float_slack) ++band;
  start.vco_gain_hz_per_v = data.bands.at(band).gain_hz_per_v;

  pll_design best = start;
  score best_score{worst, worst};
  for (unsigned ip = 0; ip < pump_currents_ua.size(); ++ip) {
    for (unsigned z = 1; z < filter_resistances_kohm.size(); ++z) {
      const pll_design candidate = with_filter(start, data, ip, z);
      const score merit = (part == variant::b ? b_score : plain_score)(candidate, line_hz);
      if (merit < best_score) {
        best = candidate;
        best_score = merit;
      }
    }
  }
  return best;
}

channel_settings calculate_gain(double full_scale_v, double vref_v) {
  channel_settings best;
  double best_error_lsb = worst;
  channel_settings codes;
  for (codes.coarse = min_coarse; codes.coarse <= max_coarse; ++codes.coarse) {
    for (codes.fine = 0; codes.fine <= max_fine; ++codes.fine) {
      const double error_lsb =
          std::abs(programmed_gain(codes, vref_v) * full_scale_v * lsb_per_v - 255);
      if (error_lsb < best_error_lsb) {
        best = codes;
        best_error_lsb = error_lsb;
      }
    }
  }
  if (best_error_lsb <= 1) return best;
  const auto filling_v = [&](unsigned coarse, unsigned fine) {
    return quantity_text(255 / lsb_per_v / programmed_gain({0, coarse, fine}, vref_v), "V", 3);
  };
  throw std::invalid_argument("no gain takes " + quantity_text(full_scale_v, "V") +
                              " to full scale: the range is " + filling_v(max_coarse, max_fine) +
                              " to " + filling_v(min_coarse, 0));
}

}  // namespace afesim::tda8752
