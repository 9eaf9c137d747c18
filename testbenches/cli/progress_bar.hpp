#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace afesim::cli {

/// "42 s", "3 min 05 s" or "2 h 10 min".
std::string duration_text(double seconds);

/// A progress line on standard error, if that is a terminal. It appears after half a second.
class progress_bar {
 public:
  progress_bar();
  progress_bar(const progress_bar&) = delete;
  progress_bar& operator=(const progress_bar&) = delete;
  ~progress_bar() { clear(); }

  /// Whether it is time to show() again.
  bool is_due() const { return on_terminal_ && clock::now() >= next_redraw_; }
  /// Draws the bar and the time left; without a `fraction`, the elapsed time. `text` follows.
  void show(std::optional<double> fraction, const std::string& text);
  /// Erases the line, so that other output can be printed.
  void clear();

 private:
  using clock = std::chrono::steady_clock;

  bool on_terminal_;
  bool is_shown_ = false;
  clock::time_point start_ = clock::now();
  clock::time_point next_redraw_;
};

}  // namespace afesim::cli
