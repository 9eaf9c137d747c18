#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <fmt/core.h>

#include "afesim/periodic_signal.hpp"

#include "testbenches/harness/capture_timing.hpp"
#include "testbenches/harness/picture_tap.hpp"
#include "testbenches/hdl/input_pins.hpp"

namespace afesim::rtl {

/// A trace has 32 bits in a signal, so "data" of 40 bits is "data_31_0" and "data_39_32".
inline std::string word_name(const std::string& name, unsigned width, unsigned low) {
  return width <= 32 ? name : fmt::format("{}_{}_{}", name, std::min(low + 32, width) - 1, low);
}

/// Stands for the user's design on a built-in board. Whatever simulates the design takes the words
/// that have changed for it, and gives back its outputs.
class harness : public sc_core::sc_module, public guest_logic {
 public:
  /// Reads its keys, which must outlive it.
  harness(const sc_core::sc_module_name& name, key_table& keys, std::vector<design_port> ports,
          const common_options& options);

  /// Call it once the board is built. Throws input_error.
  void finish_wiring();
  const wiring& wires() const { return wires_; }

  // For the simulator.
  const port_values& values() const { return values_; }
  /// A clock goes in before the other words of its time.
  bool is_clock(std::size_t word) const { return roles_[word].is_clock; }
  /// Fires as there come to be words to take.
  const sc_core::sc_event& inputs_changed() const { return inputs_changed_; }
  /// A clock, or another word, that has changed since this last named it.
  std::optional<std::size_t> next_change(bool of_clocks) {
    std::vector<std::size_t>& changed = of_clocks ? changed_clocks_ : changed_data_;
    if (changed.empty()) return {};
    const std::size_t word = changed.back();
    changed.pop_back();
    roles_[word].is_changed = false;
    return word;
  }
  void set_output(std::size_t word, const logic_word& bits) {
    if (values_[word].change(bits, timebase::now()) && roles_[word].has_effect) follow_output(word);
  }
  /// Gives the pins what set_output() has changed. Returns false if that is nothing.
  bool apply() { return pins_->apply(timebase::now()); }

  /// Reports X and Z on the pins. `now` may be `never`, at the end.
  void check_pins(ticks now) { pins_->report_unknown(now); }

  /// Returns the names of those that may move with every pixel.
  std::vector<std::string> add_signals(tracer& trace,
                                       const std::vector<std::string>& pixel_rate_pins);
  /// Adds who drives each pin, the margins, and any X on a pin.
  void describe(outcome& result) const;

 private:
  struct word_role {
    bool is_clock = false, is_changed = false, has_effect = false;
    bool clocks_picture = false, clocks_capture = false, carries_picture = false;
    bool marks_pixels = false;
    std::vector<std::size_t> drives = {};
  };
  /// The way from a net to the design.
  struct route {
    struct end {
      port_values::slice bits;
      unsigned net_low;
    };
    std::vector<end> ends = {};
    ticks delay = 0;
    bool is_bound = false;
  };
  struct delayed_word {
    ticks due;
    bool is_output;
    std::size_t index;  // of the net, or of the link
    logic_word bits;
  };

  void connect(const board_layout& board) override;
  bool drives(const std::string& pin) const override;
  void join_sda(open_drain_bus& bus, const std::vector<sc_core::sc_signal<bool>*>& pulls) override;
  bool has_picture() const override { return picture_.has_value(); }
  void send_picture_to(picture_judge& judge) override { judge_ = &judge; }
  bool holds() const override { return picture_ && picture_->holds(); }

  void end_of_elaboration() override;
  void take_over_pins();
  void make_own_signals();
  void take_net(std::size_t net, logic_word bits);
  void deliver(std::size_t net, const logic_word& bits);
  void write(const port_values::slice& bits, const logic_word& given);
  void follow_output(std::size_t word);
  void follow_clock(std::size_t word);
  void drive_pin(std::size_t link, const logic_word& level);
  void delay(const delayed_word& word);
  void pass_delayed();

  key_table& keys_;
  std::vector<design_port> ports_;
  common_options options_;
  ticks clock_delay_, data_delay_;
  double reset_s_;
  noise garbage_;

  wiring wires_;
  port_values values_{ports_};
  std::vector<word_role> roles_;
  std::vector<std::size_t> changed_clocks_, changed_data_;
  sc_core::sc_event inputs_changed_;

  std::vector<route> routes_;  // by net
  std::vector<std::unique_ptr<sc_core::sc_interface>> signals_;
  std::vector<hdl::port> driven_;  // by link
  std::vector<port_values::slice> drivers_;
  std::optional<hdl::input_pins> pins_;
  bool has_sda_ = false;
  ticks sda_fight_ = never;
  std::deque<periodic_signal> clocks_;
  std::deque<delayed_word> delayed_;  // in order of time
  sc_core::sc_event delay_over_;

  std::optional<picture_tap> picture_;
  std::optional<capture_timing> timing_;
  picture_judge* judge_ = nullptr;
};

}  // namespace afesim::rtl
