#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "stimuli/scenario/key_table.hpp"

namespace afesim::regress {

inline constexpr std::size_t max_cases = 100'000;

struct swept_value {
  std::string key;
  std::string label;  ///< the value as the scenario has it
  std::string text;   ///< the value for --set, where a path is relative to the working folder

  std::string assignment() const { return key + "=" + text; }
};

/// Unlike a scenario's other errors, this one stops a whole regression.
class too_many_cases : public input_error {
 public:
  using input_error::input_error;
};

/// A scenario's [sweep]: every combination of its keys' values is a case.
class sweep {
 public:
  /// Takes the section out of `keys`. A key that --set gives is not swept. Throws input_error.
  explicit sweep(key_table& keys);

  /// 1 if nothing is swept.
  std::size_t size() const { return size_; }
  /// The keys are in alphabetical order, and the last one varies fastest.
  std::vector<swept_value> point(std::size_t index) const;

 private:
  std::vector<std::vector<swept_value>> axes_;
  std::size_t size_ = 1;
};

/// For a single run, which has one output folder: applies the sweep's only case to the keys. Throws
/// input_error if it has more.
void settle_sweep(key_table& keys, const std::string& scenario);

}  // namespace afesim::regress
