#pragma once

#include <array>
#include <cstdint>
#include <functional>

#include <systemc>

#include "afesim/video_timing.hpp"

namespace afesim::tda8752 {

/// The logic that follows one chip: it counts clocks from CKREFO and lines from VSYNC, and passes
/// on each pixel of the active area. It sees nothing but pins.
class capture : public sc_core::sc_module {
 public:
  using pixel_sink = std::function<void(unsigned row, unsigned column, const std::uint16_t* codes)>;

  struct setup {
    video_timing timing;
    unsigned stride = 1;
    int first_pixel = 0;  ///< see sampling::first_pixel
  };

  sc_core::sc_in<bool> ckadco{"ckadco"}, ckrefo{"ckrefo"}, vsync{"vsync"};
  sc_core::sc_in<sc_dt::sc_lv<8>> r{"r"}, g{"g"}, b{"b"};

  setup geometry;
  pixel_sink sink;  ///< pixels are dropped while it is empty

  explicit capture(const sc_core::sc_module_name& name);

 private:
  void clock();
  void store_pixel() const;
  void follow_ckrefo(unsigned line_clocks);
  void follow_vsync(unsigned line_clocks);
  void enter_line(unsigned line);

  unsigned clocks_ = 0;
  unsigned line_ = 0;
  std::optional<unsigned> row_;
  bool free_running_ = true;
  bool ckrefo_was_ = true;
  bool in_vsync_ = false;
};

}  // namespace afesim::tda8752
