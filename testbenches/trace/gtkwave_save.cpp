#include "testbenches/trace/gtkwave_save.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace afesim {

namespace {

// GTKWave's trace flags.
constexpr unsigned hex = 0x2;
constexpr unsigned binary = 0x8;
constexpr unsigned right_justified = 0x20;
constexpr unsigned comment = 0x200;
constexpr unsigned analog_steps = 0x8000;
constexpr unsigned extends_height = 0x20000;
constexpr unsigned real = 0x40000;

}  // namespace

std::string gtkwave_save(const dump_reader& dump, const std::string& dump_name, double from_s,
                         double to_s) {
  // At zoom -n, 200 pixels are 2^n time units, and this window has about 850 for the waves.
  const double zoom = -std::log2(std::max((to_s - from_s) / dump.unit_s() * 200 / 850, 1.0));
  // GTKWave finds the dump by its path relative to [savefile], so the folder can be moved.
  std::string text = fmt::format(
      "[dumpfile] \"./{}\"\n[savefile] \"./view.gtkw\"\n[timestart] {:.0f}\n[size] 1300 "
      "800\n*{:.3f} -1\n",
      dump_name, from_s / dump.unit_s(), zoom);
  const auto add = [&](unsigned flags, const std::string& rows) {
    text += fmt::format("@{:x}\n{}\n", flags, rows);
  };
  std::string last_scope;
  for (const dump_signal& signal : dump.signals()) {
    const std::string scope = signal.path.substr(0, signal.path.rfind('.'));
    if (scope != last_scope) add(comment, "-" + scope);
    last_scope = scope;
    if (signal.is_real) {
      add(real | analog_steps | right_justified, signal.path);
      add(extends_height, "-\n-");
    } else if (signal.width > 1) {
      add(hex | right_justified, fmt::format("{}[{}:0]", signal.path, signal.width - 1));
    } else {
      add(binary | right_justified, signal.path);
    }
  }
  return text;
}

}  // namespace afesim
