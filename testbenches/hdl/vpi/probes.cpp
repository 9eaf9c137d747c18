// A VPI module for Icarus Verilog and GHDL alike, which gives the trace a design's inner signals.

#include "testbenches/harness/design_interface.h"
#include "testbenches/hdl/vpi/calls.hpp"

namespace afesim::vpi {
namespace {

struct probe {
  int number;
  handle net;

  // GHDL gives a callback no value.
  void take(const value& /*given*/) const {
    afesim_design_set_probe(number, now_ps(), value_of(net, format::binary_text).as.string);
  }
};

template <class Visit>
void for_each_in(handle scope, int kind, Visit visit) {
  handle all = vpi_iterate(kind, scope);
  for (handle each = nullptr; all != nullptr && (each = vpi_scan(all)) != nullptr;) {
    if (const char* name = vpi_get_str(property::name, each)) visit(each, std::string(name));
  }
}

void add_probes(handle scope, const std::string& path) {
  static std::deque<probe> probes;
  for (const int kind : {relation::net, relation::reg, relation::variables}) {
    for_each_in(scope, kind, [&](handle net, const std::string& name) {
      const int type = vpi_get(property::type, net), width = vpi_get(property::size, net);
      if (type == real_type || type == array_type || width <= 0) return;
      const int number = afesim_design_add_probe((path + name).c_str(), width);
      if (number < 0) return;
      probe& added = probes.emplace_back(probe{number, net});
      added.take({});
      watch(net, format::binary_text, added);
    });
  }
  for_each_in(scope, relation::inner_scope,
              [&](handle inner, const std::string& name) { add_probes(inner, path + name + "."); });
}

void register_probes() {
  call_at(reason::start_of_simulation, [](callback*) {
    if (handle design = vpi_handle_by_name("afesim_top.dut", nullptr)) add_probes(design, "");
    return 0;
  });
}

}  // namespace
}  // namespace afesim::vpi

extern "C" {
void (*vlog_startup_routines[])() = {afesim::vpi::register_probes, nullptr};
}
