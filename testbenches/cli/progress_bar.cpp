#include "testbenches/cli/progress_bar.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <sys/ioctl.h>
#include <unistd.h>
#include <utility>

#include <fmt/core.h>

namespace afesim::cli {

namespace {

constexpr std::chrono::milliseconds initial_delay{500};
constexpr std::chrono::milliseconds redraw_interval{100};
constexpr std::size_t bar_columns = 20;
constexpr const char* erase_rest_of_line = "\x1b[K";

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

std::string duration_text(double seconds) {
  const long whole = std::lround(std::ceil(std::min(seconds, 1e9)));
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

progress_bar::progress_bar()
    : on_terminal_(isatty(STDERR_FILENO) != 0), next_redraw_(start_ + initial_delay) {}

void progress_bar::show(std::optional<double> fraction, const std::string& text) {
  const double elapsed_s = std::chrono::duration<double>(clock::now() - start_).count();
  std::string line = duration_text(elapsed_s) + " so far";
  if (fraction) {
    const double done = std::clamp(*fraction, 0.0, 1.0);
    line = fmt::format("[{:<{}}] {:3.0f}%  {}",
                       std::string(static_cast<std::size_t>(done * bar_columns), '#'), bar_columns,
                       std::floor(done * 100),
                       done > 0 ? duration_text(elapsed_s * (1 - done) / done) + " left" : line);
  }
  // A carriage return cannot redraw a line that has wrapped.
  line = (line + "  " + text).substr(0, terminal_columns() - 1);
  std::fprintf(stderr, "\r%s%s", line.c_str(), erase_rest_of_line);
  is_shown_ = true;
  next_redraw_ = clock::now() + redraw_interval;
}

void progress_bar::clear() {
  if (std::exchange(is_shown_, false)) std::fprintf(stderr, "\r%s", erase_rest_of_line);
}

}  // namespace afesim::cli
