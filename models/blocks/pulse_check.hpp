#pragma once

#include <functional>
#include <optional>

#include "afesim/pins.hpp"

#include "models/blocks/checker.hpp"

namespace afesim {

/// Watches a clock or pulse input for its widths and its rate.
class pulse_check : public component {
 public:
  struct limits {
    std::optional<limit> high;
    std::optional<limit> low;
    std::optional<limit> rate;
  };

  input<bool> in{"in"};

  /// The limits hold only while `applies` says so.
  pulse_check(const sc_core::sc_module_name& name, checker& checks, const limits& allowed,
              std::function<bool()> applies);

 private:
  void measure();
  void end_of_simulation() override;

  checker& checks_;
  limits allowed_;
  std::function<bool()> applies_;
  ticks rose_ = never;
  ticks fell_ = never;
};

}  // namespace afesim
