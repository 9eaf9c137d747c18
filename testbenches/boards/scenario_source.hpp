#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "testbenches/boards/parts.hpp"

namespace afesim {

/// A chip whose analog inputs are wired to a scenario's source. The rest of the board is the
/// user's.
class scenario_source {
 public:
  struct timing {
    double line_s = 0, frame_s = 0;
    std::optional<double> first_frame_s;  ///< none if the board clocks the source
    bool interlaced = false;
    double settling_s = 0;  ///< that the chip needs after is_settled() has come true
    double startup_limit_s = 0;
  };

  virtual ~scenario_source() = default;

  virtual loose_chip& chip() = 0;
  /// One for each of the family's source_pins.
  virtual std::vector<sc_core::sc_signal<bool>*> signals() = 0;
  virtual void add_signals(tracer& trace) = 0;
  virtual std::vector<std::string> pixel_rate_signals() const = 0;
  virtual timing pace() const = 0;
  virtual bool is_settled() = 0;
  virtual std::uint64_t register_writes() = 0;

  /// The codes that a perfect board would capture.
  virtual const picture& expected() const = 0;
  /// Pixels from one sample of planes 1 and 2 to the next.
  virtual unsigned chroma_step() { return 1; }
  virtual picture fit_to_look_at(const picture& codes) const { return codes; }
  /// What the source played, and what the chip measured.
  virtual outcome describe() = 0;
};

/// What is the same in each family's scenario_source.
template <class Plan, class Chip, class Parameters, class Settings>
class planned_source : public scenario_source {
 public:
  loose_chip& chip() final { return chip_; }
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
