#include "models/tda8784/registers.hpp"

#include <stdexcept>
#include <string>

namespace afesim::tda8784 {

namespace {

/// CONTROL, from D0 up.
constexpr std::array control_flags{&settings::cds_agc_standby,   &settings::ofd_standby,
                                   &settings::amplifier_standby, &settings::tracks_high,
                                   &settings::clamps_high,       &settings::samples_on_rise};

std::uint16_t fitted(const char* field, unsigned code, unsigned max) {
  if (code <= max) return static_cast<std::uint16_t>(code);
  throw std::invalid_argument(std::string(field) + " must be 0 to " + std::to_string(max) +
                              ", not " + std::to_string(code));
}

}  // namespace

register_values encode(const settings& fields) {
  register_values values{};
  values[reg::ofd] = fitted("ofd", fields.ofd, used_bits[reg::ofd]);
  values[reg::cutoff] =
      static_cast<std::uint16_t>(fitted("agc_cutoff", fields.agc_cutoff, 15) << 4 |
                                 fitted("cds_cutoff", fields.cds_cutoff, 15));
  values[reg::gain] = fitted("gain", fields.gain, used_bits[reg::gain]);
  values[reg::clamp] = fitted("clamp", fields.clamp, used_bits[reg::clamp]);
  for (std::size_t bit = 0; bit < control_flags.size(); ++bit) {
    if (fields.*control_flags[bit]) values[reg::control] |= static_cast<std::uint16_t>(1U << bit);
  }
  return values;
}

settings decode(const register_values& values) {
  settings fields;
  fields.ofd = values[reg::ofd];
  fields.cds_cutoff = values[reg::cutoff] % 16U;
  fields.agc_cutoff = values[reg::cutoff] / 16U;
  fields.gain = values[reg::gain];
  fields.clamp = values[reg::clamp];
  for (std::size_t bit = 0; bit < control_flags.size(); ++bit) {
    fields.*control_flags[bit] = (values[reg::control] >> bit & 1) != 0;
  }
  return fields;
}

}  // namespace afesim::tda8784
