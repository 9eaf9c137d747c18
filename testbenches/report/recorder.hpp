#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <systemc>

#include "testbenches/diagrams/chip_sheet.hpp"
#include "testbenches/diagrams/wave.hpp"

namespace afesim {

/// A flight recorder for the report, which cannot rely on the VCD: tracing may be off, or end
/// before a violation. It keeps the start of the run, and the changes around each violation.
class recorder : public sc_core::sc_module {
 public:
  struct chip_log {
    std::string scope;                 ///< its name in the VCD, such as "chip"
    std::string instance;              ///< its SystemC name, as in messages
    std::vector<logged_write> writes;  ///< only the first ones
    std::size_t write_count = 0;       ///< of all writes
  };

  /// Records those of a tracer's `signals` whose path below the chip's scope is one of `names`.
  recorder(const sc_core::sc_module_name& name,
           const std::vector<std::pair<std::string, sc_core::sc_object*>>& signals,
           const std::vector<std::string>& names);

  /// Keeps the recent changes, and the next few, permanently. Call it when a violation is reported.
  void keep_the_present();

  const std::deque<chip_log>& chips() const { return chips_; }
  /// A signal's recording, which is X or NaN wherever changes were dropped.
  std::optional<wave> wave_of(const std::string& path) const;

 private:
  struct track {
    struct change {
      std::uint64_t tick;
      double value;
    };

    void add(double value);

    std::string path;
    sc_core::sc_object* object;
    std::size_t kept;  ///< this many changes from the start are never dropped
    bool is_real = true;
    std::vector<change> changes = {};
  };

  void end_of_elaboration() override;
  bool listen_for_writes(sc_core::sc_object& parent, chip_log& log);
  template <class T>
  bool follow(track& target, sc_core::sc_interface* channel);
  bool follow_waveform(track& target, sc_core::sc_interface* channel);

  std::vector<track> tracks_;
  std::deque<chip_log> chips_;
  sc_core::sc_event reported_;
};

}  // namespace afesim
