#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <systemc>

#include "afesim/checks.hpp"
#include "afesim/i2c_target.hpp"
#include "afesim/line_stream.hpp"
#include "afesim/options.hpp"
#include "afesim/pins.hpp"
#include "afesim/register_socket.hpp"
#include "afesim/tda8752_settings.hpp"
#include "afesim/three_wire_master.hpp"

namespace afesim::tda8752 {

/// Which timing an I²C transfer is held to.
enum class i2c_limits { by_clock_rate, standard_mode, fast_mode };

/// A member that is set replaces the corner's figure. On the ideal corner it acts alone.
struct error_sources {
  std::optional<double> inl_lsb, dnl_lsb;   ///< peak
  std::optional<double> noise_lsb;          ///< RMS, at the highest gain
  std::optional<double> distortion;         ///< third harmonic of a full-scale sine, as a ratio
  std::optional<double> gain_mismatch;      ///< RMS over the channels, at the highest gain
  std::optional<double> gain_drift_per_c;   ///< relative, from 25 °C
  std::optional<double> clamp_error_lsb;    ///< the most in any channel
  std::optional<double> clamp_leakage_a;    ///< makes the level droop between clamp pulses
  std::optional<double> aperture_jitter_s;  ///< RMS
  std::optional<double> vco_noise;          ///< RMS relative frequency error, drawn once a line
  std::optional<double> ckext_delay_s;
  std::optional<double> output_hold_s, output_valid_s;  ///< after the rising edge of CKADCO
  std::optional<double> settling_s;                     ///< of a full-scale step, from 1 to 99 %
  std::optional<double> duty_cycle;                     ///< of the PLL's clocks
};

struct parameters {
  variant part = variant::b;
  timing_mode timing = timing_mode::datasheet;
  start_mode start = start_mode::cold;
  check_policy checks;

  double clamp_capacitor_f = 4.7e-9;
  double gain_capacitor_f = 22e-9;
  std::optional<double> cz_f;  ///< loop filter; the part's Table 13 value unless given
  std::optional<double> cp_f;
  double vco_overrange = 0.2;  ///< how far a band tunes past its ends

  three_wire_format three_wire;
  i2c_limits i2c = i2c_limits::fast_mode;
  /// After this long without a write, the registers count as finished and are checked as a whole.
  double programming_pause_s = 2e-3;

  corner_mode corner = corner_mode::ideal;
  std::uint64_t seed = 1;  ///< picks the individual part, and its noise
  error_sources errors;
  double temperature_c = 25;
  bool reads_back = false;  ///< lets `socket` be read, which the silicon's registers cannot
};

/// What a bench would measure. The silicon has no such outputs.
struct measurements {
  bool locked = false;
  double lock_time_s = 0;         ///< from the last change to the loop until it locked
  std::uint64_t lock_losses = 0;  ///< whatever their cause
  bool gains_settled = false;
  double gain_settling_s = 0;  ///< from the last gain change until the slowest channel arrived
  std::uint64_t clocks = 0;    ///< conversions so far
  std::uint64_t register_writes = 0;
  std::uint64_t i2c_acknowledges = 0;
  double power_w = 0;
};

/// The data outputs again without X and Z, for Verilator. A floating bit reads 0.
struct two_state_outputs : component {
  output<std::uint32_t> r{"r"}, g{"g"}, b{"b"};
  output<bool> ror{"ror"}, gor{"gor"}, bor{"bor"};
  output<bool> enable{"enable"};

  explicit two_state_outputs(const sc_core::sc_module_name& name) : component(name) {}
};

/// Philips TDA8752 and TDA8752B: triple 8-bit video ADC with clamps, gain loops and a line-locked
/// PLL. Any port may stay unbound. See docs/tda8752.md.
class chip : public component {
 public:
  input<double> rin{"rin"}, gin{"gin"}, bin{"bin"};
  input<double> vref{"vref", 2.5};
  input<bool> ckref{"ckref"}, ckext{"ckext"}, coast{"coast"}, inv{"inv"};
  input<bool> hsync{"hsync"}, clp{"clp"};
  input<bool> pwdwn{"pwdwn"}, oe_n{"oe_n"};
  input<bool> supply{"supply", true};  ///< false switches every supply off

  input<bool> i2c_3w{"i2c_3w", true}, add1{"add1"}, add2{"add2"}, dis{"dis"};
  input<bool> sen;
  input<bool> scl{"scl", true}, sda{"sda", true};
  output<bool> sda_pull{"sda_pull"};  ///< true while the chip pulls SDA low
  register_socket socket{"socket"};
  sc_core::sc_export<i2c_target> i2c{"i2c"};  ///< the same bus, without pins

  output<sc_dt::sc_lv<8>> r{"r"}, g{"g"}, b{"b"};
  output<sc_dt::sc_logic> ror{"ror"}, gor{"gor"}, bor{"bor"};
  output<bool> ckadco{"ckadco"}, ckao{"ckao"}, ckbo{"ckbo"}, ckrefo{"ckrefo"};
  output<double> ragc{"ragc"}, gagc{"gagc"}, bagc{"bagc"};
  two_state_outputs two_state{"two_state"};
  /// A line starts as CKREFO falls. A word has R, G and B from its low byte up, and then ROR, GOR
  /// and BOR.
  line_socket lines{"lines"};

  /// Throws std::invalid_argument for a parameter that makes no sense.
  explicit chip(const sc_core::sc_module_name& name, const parameters& given = {});
  ~chip() override;

  const register_values& registers() const;
  /// The fields in force: the divider is the latched one.
  const settings& active_settings() const;
  measurements measure() const;
  const std::vector<violation>& violations() const;
  /// Sends the present line as far as it has come. Call it from a thread.
  void flush_lines();

 private:
  struct blocks;
  std::unique_ptr<blocks> blocks_;
};

/// Every id that the chip can report.
std::vector<std::string> violation_ids();

}  // namespace afesim::tda8752
