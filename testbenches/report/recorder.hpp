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

/// A flight recorder for the report, which cannot count on the trace: that may be off, or end
/// before a rule is broken. It keeps the start of the run, and the surroundings of each violation.
class recorder : public sc_core::sc_module {
 public:
  struct chip_log {
    std::string scope;                 ///< in the trace: "chip"
    std::string instance;              ///< in the kernel, and in messages
    std::vector<logged_write> writes;  ///< the first ones
    std::size_t write_count = 0;
  };

  /// Of a tracer's `signals`, it follows those that have one of `names` below their chip's scope.
  recorder(const sc_core::sc_module_name& name,
           const std::vector<std::pair<std::string, sc_core::sc_object*>>& signals,
           const std::vector<std::string>& names);

  /// Saves what has just happened, and what comes next, from being dropped.
  void keep_the_present();

  const std::deque<chip_log>& chips() const { return chips_; }
  /// It is unknown wherever it was dropped.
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
    std::size_t kept;  ///< the changes up to here are never dropped
    bool is_real = true;
    std::vector<change> changes = {};
  };

  void end_of_elaboration() override;
  bool listen_for_writes(sc_core::sc_object& parent, chip_log& log);
  template <class T>
  bool follow(track& into, sc_core::sc_interface* channel);
  bool follow_waveform(track& into, sc_core::sc_interface* channel);

  std::vector<track> tracks_;
  std::deque<chip_log> chips_;
  sc_core::sc_event reported_;
};

}  // namespace afesim
