#pragma once

// Readers for the scenario keys that do not depend on the part.

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "afesim/picture.hpp"

#include "models/core/parameter.hpp"
#include "stimuli/scenario/key_table.hpp"
#include "testbenches/boards/outcome.hpp"
#include "testbenches/boards/parts.hpp"

namespace afesim {

/// The check for an X or a Z on an input. It is an HDL bridge's, and no chip knows it.
inline constexpr const char* unknown_input_id = "/afesim/hdl/unknown_input";

check_policy without_unknown_input(check_policy checks);

/// chip.part.
const part& part_in(key_table& keys);

/// [chip] and [checks].
common_options read_common_options(key_table& keys, const part& chosen);

/// Sets each parameter whose key in [chip] is given.
void read_parameter_keys(key_table& keys, const parameter_table& table);

/// A chip's `parameters`. `given` holds the defaults.
template <class Parameters>
Parameters read_parameters(key_table& keys, const common_options& options, Parameters given = {}) {
  given.timing = options.timing;
  given.start = options.start;
  given.checks = without_unknown_input(options.checks);
  given.corner = options.corner;
  given.seed = options.seed;
  read_parameter_keys(keys, parameters_of(given));
  return given;
}

/// A family's make_chip(), where its parts need no parameter to tell them apart.
template <class Chip, class Parameters, class Settings>
std::unique_ptr<loose_chip> make_loose(key_table& keys, const common_options& options) {
  const auto given = read_parameters<Parameters>(keys, options);
  keys.reject_unknown();
  return std::make_unique<loose<Chip, Parameters, Settings>>(given);
}

/// [expect]; `with_picture` adds the keys about a captured picture.
expectations read_expectations(key_table& keys, const part& chosen, bool with_picture);

/// Whether this key, with this value, gives the path of an input.
bool names_a_file(const std::string& key, const std::string& value);
/// The files that the scenario reads, apart from its own.
std::vector<std::filesystem::path> input_files(key_table& keys);

struct trace_options {
  bool enabled = true;
  bool is_fst = false;
  std::vector<std::string> signals;
  std::optional<double> from_s;
  std::optional<double> to_s;
};
trace_options read_trace_options(key_table& keys);
run_level read_run_level(key_table& keys);

/// The keys of a run with a picture, apart from those of its part's source and board.
struct run_request {
  common_options options;
  expectations expected;
  trace_options tracing;
  double time_limit_s = 0;
};
run_request read_run_request(key_table& keys, const part& chosen);

/// source.image, source.pattern and source.fit.
class picture_choice {
 public:
  struct fitted {
    picture image;
    std::string description;  ///< says how it was made to fit
  };

  picture_choice(key_table& keys, std::uint64_t seed);
  /// An RGB picture of exactly this size.
  fitted make(unsigned width, unsigned height, unsigned top_code = 255) const;

 private:
  enum class fit { automatic, scale, centre };

  const key_table& keys_;
  std::uint64_t seed_;
  std::optional<std::filesystem::path> file_;
  std::string pattern_;
  fit fit_;
};

}  // namespace afesim
