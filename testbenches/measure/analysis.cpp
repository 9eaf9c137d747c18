#include "testbenches/measure/analysis.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <kissfft/kissfft.hh>
#include <numeric>

namespace afesim {

namespace {

double decibels(double power_ratio) {
  return 10 * std::log10(power_ratio);
}

record centred(record values) {
  const double mean = mean_of(values);
  for (double& value : values) value -= mean;
  return values;
}

double dot(const record& a, const record& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// One-sided, without the mean.
record power_spectrum(const record& samples) {
  const record level = centred(samples);
  const std::vector<std::complex<double>> in(level.begin(), level.end());
  std::vector<std::complex<double>> out(in.size());
  kissfft<double>(in.size(), false).transform(in.data(), out.data());
  record power(in.size() / 2 + 1);
  for (std::size_t bin = 1; bin < power.size(); ++bin) power[bin] = std::norm(out[bin]);
  power.back() /= 2;  // it has no mirror image
  return power;
}

double between(const series& points, std::size_t later, double level) {
  const double share = (level - points.y[later - 1]) / (points.y[later] - points.y[later - 1]);
  return points.x[later - 1] + share * (points.x[later] - points.x[later - 1]);
}

}  // namespace

double mean_of(const record& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double deviation_of(const record& values) {
  const record level = centred(values);
  return std::sqrt(dot(level, level) / static_cast<double>(level.size()));
}

double peak_of(const record& values) {
  double peak = 0;
  for (const double value : values) {
    if (std::isnan(value)) return value;
    peak = std::max(peak, std::abs(value));
  }
  return peak;
}

double range_of(const record& values) {
  const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
  return std::isnan(peak_of(values)) ? NAN : *highest - *lowest;
}

linearity linearity_of(const record& codes, unsigned top_code) {
  // The end codes also hold all that was out of range.
  record counts(top_code - 1);
  for (const double code : codes) {
    if (std::isnan(code)) return {{code}, {code}};
    if (code >= 1 && code < top_code) ++counts[static_cast<std::size_t>(code) - 1];
  }
  const double per_lsb = mean_of(counts);
  linearity found;
  for (const double count : counts) found.dnl.push_back(count / per_lsb - 1);
  std::partial_sum(found.dnl.begin(), found.dnl.end(), std::back_inserter(found.inl));
  return found;
}

sine_fit fit_sine(const record& samples, double cycles_per_sample) {
  record sine, cosine;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    sine.push_back(std::sin(turn_rad * cycles_per_sample * static_cast<double>(i)));
    cosine.push_back(std::cos(turn_rad * cycles_per_sample * static_cast<double>(i)));
  }
  // With the means taken out, two normal equations are left.
  const record s = centred(sine), c = centred(cosine);
  record rest = centred(samples);
  const double determinant = dot(s, s) * dot(c, c) - dot(s, c) * dot(s, c);
  const double of_sine = (dot(rest, s) * dot(c, c) - dot(rest, c) * dot(s, c)) / determinant;
  const double of_cosine = (dot(rest, c) * dot(s, s) - dot(rest, s) * dot(s, c)) / determinant;
  for (std::size_t i = 0; i < rest.size(); ++i) rest[i] -= of_sine * s[i] + of_cosine * c[i];
  return {std::hypot(of_sine, of_cosine), std::atan2(of_cosine, of_sine),
          mean_of(samples) - of_sine * mean_of(sine) - of_cosine * mean_of(cosine),
          deviation_of(rest)};
}

dynamics dynamics_of(const record& codes, unsigned bits) {
  constexpr std::size_t last_harmonic = 10;
  record power = power_spectrum(codes);
  const auto tone =
      static_cast<std::size_t>(std::max_element(power.begin(), power.end()) - power.begin());
  const double signal = power[tone];
  dynamics found;
  for (const double each : power) found.spectrum_db.push_back(decibels(each / signal));

  const auto total = [&] { return std::accumulate(power.begin(), power.end(), 0.0); };
  power[tone] = 0;
  found.sinad_db = decibels(signal / total());
  found.sfdr_db = decibels(signal / *std::max_element(power.begin(), power.end()));
  for (std::size_t harmonic = 2; harmonic <= last_harmonic; ++harmonic) {
    const std::size_t bin = harmonic * tone % codes.size();
    power[std::min(bin, codes.size() - bin)] = 0;
  }
  found.snr_db = decibels(signal / total());

  const double cycles_per_sample = static_cast<double>(tone) / static_cast<double>(codes.size());
  found.enob = bits - std::log2(fit_sine(codes, cycles_per_sample).residual * std::sqrt(12.0));
  return found;
}

double noise_between(const record& first, const record& second) {
  record difference;
  for (std::size_t i = 0; i < first.size(); ++i) difference.push_back(first[i] - second.at(i));
  const double mean_square = std::pow(deviation_of(difference), 2);
  // Far below an LSB, the records differ only near a threshold, for 2σ/√π of the ramp. Far above,
  // each adds its variance. This joins the two laws.
  return std::pow(std::pow(mean_square / 2, -2) + std::pow(0.886 * mean_square, -4), -0.25);
}

double series::crossing(double level) const {
  for (std::size_t i = 1; i < y.size(); ++i) {
    if ((y[i - 1] < level) != (y[i] < level)) return between(*this, i, level);
  }
  return NAN;
}

double series::settling(double centre, double margin) const {
  std::size_t inside = y.size();
  while (inside > 0 && std::abs(y[inside - 1] - centre) <= margin) --inside;
  if (inside == y.size()) return NAN;
  if (inside == 0) return x.front();
  return between(*this, inside, centre + std::copysign(margin, y[inside - 1] - centre));
}

}  // namespace afesim
