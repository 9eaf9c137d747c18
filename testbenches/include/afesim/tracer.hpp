#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include <systemc>

namespace afesim {

/// Records signals in a VCD file, or in an FST if its name ends in .fst. Add them before
/// sc_start(), and call close() after the run. Once elaboration has ended, add(), add_chip(),
/// add_ports() and keep_only() throw input_error.
///
/// A signal's name is its dotted path in the file. A pattern matches a whole name or its last
/// components, ignores case, and may contain the wildcard `*`.
class tracer : public sc_core::sc_module {
 public:
  /// The file is created when elaboration ends. With an empty path, nothing is recorded.
  tracer(const sc_core::sc_module_name& name, const std::filesystem::path& file);
  /// Closes the file. A write error is then only a warning, `/afesim/tracer`.
  ~tracer() override;

  /// Adds a signal or a port of `bool`, `sc_logic`, `sc_lv<8>`, `sc_lv<10>`, `uint32_t` or
  /// `double`, under the name `path`. `width` is the number of bits shown of a `uint32_t`.
  void add(sc_core::sc_object& signal, const std::string& path, unsigned width = 32);
  /// Adds a chip's pins, bound or not, named in upper case, and its probes in scopes below `scope`.
  void add_chip(sc_core::sc_module& chip, const std::string& scope = "chip");
  /// Adds the `bool`, `uint32_t` and `double` ports of any module, such as a Verilated one.
  void add_ports(sc_core::sc_module& module, const std::string& scope);

  /// Drops the signals that match none of the patterns. Throws input_error if one matches nothing.
  void keep_only(const std::vector<std::string>& patterns);
  /// Records the matching signals only between two times, either of which may be infinite. It can
  /// be called again while the simulation runs. Outside its window a digital signal is X.
  void set_window(const std::vector<std::string>& patterns, double from_s, double to_s);

  /// Finishes the file. Throws input_error if any of it could not be written.
  void close();

 private:
  friend struct tracer_contents;
  void end_of_elaboration() override;

  struct state;
  std::unique_ptr<state> state_;
};

}  // namespace afesim
