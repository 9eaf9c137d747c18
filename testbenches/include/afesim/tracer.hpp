#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include <systemc>

namespace afesim {

/// Records signals in a VCD file. Add them during elaboration, and close() it after the run.
///
/// A signal's name is its dotted path in the file. A pattern is a name, or its last parts, in any
/// letter case, and may hold `*`.
class tracer : public sc_core::sc_module {
 public:
  /// The file is created when elaboration ends. With an empty path, nothing is recorded.
  tracer(const sc_core::sc_module_name& name, const std::filesystem::path& file);
  ~tracer() override;

  /// A signal or a port of bool, sc_logic, sc_lv<8>, sc_lv<10>, uint32_t or double. `width` is for
  /// uint32_t.
  void add(sc_core::sc_object& signal, const std::string& path, unsigned width = 32);
  /// A chip's pins, in upper case, with its probes in scopes below.
  void add_chip(sc_core::sc_module& chip, const std::string& scope = "chip");
  /// The ports of any module, such as a Verilated one, that carry bool, uint32_t or double.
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
