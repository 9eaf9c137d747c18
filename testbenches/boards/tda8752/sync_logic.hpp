#pragma once

// What a board makes of the source's syncs, before the chip gets them.

#include <memory>

#include <systemc>

#include "models/core/process.hpp"
#include "stimuli/sources/composite_sync.hpp"
#include "stimuli/sources/half_lines.hpp"

namespace afesim::tda8752 {

/// VSYNC, made longer at both ends by logic that counts lines.
class coast_generator : public sc_core::sc_module {
 public:
  struct setup {
    std::shared_ptr<const line_times> lines;
    stray_lines margins;
    double sync_lag_s = 0;
  };

  sc_core::sc_signal<bool> out;
  setup timing;

  coast_generator(const sc_core::sc_module_name& name, const setup& first)
      : sc_module(name), out("out", !first.lines->timing().v.sync_is_high), timing(first) {
    thread("count", [this] {
      // Its edges keep clear of the sync's.
      const double lead = 1.0 / 16 - timing.sync_lag_s * timing.lines->timing().line_hz();
      follow_half_lines([this] { return timing.lines; }, lead,
                        [this](unsigned half_line) {
                          const video_timing& mode = timing.lines->timing();
                          const auto [before, after] = timing.margins;
                          const bool coasts = half_lines_into_field(mode, half_line + 2 * before) <
                                              half_lines_of_vsync(mode) + 2 * (before + after);
                          out.write(coasts == mode.v.sync_is_high);
                        });
    });
  }
};

/// Passes a sync on, but ends each pulse after some time.
class sync_trimmer : public sc_core::sc_module {
 public:
  struct setup {
    bool active_level = true;
    double longest_s = 0;
  };

  sc_core::sc_in<bool> in{"in"};
  sc_core::sc_signal<bool> out;
  setup timing;

  sync_trimmer(const sc_core::sc_module_name& name, const setup& first)
      : sc_module(name), out("out", !first.active_level), timing(first) {
    thread("trim", [this] {
      for (;;) {
        while (in.read() != timing.active_level) wait(in.value_changed_event());
        out.write(timing.active_level);
        wait(timing.longest_s, sc_core::SC_SEC, in.value_changed_event());
        out.write(!timing.active_level);
        while (in.read() == timing.active_level) wait(in.value_changed_event());
      }
    });
  }
};

}  // namespace afesim::tda8752
