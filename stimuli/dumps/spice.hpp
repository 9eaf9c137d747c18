#pragma once

// What the two forms of SPICE 3's raw file have in common.

#include <optional>
#include <string>
#include <vector>

#include "stimuli/dumps/dump_formats.hpp"

namespace afesim::spice {

struct plot_header {
  std::string name, flags;
  std::size_t variable_count = 0;
  std::size_t point_count = 0;
  double offset_s = 0;
  bool is_ltspice = false;
  bool is_transient = false;
  std::vector<sample_table::column> variables;

  bool has_flag(std::string_view flag) const { return contains(flags, flag); }
};

/// Reads up to the values. Before that, it skips those of an analysis that was not read.
std::optional<plot_header> next_header(token_stream& text);
double number(const token_stream& text, std::string_view word);

/// Keeps one of a file's transient runs. A file may hold several analyses, and one may have steps.
class run_picker {
 public:
  explicit run_picker(std::optional<unsigned> step) : step_(step) {}

  /// False if it is no transient. Errors are reported at `place`.
  bool begin(const plot_header& plot, const token_stream& place);
  /// True if this point is kept, and so needs its values.
  bool take_time(double written_s);
  void take_value(std::size_t variable, double value);
  sample_table finish(const token_stream& place);

 private:
  void begin_run();

  std::optional<unsigned> step_;
  const plot_header* plot_ = nullptr;
  const token_stream* place_ = nullptr;
  std::string other_ = "nothing";
  unsigned runs_ = 0;
  std::optional<double> last_time_s_;
  sample_table table_;
};

}  // namespace afesim::spice
