#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include <systemc>

#include "afesim/tda8752.hpp"
#include "afesim/video_timing.hpp"

#include "testbenches/boards/line_receiver.hpp"
#include "testbenches/boards/parts.hpp"

namespace afesim::tda8752 {

/// The logic that follows one chip: it counts clocks from CKREFO and lines from VSYNC, and passes
/// on the pixels of the active area. It sees nothing but pins, or the line socket.
class capture : public sc_core::sc_module {
 public:
  /// Takes pixels of one row, `step` columns apart.
  using pixel_sink =
      std::function<void(unsigned row, unsigned column, unsigned step, const word_run& pixels)>;

  struct setup {
    video_timing timing;
    unsigned stride = 1;
    int first_pixel = 0;  ///< see sampling::first_pixel
  };

  // Flush before either is changed.
  setup geometry;
  pixel_sink sink;  ///< pixels are dropped while it is empty

  capture(const sc_core::sc_module_name& name, chip& device, run_level level,
          const sc_core::sc_signal<bool>& ckrefo, const sc_core::sc_signal<bool>& vsync);

  /// Passes on the pixels of all clocks so far. Call it from a thread.
  void flush();

 private:
  void clock();
  void pass_buffer();
  void take(word_run run);
  void store_pixels(const word_run& run) const;
  void follow_ckrefo(bool level, unsigned line_clocks);
  void follow_vsync(bool level, unsigned line_clocks);
  void enter_line(unsigned line);

  chip& device_;
  const sc_core::sc_signal<bool>&ckrefo_, &vsync_;
  std::optional<line_receiver> receiver_;
  sc_core::sc_signal<bool> ckadco_{"ckadco"};
  sc_core::sc_signal<sc_dt::sc_lv<8>> r_{"r"}, g_{"g"}, b_{"b"};
  batch<ticks> edges_{};
  batch<std::uint32_t> words_{};
  word_run buffer_{edges_.data(), words_.data(), 0, 0};

  unsigned clocks_ = 0;
  unsigned line_ = 0;
  std::optional<unsigned> row_;
  bool free_running_ = true;
  bool ckrefo_was_ = true;
  bool in_vsync_ = false;
};

}  // namespace afesim::tda8752
