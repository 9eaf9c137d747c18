#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace afesim::cli {

/// "42 s", "3 min 05 s" or "2 h 10 min".
std::string duration_text(double seconds);

/// One line on standard error, if that is a terminal. Work that ends soon never shows it.
class progress_bar {
 public:
  progress_bar();
  progress_bar(const progress_bar&) = delete;
  progress_bar& operator=(const progress_bar&) = delete;
  ~progress_bar() { clear(); }

  /// Whether it is time to show() again.
  bool is_due() const { return on_terminal_ && clock::now() >= next_; }
  /// Without the fraction that is done, there is only the text and the time so far.
  void show(std::optional<double> fraction, const std::string& text);
  /// Makes way for other output, until the next show().
  void clear();

 private:
  using clock = std::chrono::steady_clock;

  bool on_terminal_;
  bool is_shown_ = false;
  clock::time_point start_ = clock::now();
  clock::time_point next_;
};

}  // namespace afesim::cli
