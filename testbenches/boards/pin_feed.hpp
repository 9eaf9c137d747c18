#pragma once

#include <memory>
#include <optional>
#include <string>

#include <systemc>

#include "afesim/open_drain_bus.hpp"
#include "afesim/pins.hpp"

#include "stimuli/dumps/dump.hpp"
#include "testbenches/boards/column_wave.hpp"

namespace afesim {

/// Drives one input pin of a chip with the values of a recorded signal.
class pin_feed {
 public:
  /// Null unless the object is an input pin.
  static std::unique_ptr<pin_feed> for_pin(sc_core::sc_object& object);

  const std::string& name() const { return name_; }
  bool is_analog() const { return analog_pin_ != nullptr; }
  bool saw_x() const { return saw_x_; }
  bool has_value() const { return has_value_; }

  /// `bit` counts from a vector's least significant end.
  void take(const dump_change& change, unsigned bit);
  /// Follows a table's column by itself, once it is bound.
  void follow(const column_wave& column);
  /// Takes a level or a voltage as a user writes it. Throws input_error.
  void tie(const std::string& value);
  /// Binds the pin, starting at the value taken last. If the chip can pull this line low itself,
  /// the two meet on a wired-AND bus.
  void bind();

 private:
  void set_level(bool level);
  void play_edges();

  std::string name_;
  input<bool>* digital_pin_ = nullptr;
  input<double>* analog_pin_ = nullptr;
  bool level_ = false;
  double volts_ = 0;
  bool saw_x_ = false;
  bool has_value_ = false;
  std::optional<column_wave> column_;
  std::unique_ptr<sc_core::sc_signal<bool>> level_signal_;
  std::unique_ptr<sc_core::sc_signal<double>> volts_signal_;
  std::unique_ptr<open_drain_bus> bus_;
  sc_core::sc_signal<bool>* pull_ = nullptr;
};

}  // namespace afesim
