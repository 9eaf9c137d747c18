#pragma once

#include <deque>
#include <memory>
#include <string>
#include <vector>

#include <systemc>

#include "testbenches/boards/bus_programmer.hpp"
#include "testbenches/boards/scenario_keys.hpp"
#include "testbenches/boards/scenario_source.hpp"
#include "testbenches/hdl/input_pins.hpp"
#include "testbenches/hdl/output_pins.hpp"
#include "testbenches/hdl/parameters.hpp"

namespace afesim::hdl {

/// What stands behind one instance of a chip's HDL module.
class chip_instance : public sc_core::sc_module {
 public:
  struct parameters {
    std::string path;  ///< in the HDL's hierarchy
    std::string part, scenario, set;
  };

  /// Throws input_error.
  chip_instance(const sc_core::sc_module_name& name, parameters given);

  const parameters& given() const { return given_; }
  const key_table& keys() const { return keys_; }
  const part& chosen() const { return chosen_; }
  /// Null without a scenario.
  scenario_source* source() const { return source_.get(); }
  const loose_chip& chip() const { return chip_; }
  const std::vector<port>& ports() const { return ports_; }
  input_pins& inputs() { return inputs_; }
  output_pins& outputs() { return outputs_; }

  /// It lands in the next apply(). Throws input_error.
  void write_register(const std::string& name, int value);

  /// Gives the kernel what the simulator has set. Returns false if there was nothing.
  bool apply(ticks now);
  void count_violations();

 private:
  struct register_write {
    std::size_t address;
    unsigned value;
  };

  void before_end_of_elaboration() override { outputs_.bind(); }
  loose_chip& make_chip();
  void send_writes();

  parameters given_;
  key_table keys_;
  const part& chosen_;
  common_options options_ = read_common_options(keys_, chosen_);
  std::unique_ptr<scenario_source> source_;
  std::unique_ptr<loose_chip> bare_chip_;
  loose_chip& chip_ = make_chip();
  std::vector<port> ports_ = ports_of(chosen_, chip_);
  input_pins inputs_{ports_, options_.checks, chip_.module().name()};
  output_pins outputs_{ports_, options_.seed};

  bus_programmer programmer_{"programmer"};
  std::deque<register_write> writes_;
  sc_core::sc_event write_wanted_;
  std::uint64_t violation_count_ = 0;
};

}  // namespace afesim::hdl
