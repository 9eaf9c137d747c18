#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "testbenches/harness/design_interface.h"
#include "testbenches/harness/design_run.hpp"

namespace afesim::hdl {

/// Calls a Verilated design from a process of the kernel, which is much quicker than to step the
/// kernel from outside.
class verilated_design {
 public:
  verilated_design(rtl::design_run& run, const std::vector<afesim_net>& nets,
                   std::int64_t (*evaluate)(std::int64_t))
      : logic_(run.logic()), evaluate_(evaluate) {
    for (const afesim_net& each : nets) {
      const auto width = static_cast<unsigned>(each.width);
      if (each.name == nullptr) {
        if (!logic_.values()[words_.size()].place.goes_in) outputs_.push_back(words_.size());
        words_.push_back({each.address, width});
        continue;
      }
      auto* address = static_cast<std::uint32_t*>(each.address);
      for (traced_word* word : run.add_inner_signal(each.name, width))
        probes_.push_back({{address++, width}, word});
    }
    method(
        "design", {logic_.inputs_changed(), wake_}, [this] { step(); }, first_run::at_start);
  }

  bool has_finished() const { return has_finished_; }

  /// Gives the pins their first levels. Call it before the kernel starts.
  void settle() {
    copy_inputs(true);
    copy_inputs(false);
    evaluate();
    logic_.apply();
  }

 private:
  struct variable {
    void* address;
    unsigned width;

    std::uint32_t read() const {
      if (width <= 8) return *static_cast<const std::uint8_t*>(address);
      return width <= 16 ? *static_cast<const std::uint16_t*>(address)
                         : *static_cast<const std::uint32_t*>(address);
    }

    void write(std::uint32_t bits) const {
      if (width <= 8) {
        *static_cast<std::uint8_t*>(address) = static_cast<std::uint8_t>(bits);
      } else if (width <= 16) {
        *static_cast<std::uint16_t*>(address) = static_cast<std::uint16_t>(bits);
      } else {
        *static_cast<std::uint32_t*>(address) = bits;
      }
    }
  };

  void step() {
    if (has_finished_) return sc_core::sc_stop();
    if (copy_inputs(true) || due_ <= timebase::now()) evaluate();
    while (!has_finished_ && copy_inputs(false)) evaluate();
    logic_.apply();
    has_finished_ ? sc_core::sc_stop() : timebase::notify_at(wake_, due_);
  }

  bool copy_inputs(bool clocks) {
    bool has_any = false;
    for (; const auto word = logic_.next_change(clocks); has_any = true)
      words_[*word].write(logic_.values()[*word].bits.value);
    return has_any;
  }

  void evaluate() {
    const std::int64_t due = evaluate_(static_cast<std::int64_t>(timebase::now()));
    has_finished_ |= due == AFESIM_FAILED;
    due_ = due == AFESIM_FAILED || due == AFESIM_NEVER ? never : static_cast<ticks>(due);
    for (const std::size_t word : outputs_) logic_.set_output(word, {words_[word].read()});
    for (const auto& [inside, word] : probes_) {
      if (inside.read() != word->bits.value) word->set({inside.read()});
    }
  }

  rtl::harness& logic_;
  std::int64_t (*evaluate_)(std::int64_t);
  std::vector<variable> words_;
  std::vector<std::size_t> outputs_;
  std::vector<std::pair<variable, traced_word*>> probes_;
  ticks due_ = never;
  bool has_finished_ = false;
  sc_core::sc_event wake_;
};

}  // namespace afesim::hdl
