#pragma once

#include <filesystem>

#include "afesim/picture.hpp"

namespace afesim {

struct outcome;

/// An earlier capture.png, which a run must give again.
struct golden_picture {
  std::filesystem::path file;
  picture image;
  unsigned tolerance_lsb = 0;

  /// Holds the capture against it, and adds what it finds to the outcome.
  void judge(outcome& result) const;
};

}  // namespace afesim
