#pragma once

#include <stdexcept>

namespace afesim {

/// A file, option or value that cannot be used. what() gives the place, the cause and the remedy.
class input_error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace afesim
