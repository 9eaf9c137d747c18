#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include <systemc>

#include "afesim/checks.hpp"
#include "afesim/options.hpp"
#include "afesim/register_socket.hpp"
#include "afesim/tracer.hpp"

#include "models/core/description.hpp"
#include "stimuli/scenario/key_table.hpp"
#include "testbenches/boards/outcome.hpp"
#include "testbenches/causes/diagnosis.hpp"
#include "testbenches/diagrams/chip_sheet.hpp"

namespace afesim {

/// Whether a board captures from the chip's pins, or from its line socket.
enum class run_level { pin, stream };

class guest_logic;

struct run_options {
  run_level level = run_level::pin;
  unsigned frames = 1;
  unsigned tolerance_lsb = 1;  ///< above it, the summary names the first differing pixel
  bool tolerance_adds_corner = false;
  unsigned tolerance_behind_pins_lsb = 0;
  double picture_latency_s = 0;
  guest_logic* guest = nullptr;  ///< the user's RTL, which then takes the capture logic's place
};

/// The scenario keys that every part shares.
struct common_options : run_options {
  std::string part;
  corner_mode corner = corner_mode::ideal;
  timing_mode timing = timing_mode::datasheet;
  start_mode start = start_mode::cold;
  std::uint64_t seed = 1;
  check_policy checks;
};

/// A chip with its source, its driver and its capture logic. It calls sc_stop() when it is done.
class testbench {
 public:
  virtual ~testbench() = default;
  virtual void add_signals(tracer& trace) = 0;
  /// Lets the bench choose a short, telling window for the signals that move with every pixel:
  /// its own, and `more_signals`.
  virtual void choose_window(tracer& trace, const std::vector<std::string>& more_signals) = 0;
  /// Patterns for the traced signals that move with every pixel.
  virtual const std::vector<std::string>& fast_signals() const = 0;
  /// The present best guess of the simulated time at which the run ends.
  virtual double expected_end_s() const = 0;
  virtual outcome finish() = 0;
};

/// A chip alone, with its description's tables.
class loose_chip {
 public:
  virtual ~loose_chip() = default;
  virtual sc_core::sc_module& module() = 0;
  virtual pin_table pins() = 0;
  virtual register_socket& socket() = 0;
  virtual const std::vector<violation>& violations() const = 0;
  virtual parameter_table parameters() = 0;
  /// With their default values.
  virtual field_table fields() = 0;
  /// Adds its registers, violations and measurements.
  virtual void add_to(outcome& result) = 0;
  /// The causes that its pins alone show.
  virtual std::vector<finding> diagnose() const = 0;
};

/// The loose_chip of any chip that has a description, a describe(chip, outcome) and an
/// examine(inquiry, chip).
template <class Chip, class Parameters, class Settings>
class loose : public loose_chip {
 public:
  explicit loose(const Parameters& given) : given_(given), chip_("chip", given) {}

  sc_core::sc_module& module() override { return chip_; }
  Chip& device() { return chip_; }
  register_socket& socket() override { return chip_.socket; }
  const std::vector<violation>& violations() const override { return chip_.violations(); }
  pin_table pins() override { return pins_of(chip_); }
  parameter_table parameters() override { return parameters_of(given_); }
  field_table fields() override { return fields_of(defaults_); }
  void add_to(outcome& result) override { describe(chip_, result); }
  std::vector<finding> diagnose() const override {
    return diagnose_pins([this](inquiry& search) { examine(search, chip_); });
  }

 private:
  Parameters given_;
  Settings defaults_;
  Chip chip_;
};

class lab;
class scenario_source;

/// A logic pin of a scenario's source.
struct source_pin {
  std::string name;
  bool is_input;
  std::string role;
};

/// How the commands reach the parts of one family. Its boards' folder defines it as `family()`.
struct board_family {
  const chip_description* chip;
  /// All four read their own keys, and call reject_unknown() before they build anything.
  std::unique_ptr<testbench> (*make_testbench)(key_table& keys, const common_options& options);
  std::unique_ptr<loose_chip> (*make_chip)(key_table& keys, const common_options& options);
  std::unique_ptr<scenario_source> (*make_source)(key_table& keys, const common_options& options);
  void (*equip_lab)(lab& bench, key_table& keys, const common_options& options);
  /// What diagrams need besides the data sheet's rows.
  chip_sheet (*diagram_sheet)(const std::string& part_name);
  std::vector<source_pin> source_pins;
  const char* first_source_keys;  ///< for `afesim init`, as TOML
};

struct part : part_description, board_family {};

const std::vector<part>& parts();
/// Throws input_error for an unknown name.
const part& find_part(const std::string& name);
chip_sheet sheet_of(const std::string& part_name);
/// The serial formats of all parts, for a diagram to decode.
std::vector<shift_format> shift_formats();

}  // namespace afesim
