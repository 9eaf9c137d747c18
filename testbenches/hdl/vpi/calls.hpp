#pragma once

// What the VPI shells share.

#include <cmath>
#include <deque>
#include <string>
#include <utility>
#include <vector>

#include "afesim/hdl.h"

#include "testbenches/hdl/vpi/vpi.hpp"

namespace afesim::vpi {

inline std::int64_t ticks_per_ps() {
  static const std::int64_t count =
      std::llround(std::pow(10, -12 - vpi_get(property::time_precision, nullptr)));
  return count;
}

inline std::int64_t now_ticks() {
  time now;
  vpi_get_time(nullptr, &now);
  return static_cast<std::int64_t>(std::uint64_t{now.high} << 32 | now.low);
}

inline std::int64_t now_ps() {
  return now_ticks() / ticks_per_ps();
}

inline value value_of(handle source, int wanted_format) {
  value found{wanted_format};
  vpi_get_value(source, &found);
  return found;
}

inline std::string text_of(handle source) {
  return value_of(source, format::string).as.string;
}

/// X and Z count as 0.
inline int number_of(handle source) {
  const vector_word word = *value_of(source, format::vector).as.vector;
  return static_cast<int>(word.aval & ~word.bval);
}

inline void put(handle target, vector_word word) {
  value bits{format::vector};
  bits.as.vector = &word;
  vpi_put_value(target, &bits, nullptr, no_delay);
}

/// Calls a member of `target` after a delay, or as a phase of the present time comes.
template <auto Member, class Target>
void call_back(Target& target, int why, std::int64_t delay_ticks = 0) {
  const auto delay = static_cast<std::uint64_t>(delay_ticks);
  time when{simulation_time, static_cast<std::uint32_t>(delay >> 32),
            static_cast<std::uint32_t>(delay)};
  const auto routine = [](callback* fired) {
    return (static_cast<Target*>(fired->user_data)->*Member)(), 0;
  };
  callback request{why, routine, nullptr, &when, nullptr, 0, &target};
  vpi_register_cb(&request);
}

/// Calls listener.take(value) after each change of a net.
template <class Listener>
void watch(handle net, int wanted_format, Listener& listener) {
  const auto routine = [](callback* fired) {
    return static_cast<Listener*>(fired->user_data)->take(*fired->value), 0;
  };
  time none{no_time};
  value form{wanted_format};
  callback request{reason::value_change, routine, net, &none, &form, 0, &listener};
  vpi_register_cb(&request);
}

inline void call_at(int why, int (*routine)(callback*)) {
  callback request{why, routine, nullptr, nullptr, nullptr, 0, nullptr};
  vpi_register_cb(&request);
}

inline void add_task(const char* name, int (*on_call)(char*), int (*on_compile)(char*) = nullptr) {
  const system_call task{system_task, 0, name, on_call, on_compile, nullptr, nullptr};
  vpi_register_systf(&task);
}

/// One place in the Verilog text where a system task is called.
struct call_site {
  handle module;
  std::vector<handle> arguments;

  static call_site& present() {
    static std::deque<call_site> all;
    handle call = vpi_handle(relation::present_call, nullptr);
    if (void* known = vpi_get_userdata(call)) return *static_cast<call_site*>(known);
    call_site& site = all.emplace_back(call_site{vpi_handle(relation::scope, call), {}});
    while (vpi_get(property::type, site.module) != module_type)
      site.module = vpi_handle(relation::scope, site.module);
    handle each = vpi_iterate(relation::argument, call);
    while (handle argument = each == nullptr ? nullptr : vpi_scan(each))
      site.arguments.push_back(argument);
    vpi_put_userdata(call, &site);
    return site;
  }

  std::string path() const { return vpi_get_str(property::full_name, module); }
  std::string text(std::size_t index) const { return text_of(arguments.at(index)); }
};

/// Keeps something behind a C interface up with the simulator's time.
class shell {
 public:
  virtual ~shell() = default;

  /// Shows the first levels. The kernel starts once those have gone round.
  void begin() {
    copy_outputs();
    call_back<&shell::start>(*this, reason::read_write_synch);
  }

  /// After the inputs that change together, and before any non-blocking assignment that they cause.
  void step_soon() {
    if (!std::exchange(step_is_due_, true)) call_back<&shell::step>(*this, reason::after_delay);
  }

 protected:
  virtual void watch_inputs() = 0;
  virtual std::int64_t advance(std::int64_t time_ps) = 0;
  virtual void stop() = 0;
  virtual int next_change() = 0;
  /// Data follow their clock, as a non-blocking assignment does.
  virtual bool is_data(int output) const = 0;
  virtual void copy(int output) const = 0;

 private:
  void start() {
    watch_inputs();
    call_back<&shell::step>(*this, reason::read_write_synch);  // after every other shell's inputs
  }

  void step() {
    step_is_due_ = false;
    const std::int64_t now = now_ticks();
    const std::int64_t next_ps = advance(now / ticks_per_ps());
    if (next_ps == AFESIM_FAILED) return stop();
    copy_outputs();
    if (next_ps >= AFESIM_NEVER / ticks_per_ps()) return;
    const std::int64_t next = next_ps * ticks_per_ps();
    if (wakes_at_ > now && wakes_at_ <= next) return;
    wakes_at_ = next;
    call_back<&shell::step>(*this, reason::after_delay, next - now);
  }

  void copy_outputs() {
    const bool had_data = !late_data_.empty();
    for (int output = 0; (output = next_change()) >= 0;)
      is_data(output) ? late_data_.push_back(output) : copy(output);
    if (!had_data && !late_data_.empty())
      call_back<&shell::copy_data>(*this, reason::read_write_synch);
  }

  void copy_data() {
    for (const int output : late_data_) copy(output);
    late_data_.clear();
  }

  std::vector<int> late_data_;
  std::int64_t wakes_at_ = 0;
  bool step_is_due_ = true;  // the first one is
};

/// In design_shell.cpp.
void add_design_task();

}  // namespace afesim::vpi
