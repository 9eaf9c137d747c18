#include "testbenches/waves/gtkwave_save.hpp"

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

std::string gtkwave_save(const std::vector<dump_signal>& signals, const std::string& dump_name) {
  // An impossible zoom makes GTKWave show the whole dump.
  std::string text = fmt::format("[dumpfile] \"{}\"\n[timestart] 0\n*-63 -1\n", dump_name);
  const auto add = [&](unsigned flags, const std::string& rows) {
    text += fmt::format("@{:x}\n{}\n", flags, rows);
  };
  std::string last_scope;
  for (const dump_signal& signal : signals) {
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
