#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "testbenches/boards/parts.hpp"
#include "testbenches/measure/chip_monitor.hpp"

namespace afesim {

/// A chip whose analog inputs are wired to a scenario's source. The rest of the board is the
/// user's.
class scenario_source {
 public:
  virtual ~scenario_source() = default;

  virtual loose_chip& chip() = 0;
  /// One for each of the family's source_pins.
  virtual std::vector<sc_core::sc_signal<bool>*> signals() = 0;
  virtual void add_signals(tracer& trace) = 0;
  virtual std::vector<std::string> pixel_rate_signals() const = 0;
  virtual double startup_limit_s() const = 0;
  /// The most that the source's own noise puts a pixel off.
  virtual double noise_lsb() const { return 0; }
  virtual std::unique_ptr<chip_monitor> monitor() = 0;
  /// What the source played, and what the chip measured.
  virtual outcome describe() = 0;
};

/// What is the same in each family's scenario_source.
template <class Plan, class Chip, class Parameters, class Settings>
class planned_source : public scenario_source {
 public:
  loose_chip& chip() final { return chip_; }
  double startup_limit_s() const final { return plan_.startup_limit_s; }
  outcome describe() final {
    outcome result;
    describe_source(plan_, result);
    chip_.add_to(result);
    return result;
  }

 protected:
  explicit planned_source(Plan wanted) : plan_(std::move(wanted)), chip_(plan_.chip) {}

  Plan plan_;
  loose<Chip, Parameters, Settings> chip_;
  Chip& device_ = chip_.device();
};

}  // namespace afesim
