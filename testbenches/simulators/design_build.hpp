#pragma once

#include <set>
#include <string>
#include <vector>

#include "testbenches/simulators/simulator.hpp"

namespace afesim::rtl {

/// Takes a design through its simulator, and through the cache. Its functions throw input_error.
class design_build {
 public:
  /// Finds the design's ports. `keys` give a message its place.
  design_build(design sources, const key_table& keys);

  const design& sources() const { return sources_; }
  const std::vector<design_port>& ports() const { return found_.ports; }
  const named_texts& links() const { return shop_.links(); }
  /// Such as "Verilator 5.006".
  std::string simulator_title() const;

  /// Compiles it unless the cache has it, and returns the command that runs it.
  std::vector<std::string> command(const std::set<std::size_t>& pulled_up);

 private:
  design_interface inspect(const key_table& keys);
  void check_parameters(const design_interface& found, const key_table& keys) const;
  std::string digest_with(const std::vector<std::string>& reads) const;
  void require_unchanged(const std::string& digest) const;

  design sources_;
  const simulator& tool_;
  workshop shop_;
  build_cache cache_;
  std::string version_;
  design_interface found_;
  std::string digest_;  // of all that `found_` came from
};

}  // namespace afesim::rtl
