#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "testbenches/simulators/build_cache.hpp"
#include "testbenches/simulators/workshop.hpp"

namespace afesim::rtl {

/// The module around the design, which afesim writes.
inline constexpr const char* wrapper_name = "afesim_top";

/// How one simulator is asked about a design, compiles it, and runs it.
class simulator {
 public:
  virtual ~simulator() = default;

  /// Its first program, and Debian's package.
  virtual const char* program() const = 0;
  virtual const char* version_option() const { return "--version"; }

  /// Throws compile_error, as does compile().
  virtual design_interface inspect(const design& sources, workshop& shop) const = 0;
  virtual std::string wrapper(const design& sources, const design_interface& found,
                              const std::set<std::size_t>& pulled_up) const = 0;

  struct job {
    const design& sources;
    const design_interface& found;
    const std::string& wrapper;
    workshop& shop;
    const build_cache& cache;
    const std::string& version;
  };
  /// Returns the one file that command() needs.
  virtual std::filesystem::path compile(const job& given) const = 0;

  /// `libraries` is the folder of libafesim_hdl.so.
  virtual std::vector<std::string> command(const design& sources,
                                           const std::filesystem::path& built,
                                           const std::filesystem::path& libraries) const = 0;

  /// True for a line of its output that tells of $error, $fatal or a failed assertion.
  virtual bool is_error(const std::string& line, const std::string& next_line) const = 0;
};

const simulator& verilator();
const simulator& icarus();
const simulator& ghdl();

inline const simulator& simulator_named(const std::string& name) {
  return name == "ghdl" ? ghdl() : (name == "icarus" ? icarus() : verilator());
}

/// A file of simulators/templates.
const std::string& simulator_template(const std::string& name);

}  // namespace afesim::rtl
