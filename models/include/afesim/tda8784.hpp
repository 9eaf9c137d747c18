#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <systemc>

#include "afesim/checks.hpp"
#include "afesim/line_stream.hpp"
#include "afesim/options.hpp"
#include "afesim/pins.hpp"
#include "afesim/register_socket.hpp"

namespace afesim::tda8784 {

/// Table 1's addresses. On the socket, register A is 16 bits, low byte first, at address 2 × A.
namespace reg {
enum : unsigned { ofd, cutoff, gain, control, clamp, count };
}

using register_values = std::array<std::uint16_t, reg::count>;

/// Table 1's fields, as codes.
struct settings {
  unsigned ofd = 0;         ///< 0 to 255
  unsigned cds_cutoff = 0;  ///< 0, the fastest, to 15
  unsigned agc_cutoff = 0;
  unsigned gain = 0;   ///< 0 to 511; 319 is already the highest gain
  unsigned clamp = 0;  ///< 0 to 1023
  bool cds_agc_standby = false;
  bool ofd_standby = false;
  bool amplifier_standby = false;
  bool tracks_high = false;  ///< SHP and SHD
  bool clamps_high = false;
  bool samples_on_rise = false;  ///< CLK
};

/// Throws std::invalid_argument for a code that does not fit its field.
register_values encode(const settings& fields);

/// What the board connects the Vref pin to.
enum class vref_source { dacout, vrb, capacitor };

/// A member that is set replaces the corner's figure. On the ideal corner it acts alone.
struct error_sources {
  std::optional<double> inl_lsb, dnl_lsb;  ///< peak
  std::optional<double> noise_lsb;         ///< RMS, behind the AGC
  std::optional<double> input_noise_v;     ///< RMS, before it
  std::optional<double> offset_lsb;        ///< of the black level
  std::optional<double> leakage_a;  ///< into the input and CPCDS capacitors, between their pulses
  std::optional<double> sampling_delay_s;  ///< t_d(s), up to 5 ns
  std::optional<double> output_delay_s;    ///< t_o(d), whatever the supply and the load
};

struct parameters {
  timing_mode timing = timing_mode::datasheet;
  start_mode start = start_mode::cold;
  check_policy checks;

  vref_source vref = vref_source::dacout;
  double input_capacitor_f = 100e-9;  ///< between the sensor and the pins INP and IND
  double cpcds_capacitor_f = 10e-9;
  double vref_capacitor_f = 47e-9;

  double vcco_v = 3;
  double load_f = 20e-12;        ///< on each data output
  unsigned pipeline_clocks = 2;  ///< from a sampling edge to the one that launches its word
  /// How long the chip may convert, with no write, before an unwritten register is reported.
  double programming_pause_s = 2e-3;
  /// Between refreshes of AGCOUT and AMPOUT while they move. The codes do not depend on it.
  double analog_step_s = 5e-9;

  corner_mode corner = corner_mode::ideal;
  std::uint64_t seed = 1;  ///< picks the individual part, and its noise
  error_sources errors;
  bool reads_back = false;  ///< lets `socket` be read, which the silicon's registers cannot
};

/// What a bench would measure. The silicon has no such outputs.
struct measurements {
  std::uint64_t clocks = 0;  ///< conversions so far
  std::uint64_t register_writes = 0;
  double supply_a = 0;  ///< I_CCA + I_CCD
  double power_w = 0;   ///< of those two supplies
  /// Since the last register write, CLPOB has been active for long enough to pull in any offset.
  bool clamps_settled = false;
};

/// The data outputs again without X and Z, for Verilator. A floating bit reads 0.
struct two_state_outputs : component {
  output<std::uint32_t> d{"d"};
  output<bool> enable{"enable"};

  explicit two_state_outputs(const sc_core::sc_module_name& name) : component(name) {}
};

/// Philips TDA8784: correlated double sampling, AGC and 10-bit ADC for CCD cameras. Any port may
/// stay unbound. See docs/tda8784.md.
class chip : public component {
 public:
  input<double> inp{"inp"}, ind{"ind"};  ///< on the sensor's side of the coupling capacitor
  input<bool> clk{"clk"}, shp{"shp"}, shd{"shd"};
  input<bool> clpob{"clpob"}, clpdm{"clpdm"}, clpadc{"clpadc"};
  input<bool> stdby{"stdby"}, oe_n{"oe_n"};

  input<bool> sen{"sen", true}, sclk{"sclk"}, sdata{"sdata"};
  register_socket socket{"socket"};

  output<sc_dt::sc_lv<10>> d{"d"};
  output<double> ampout{"ampout"}, agcout{"agcout"}, dacout{"dacout"}, ofdout{"ofdout"};
  two_state_outputs two_state{"two_state"};
  /// A line starts with CLPOB. A word is D.
  line_socket lines{"lines"};

  /// Throws std::invalid_argument for a parameter that makes no sense.
  explicit chip(const sc_core::sc_module_name& name, const parameters& given = {});
  ~chip() override;

  const register_values& registers() const;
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

}  // namespace afesim::tda8784
