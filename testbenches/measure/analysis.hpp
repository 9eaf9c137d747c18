#pragma once

// The arithmetic of a converter test, after IEEE 1241. Nothing here knows a chip or the kernel.

#include <vector>

namespace afesim {

inline constexpr double turn_rad = 6.283185307179586;

using record = std::vector<double>;

double mean_of(const record& values);
double deviation_of(const record& values);
/// The largest magnitude.
double peak_of(const record& values);
/// From the lowest to the highest.
double range_of(const record& values);

/// In LSB, against the line through the first and the last transition. Index 0 is code 1.
struct linearity {
  record dnl;
  record inl;  ///< at the top of each code
};
/// The histogram test, on the codes of a ramp that passes both ends of the range.
linearity linearity_of(const record& codes, unsigned top_code);

struct sine_fit {
  double amplitude = 0;
  double phase_rad = 0;  ///< of the sine at sample 0
  double offset = 0;
  double residual = 0;  ///< RMS
};
/// The three-parameter least-squares fit.
sine_fit fit_sine(const record& samples, double cycles_per_sample);

struct dynamics {
  double snr_db = 0;  ///< without the harmonics up to the tenth
  double sinad_db = 0;
  double sfdr_db = 0;
  double enob = 0;     ///< from the sine fit's residual
  record spectrum_db;  ///< against the fundamental, from bin 0 to half the sample rate
};
/// For a record of an even length that holds a whole number of a sine's cycles.
dynamics dynamics_of(const record& codes, unsigned bits);

/// The RMS noise in LSB, without that of quantising, from two records of the same slow ramp.
double noise_between(const record& first, const record& second);

/// A quantity against time, frequency or code.
struct series {
  record x, y;

  void add(double at, double value) {
    x.push_back(at);
    y.push_back(value);
  }
  /// Where it first reaches a level, from either side; NaN if it never does.
  double crossing(double level) const;
  /// Where it enters a band for good; NaN if it ends outside.
  double settling(double centre, double margin) const;
};

}  // namespace afesim
