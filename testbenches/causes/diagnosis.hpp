#pragma once

#include <optional>
#include <vector>

#include "afesim/scoreboard.hpp"

#include "testbenches/causes/inquiry.hpp"
#include "testbenches/measure/picture_judge.hpp"

namespace afesim {

/// Looks for causes as each frame ends, while the evidence is fresh, until it has found one for
/// an error of that size.
class diagnosis {
 public:
  error_bounds bounds;

  /// For a frame that only a scoreboard saw. `is_ours` if a built-in board captured it.
  void take(const examiner& examine, const scoreboard& frame, bool is_ours);
  void take(const picture_judge::judged_frame& frame);
  /// For video that has no reference.
  void take_pins(const examiner& examine);

  const std::vector<finding>& findings() const { return findings_; }
  std::vector<cause> causes() const { return {findings_.begin(), findings_.end()}; }

 private:
  bool is_explained(unsigned error_lsb) const {
    return !findings_.empty() && findings_[0].id != "unexplained" &&
           error_lsb <= 2 * explained_lsb_;
  }
  void keep(std::vector<finding> found, unsigned error_lsb);

  std::vector<finding> findings_;
  unsigned explained_lsb_ = 0;  // of the frame that they were found in
  unsigned most_lsb_ = 0;       // that a scoreboard has shown
};

/// What the pins alone show.
std::vector<finding> diagnose_pins(const examiner& examine);
/// For the library's find_causes().
std::vector<cause> causes_of(const examiner& examine, const scoreboard* frame = nullptr,
                             unsigned tolerance_lsb = 1);
/// Throws input_error unless a scoreboard's picture has this shape.
void require_shape(const picture& image, unsigned width, unsigned height, unsigned planes);

}  // namespace afesim
