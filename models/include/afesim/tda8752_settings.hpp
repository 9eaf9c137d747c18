#pragma once

// What a TDA8752 driver needs: the registers, and how to choose their values. No SystemC here.

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

namespace afesim::tda8752 {

enum class variant {
  b,        ///< TDA8752B/8, 110 MHz
  plain_8,  ///< TDA8752/8, 100 MHz
  plain_6,  ///< TDA8752/6, 60 MHz
};

/// Subaddresses, which are also the byte addresses on the TLM socket.
namespace reg {
enum : std::uint8_t {
  offsetr,
  coarser,
  finer,
  offsetg,
  coarseg,
  fineg,
  offsetb,
  coarseb,
  fineb,
  control,
  vco,
  divider,
  phasea,
  phaseb,
  count
};
}  // namespace reg

inline constexpr std::array<std::string_view, reg::count> register_names{
    "OFFSETR", "COARSER", "FINER",   "OFFSETG", "COARSEG", "FINEG",  "OFFSETB",
    "COARSEB", "FINEB",   "CONTROL", "VCO",     "DIVIDER", "PHASEA", "PHASEB"};

using register_values = std::array<std::uint8_t, reg::count>;

struct channel_settings {
  unsigned offset = 127;  ///< 9 bits on the B, 8 on the plain part
  unsigned coarse = 32;
  unsigned fine = 0;
};

/// The fields of the data sheets' Table 1, at their power-on values.
struct settings {
  std::array<channel_settings, 3> channels;  ///< red, green, blue
  bool v_level = false;                      ///< COAST is active low
  bool h_level = false;                      ///< HSYNC is active low
  bool edge = false;                         ///< lock to the falling edge of CKREF
  bool up = false;
  bool down = false;
  unsigned ip = 4;
  unsigned z = 3;
  unsigned vco = 0;
  unsigned divider = 800;
  bool cka = false;   ///< the ADCs run on CKEXT
  bool ckb = false;   ///< CKBO runs
  bool ckab = false;  ///< the CKAO pin carries CKBO inverted (B only)
  unsigned phase_a = 0;
  unsigned phase_b = 0;
};

/// Throws std::invalid_argument if a value does not fit its field.
register_values encode(const settings& fields);
settings decode(const register_values& values);

struct register_write {
  std::uint8_t subaddress = 0;
  std::uint8_t value = 0;
};

/// CONTROL, VCO, PHASEA and DIVIDER, in the order that makes the divider take effect.
std::vector<register_write> pll_writes(const settings& fields);
/// Every register, DIVIDER last.
std::vector<register_write> all_writes(const settings& fields);

struct pll_design {
  settings fields;  ///< power-on values, but for ip, z, vco and divider
  double pixel_hz = 0;
  double vco_gain_hz_per_v = 0;
  double current_a = 0;
  double resistance_ohm = 0;
  double natural_hz = 0;
  double damping = 0;
};

/// Chooses the loop for `divider` clocks in each line. Throws std::invalid_argument, with the
/// reason, if the part cannot make that clock.
pll_design calculate_pll(variant part, double line_hz, unsigned divider);

/// The coarse and fine codes that best take `full_scale_v` above black to code 255. Throws
/// std::invalid_argument if no legal gain comes within 1 LSB.
channel_settings calculate_gain(double full_scale_v, double vref_v = 2.5);

}  // namespace afesim::tda8752
