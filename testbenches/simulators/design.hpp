#pragma once

// The user's RTL, as a scenario names it and as its simulator finds it.

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "stimuli/scenario/key_table.hpp"

namespace afesim::rtl {

using named_texts = std::vector<std::pair<std::string, std::string>>;

struct design {
  std::vector<std::filesystem::path> files;
  std::vector<std::filesystem::path> includes;   ///< folders to search, for modules too
  std::vector<std::filesystem::path> lists;      ///< that named some of those
  std::vector<std::filesystem::path> libraries;  ///< those of the files that hold no top
  std::string top, simulator;
  named_texts parameters, defines;
  std::vector<std::string> arguments;  ///< the user's own, for the compiler
  bool shows_inner_signals = false;
  double stall_limit_s = 0;

  bool is_vhdl() const { return simulator == "ghdl"; }
};

/// Reads those keys of [rtl] that decide what is compiled. `home` is the scenario's folder.
design read_design(key_table& keys, const std::filesystem::path& home);

/// Adds what a list of files names: files, +incdir+, +define+, -y, -v and further lists.
void read_file_list(const std::filesystem::path& list, design& to);

/// A whole number in decimal, 0x or 0b; or true, false, high or low.
std::optional<std::uint64_t> constant_in(const std::string& written);

/// The modules or entities that the files declare.
struct design_units {
  std::vector<std::string> all;
  std::vector<std::string> tops;  ///< that no other one mentions
};
design_units scan_units(const design& sources);

struct design_port {
  enum class way { in, out, inout };
  /// Verilog's are all `logic`, or `other`. VHDL's integer fits any width.
  enum class type { logic, bit, boolean, integer, other };

  std::string name;
  way direction = way::in;
  type kind = type::logic;
  int left = 0, right = 0;
  bool is_vector = false;
  int first = 0, last = 0;  ///< an integer's range

  unsigned width() const {
    return kind == type::other ? 0 : static_cast<unsigned>(std::abs(left - right)) + 1;
  }
};

struct design_interface {
  std::vector<design_port> ports;
  named_texts parameters;          ///< in VHDL, with the literal of one that is set
  std::vector<std::string> reads;  ///< every file, by the name that the simulator has for it
  bool is_verilog_2005 = false;    ///< it uses SystemVerilog's keywords as names
};

/// Up to 32 bits of a port, which cross to or from the simulator together.
struct port_word {
  std::size_t port;
  unsigned low, width;
  bool goes_in;
};

/// An inout of one bit has two: its level, and then whether the board pulls it low.
inline std::vector<port_word> words_of(const std::vector<design_port>& ports) {
  std::vector<port_word> words;
  for (std::size_t i = 0; i < ports.size(); ++i) {
    const unsigned width = ports[i].width();
    for (unsigned low = 0; low < width; low += 32)
      words.push_back(
          {i, low, std::min(width - low, 32U), ports[i].direction == design_port::way::in});
    if (ports[i].direction == design_port::way::inout && width == 1)
      words.push_back({i, 0, 1, true});
  }
  return words;
}

}  // namespace afesim::rtl
