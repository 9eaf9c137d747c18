#pragma once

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

namespace afesim::tlc5733a {

/// The bits of the strap latch, the one byte behind the socket.
namespace strap {
enum : std::uint8_t {
  mode0 = 1 << 0,
  mode1 = 1 << 1,
  nt_pal = 1 << 2,
  clpen = 1 << 3,
  oe_a_n = 1 << 4,
  oe_b_n = 1 << 5,
  oe_c_n = 1 << 6,
};
}  // namespace strap

/// A member that is set replaces the corner's figure. On the ideal corner it acts alone.
struct error_sources {
  std::optional<double> inl_lsb, dnl_lsb;            ///< peak
  std::optional<double> noise_lsb;                   ///< RMS
  std::optional<double> zero_scale_v, full_scale_v;  ///< how far the ladder's ends are moved
  std::optional<double> clamp_error_lsb;    ///< the step in the level as a clamp pulse ends
  std::optional<double> clamp_leakage_a;    ///< makes the level droop between pulses
  std::optional<double> aperture_jitter_s;  ///< RMS
  std::optional<double> level_delay_s;      ///< how much more the input lags at RT than at RB
  std::optional<double> output_delay_s;     ///< t_pd
};

struct parameters {
  timing_mode timing = timing_mode::datasheet;
  start_mode start = start_mode::cold;
  check_policy checks;

  double supply_v = 5;                ///< VCC: the most that RT may be, and the pumps' swing
  double clamp_resistor_ohm = 3.3e3;  ///< from CLP OUT to CLPV
  double clamp_capacitor_f = 100e-9;  ///< the coupling capacitor, with the one on CLPV
  bool reacquires_sync = true;  ///< the line counter follows a late sync, and finds a lost one

  corner_mode corner = corner_mode::ideal;
  std::uint64_t seed = 1;  ///< picks the individual part, and its noise
  error_sources errors;
  bool reads_back = false;  ///< lets `socket` be read, which a plain latch cannot
};

/// What a bench would measure. The silicon has no such outputs.
struct measurements {
  std::uint64_t clocks = 0;  ///< conversions so far
  bool locked = false;       ///< the line counter follows the sync
  std::uint64_t lock_losses = 0;
  std::uint64_t clamp_pulses = 0;
  bool clamps_settled = false;  ///< all three stayed within 1 LSB through the last pulse
};

/// The data outputs again without X and Z, for Verilator. A floating bit reads 0.
struct two_state_outputs : component {
  output<std::uint32_t> ad{"ad"}, bd{"bd"}, cd{"cd"};
  output<bool> enable_a{"enable_a"}, enable_b{"enable_b"}, enable_c{"enable_c"};

  explicit two_state_outputs(const sc_core::sc_module_name& name) : component(name) {}
};

/// Texas Instruments TLC5733A: triple 8-bit video ADC with feedback clamps, a clamp pulse generator
/// and a format multiplexer. Any port may stay unbound. See docs/tlc5733a.md.
class chip : public component {
 public:
  input<double> ain{"ain"}, bin{"bin"}, cin{"cin"};
  input<double> rt_a{"rt_a", 2.5}, rt_b{"rt_b", 2.5}, rt_c{"rt_c", 2.5};
  input<double> rb_a{"rb_a", 0.5}, rb_b{"rb_b", 0.5}, rb_c{"rb_c", 0.5};
  input<bool> clk{"clk"}, init{"init"};
  input<bool> clpen{"clpen"}, extclp{"extclp"}, nt_pal{"nt_pal"};
  input<bool> mode0{"mode0"}, mode1{"mode1"}, test{"test"};
  input<bool> oe_a_n{"oe_a_n"}, oe_b_n{"oe_b_n"}, oe_c_n{"oe_c_n"};
  /// Not on the silicon: a latch on the board, which drives the straps that are left unbound.
  register_socket socket{"socket"};

  output<sc_dt::sc_lv<8>> ad{"ad"}, bd{"bd"}, cd{"cd"};  ///< bit 7 is AD8, and bit 0 is AD1
  output<double> clpv_a{"clpv_a"}, clpv_b{"clpv_b"}, clpv_c{"clpv_c"};
  two_state_outputs two_state{"two_state"};
  /// A line starts with the clamp pulse. A word has AD, BD and CD from its low byte up.
  line_socket lines{"lines"};

  /// Throws std::invalid_argument for a parameter that makes no sense.
  explicit chip(const sc_core::sc_module_name& name, const parameters& given = {});
  ~chip() override;

  /// The levels on the strap pins, whoever drives them, as `strap` bits.
  std::uint8_t straps() const;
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

}  // namespace afesim::tlc5733a
