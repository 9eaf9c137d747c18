#pragma once

#include <functional>

#include <systemc>

#include "models/core/output_stage.hpp"

namespace afesim {

/// A value that a tracer can record, though it is no signal. Outside the window it costs nothing.
struct traced_word : sc_core::sc_object {
  traced_word() : sc_object(sc_core::sc_gen_unique_name("word")) {}

  void set(const logic_word& word) {
    bits = word;
    if (recorder) recorder();
  }

  logic_word bits;
  std::function<void()> recorder;  ///< the tracer's
};

}  // namespace afesim
