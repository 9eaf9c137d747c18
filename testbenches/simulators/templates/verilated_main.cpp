// The program around a Verilated design. afesim's kernel owns the time, and calls it.
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <dlfcn.h>
#include <string>
#include <vector>

#include "Vtop.h"
#include "verilated.h"
#include "verilated_syms.h"

namespace {

// As in design_interface.h.
struct afesim_net {
  const char* name;
  void* address;
  int width;
};
using host_function = int(const afesim_net*, int, std::int64_t (*)(std::int64_t), void (*)());

VerilatedContext* context = nullptr;
Vtop* model = nullptr;
std::uint64_t ticks_per_ps = 1;

std::int64_t evaluate(std::int64_t time_ps) {
  const std::uint64_t now = static_cast<std::uint64_t>(time_ps) * ticks_per_ps;
  while (model->eventsPending() && model->nextTimeSlot() < now && !context->gotFinish()) {
    context->time(model->nextTimeSlot());
    model->eval();
  }
  context->time(now);
  model->eval();
  if (context->gotFinish()) return -1;
  if (!model->eventsPending()) return INT64_MAX;
  return static_cast<std::int64_t>((model->nextTimeSlot() + ticks_per_ps - 1) / ticks_per_ps);
}

/// There are none without --public-flat-rw.
void add_inner_signals(std::vector<afesim_net>& nets) {
  static std::deque<std::string> names;
  const std::string top = "afesim_top.dut";
  for (const auto& scope : *context->scopeNameMap()) {
    const std::string path = scope.first;
    const std::size_t start = path.find(top);
    if (start == std::string::npos || scope.second->varsp() == nullptr) continue;
    for (const auto& named : *scope.second->varsp()) {
      const VerilatedVar& each = named.second;
      if (each.isParam() || each.udims() != 0 || each.dims() > 1 || each.vltype() > VLVT_WDATA)
        continue;
      names.push_back((path.substr(start + top.size()) + "." + named.first).substr(1));
      nets.push_back({names.back().c_str(), each.datap(), each.packed().elements()});
    }
  }
}

}  // namespace

/// Verilator's own would abort, and leave no report.
void vl_fatal(const char* file, int line, const char* /*scope*/, const char* message) {
  std::printf("%%Error: %s:%d: %s\n", file, line, message);
  std::exit(1);
}

int main(int argc, char** argv) {
  void* library = argc == 2 ? dlopen(argv[1], RTLD_LAZY | RTLD_GLOBAL) : nullptr;
  if (library == nullptr) {
    std::puts(argc == 2 ? dlerror() : "afesim runs this program");
    return 2;
  }
  context = new VerilatedContext;
  context->commandArgs(1, argv);
  context->fatalOnError(false);
  model = new Vtop(context);
  for (int power = context->timeprecision(); power < -12; ++power) ticks_per_ps *= 10;
  std::vector<afesim_net> nets{
#include "words.inc"
  };
  add_inner_signals(nets);
  return reinterpret_cast<host_function*>(dlsym(library, "afesim_design_host"))(
      nets.data(), static_cast<int>(nets.size()), evaluate, [] { model->final(); });
}
