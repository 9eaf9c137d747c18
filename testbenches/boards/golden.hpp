#pragma once

#include <filesystem>
#include <optional>

#include "afesim/picture.hpp"

namespace afesim {

struct outcome;

/// An earlier capture.png, which a run must give again.
struct golden_picture {
  std::filesystem::path file;
  std::optional<picture> image;  ///< none if the run is to make the file
  unsigned tolerance_lsb = 0;

  /// Holds the capture against it, and adds what it finds to the outcome.
  void judge(outcome& result) const;

  /// Writes the file if that is wanted, and the run has passed. Throws input_error.
  void make(outcome& result) const;
};

}  // namespace afesim
