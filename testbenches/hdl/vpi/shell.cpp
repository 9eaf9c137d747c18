// The system tasks of the modules for Icarus Verilog. A chip's pins are served here, by their
// names, which is several times quicker than in interpreted Verilog.

#include <cmath>
#include <deque>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "afesim/hdl.h"

#include "testbenches/hdl/vpi/undriven_reals.hpp"
#include "testbenches/hdl/vpi/vpi.hpp"

namespace afesim::vpi {

namespace {

std::int64_t ticks_per_ps() {
  static const std::int64_t count =
      std::llround(std::pow(10, -12 - vpi_get(property::time_precision, nullptr)));
  return count;
}

std::int64_t now_ticks() {
  time now;
  vpi_get_time(nullptr, &now);
  return static_cast<std::int64_t>(std::uint64_t{now.high} << 32 | now.low);
}

std::int64_t now_ps() {
  return now_ticks() / ticks_per_ps();
}

value value_of(handle source, int wanted_format) {
  value found{wanted_format};
  vpi_get_value(source, &found);
  return found;
}

std::string text_of(handle source) {
  return value_of(source, format::string).as.string;
}

/// X and Z count as 0.
int number_of(handle source) {
  const vector_word word = *value_of(source, format::vector).as.vector;
  return static_cast<int>(word.aval & ~word.bval);
}

void put(handle target, vector_word word) {
  value bits{format::vector};
  bits.as.vector = &word;
  vpi_put_value(target, &bits, nullptr, no_delay);
}

void fail() {
  vpip_set_return_value(1);
  vpi_control(finish, 0);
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

class chip {
 public:
  chip(int id, handle module) : id_(id) {
    for (int index = 0; const char* name = afesim_pin_name(id, index); ++index) {
      const int kind = afesim_kind_of_pin(id, index);
      handle net = vpi_handle_by_name(name, module);
      // A port that cannot be a variable has one behind it.
      handle driver = vpi_handle_by_name((name + std::string("_drive")).c_str(), module);
      pins_.push_back({this, index, kind, net, driver == nullptr ? net : driver});
    }
  }

  /// Shows the source's first levels. The chips start once those have reached their inputs.
  void begin() {
    copy_outputs();
    call_back<&chip::watch_inputs>(*this, reason::read_write_synch);
  }

  void write_register(const std::string& name, int number) {
    afesim_write_register(id_, name.c_str(), number);
    if (is_watching_) step_soon();
  }

 private:
  struct pin {
    chip* owner;
    int index, kind;
    handle net, driver;

    int input_format() const { return kind == AFESIM_ANALOG_INPUT ? format::real : format::scalar; }
    void take(const value& level) const {
      if (kind == AFESIM_ANALOG_INPUT) return afesim_set_voltage(owner->id_, index, level.as.real);
      afesim_set_level(owner->id_, index, level.as.scalar);
    }
  };

  static bool is_undriven(handle real_net) {
    static const std::set<std::string> names = [] {
      command_line command{};
      vpi_get_vlog_info(&command);
      return undriven_reals(command.argv[0]);
    }();
    return names.count(vpi_get_str(property::full_name, real_net)) != 0;
  }

  void watch_inputs() {
    for (pin& each : pins_) {
      if (each.kind > AFESIM_OPEN_DRAIN) continue;
      value level = value_of(each.net, each.input_format());
      if (each.kind != AFESIM_ANALOG_INPUT || level.as.real != 0 || !is_undriven(each.net))
        each.take(level);
      const auto routine = [](callback* fired) {
        const pin& moved = *static_cast<pin*>(fired->user_data);
        moved.take(*fired->value);
        moved.owner->step_soon();
        return 0;
      };
      time none{no_time};
      callback request{reason::value_change, routine, each.net, &none, &level, 0, &each};
      vpi_register_cb(&request);
    }
    is_watching_ = step_is_due_ = true;
    call_back<&chip::step>(*this, reason::read_write_synch);  // after every other chip's inputs
  }

  /// After the inputs that change together, and before any non-blocking assignment that they cause.
  void step_soon() {
    if (!std::exchange(step_is_due_, true)) call_back<&chip::step>(*this, reason::after_delay);
  }

  void step() {
    step_is_due_ = false;
    const std::int64_t now = now_ticks();
    const std::int64_t next_ps = afesim_advance(id_, now / ticks_per_ps());
    if (next_ps == AFESIM_FAILED) return fail();
    copy_outputs();
    if (next_ps >= AFESIM_NEVER / ticks_per_ps()) return;
    const std::int64_t next = next_ps * ticks_per_ps();
    if (wakes_at_ > now && wakes_at_ <= next) return;
    wakes_at_ = next;
    call_back<&chip::step>(*this, reason::after_delay, next - now);
  }

  void copy_outputs() {
    const bool had_data = !late_data_.empty();
    for (int index = 0; (index = afesim_next_change(id_)) >= 0;) {
      const pin& each = pins_[static_cast<std::size_t>(index)];
      each.kind >= AFESIM_DATA_OUTPUT ? late_data_.push_back(&each) : copy(each);
    }
    if (!had_data && !late_data_.empty())
      call_back<&chip::copy_data>(*this, reason::read_write_synch);
  }

  void copy_data() {
    for (const pin* each : late_data_) copy(*each);
    late_data_.clear();
  }

  void copy(const pin& each) const {
    if (each.kind == AFESIM_ANALOG_OUTPUT) {
      value volts{format::real};
      volts.as.real = afesim_voltage(id_, each.index);
      vpi_put_value(each.driver, &volts, nullptr, no_delay);
      return;
    }
    const int unknown = afesim_unknown_bits(id_, each.index);
    put(each.driver, {static_cast<std::uint32_t>(afesim_bits(id_, each.index) | unknown),
                      static_cast<std::uint32_t>(afesim_floating_bits(id_, each.index) | unknown)});
  }

  int id_;
  std::deque<pin> pins_;
  std::vector<const pin*> late_data_;
  std::int64_t wakes_at_ = 0;
  bool is_watching_ = false, step_is_due_ = false;
};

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
    while (handle argument = vpi_scan(each)) site.arguments.push_back(argument);
    vpi_put_userdata(call, &site);
    return site;
  }

  std::string path() const { return vpi_get_str(property::full_name, module); }
  std::string text(std::size_t index) const { return text_of(arguments.at(index)); }
  void give_verdict(int verdict) const {
    if (verdict == AFESIM_FAILED) return fail();
    if (verdict != 0) put(arguments.at(0), {static_cast<std::uint32_t>(verdict), 0});
  }
};

// Instances are added as the design is loaded, so they are there for any initial block.
std::map<handle, chip> chips;
std::map<handle, int> checkers;

int add_chip(char* /*user_data*/) {
  const call_site& site = call_site::present();
  const int id = afesim_add_chip(site.path().c_str(), site.text(0).c_str(), site.text(1).c_str(),
                                 site.text(2).c_str(), vpi_get(property::time_precision, nullptr));
  chips.try_emplace(site.module, id, site.module);
  return 0;
}

int begin_chip(char* /*user_data*/) {
  chips.at(call_site::present().module).begin();
  return 0;
}

int write_register(char* /*user_data*/) {
  const call_site& site = call_site::present();
  chips.at(site.module).write_register(site.text(0), number_of(site.arguments.at(1)));
  return 0;
}

int add_checker(char* /*user_data*/) {
  const call_site& site = call_site::present();
  checkers[site.module] =
      afesim_add_checker(site.path().c_str(), site.text(0).c_str(), site.text(1).c_str(),
                         site.text(2).c_str(), site.text(3).c_str());
  return 0;
}

int take_pixel(char* /*user_data*/) {
  const call_site& site = call_site::present();
  const vector_word data = *value_of(site.arguments.at(2), format::vector).as.vector;
  const int controls = number_of(site.arguments.at(1)) | (data.bval != 0 ? AFESIM_DATA_UNKNOWN : 0);
  const bool has_counters = (controls & AFESIM_VALID) != 0;
  site.give_verdict(afesim_take_pixel(checkers.at(site.module), now_ps(), controls,
                                      static_cast<int>(data.aval),
                                      has_counters ? number_of(site.arguments.at(3)) : 0,
                                      has_counters ? number_of(site.arguments.at(4)) : 0));
  return 0;
}

int poll_checker(char* /*user_data*/) {
  const call_site& site = call_site::present();
  site.give_verdict(
      afesim_poll_checker(checkers.at(site.module), now_ps(), number_of(site.arguments.at(1))));
  return 0;
}

void register_tasks() {
  afesim_print_with([](const char* text) {
    vpi_printf("%s", text);
    vpi_flush();
  });
  const auto add = [](const char* name, int (*on_call)(char*), int (*on_compile)(char*) = nullptr) {
    const system_call task{system_task, 0, name, on_call, on_compile, nullptr, nullptr};
    vpi_register_systf(&task);
  };
  add("$afesim_chip", begin_chip, add_chip);
  add("$afesim_write_register", write_register);
  add(
      "$afesim_checker", [](char*) { return 0; }, add_checker);
  add("$afesim_take_pixel", take_pixel);
  add("$afesim_poll_checker", poll_checker);
  callback at_end{reason::end_of_simulation,
                  [](callback*) { return afesim_finish(), 0; },
                  nullptr,
                  nullptr,
                  nullptr,
                  0,
                  nullptr};
  vpi_register_cb(&at_end);
}

}  // namespace

}  // namespace afesim::vpi

extern "C" {
void (*vlog_startup_routines[])() = {afesim::vpi::register_tasks, nullptr};
}
