// $afesim_design(w0, w1, ...): the words of a design that `afesim run` has wrapped.

#include <optional>

#include "testbenches/harness/design_interface.h"
#include "testbenches/hdl/vpi/calls.hpp"

namespace afesim::vpi {
namespace {

class design : public shell {
 public:
  explicit design(const std::vector<handle>& nets) {
    for (handle net : nets) words_.push_back({this, static_cast<int>(words_.size()), net});
  }

 private:
  struct word {
    design* owner;
    int index;
    handle net;

    void take(const value& level) const {
      const auto [a, b] = *level.as.vector;
      afesim_design_set(index, static_cast<int>(a & ~b), static_cast<int>(a & b),
                        static_cast<int>(~a & b));
      owner->step_soon();
    }
  };

  void watch_inputs() override {
    for (word& each : words_) {
      if (afesim_design_is_input(each.index) != 0) continue;
      each.take(value_of(each.net, format::vector));
      watch(each.net, format::vector, each);
    }
  }

  std::int64_t advance(std::int64_t time_ps) override { return afesim_design_advance(time_ps); }
  void stop() override { vpi_control(finish, 0); }
  int next_change() override { return afesim_design_next_change(); }
  bool is_data(int output) const override { return afesim_design_is_clock(output) == 0; }

  void copy(int output) const override {
    const auto plane = [output](int which) {
      return static_cast<std::uint32_t>(afesim_design_plane(output, which));
    };
    const std::uint32_t unknown = plane(1);
    put(words_[static_cast<std::size_t>(output)].net, {plane(0) | unknown, plane(2) | unknown});
  }

  std::deque<word> words_;
};

std::optional<design> only_design;

int add_design(char* /*user_data*/) {
  only_design.emplace(call_site::present().arguments);
  call_at(reason::end_of_simulation, [](callback*) { return afesim_design_finish(), 0; });
  return 0;
}

}  // namespace

void add_design_task() {
  add_task(
      "$afesim_design", [](char*) { return only_design->begin(), 0; }, add_design);
}

}  // namespace afesim::vpi
