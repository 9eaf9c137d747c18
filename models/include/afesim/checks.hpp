#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace afesim {

/// A data-sheet rule that a chip's user broke, once or many times.
struct violation {
  std::string id;           ///< also the sc_report message type: "/afesim/tda8752/clp_width"
  double time_s = 0;        ///< of the first occurrence
  std::uint64_t count = 0;  ///< 0 while the chip waits for what may yet excuse it
  std::string message;      ///< of the first occurrence: instance, measured value and limit
};

/// What one chip does about a broken rule. By default it counts every occurrence, and issues an
/// SC_WARNING for the 1st, 10th, 100th and so on. Name a rule by its id or by the id's last part.
struct check_policy {
  std::vector<std::string> silence;  ///< neither reported nor counted
  std::vector<std::string> fatal;    ///< reported as SC_ERROR
};

}  // namespace afesim
