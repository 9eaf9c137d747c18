// The system tasks of the modules for Icarus Verilog. A chip's pins are served here, by their
// names, which is several times quicker than in interpreted Verilog.

#include <deque>
#include <map>
#include <string>

#include "testbenches/hdl/vpi/calls.hpp"
#include "testbenches/hdl/vpi/undriven_reals.hpp"

namespace afesim::vpi {

namespace {

void fail() {
  vpip_set_return_value(1);
  vpi_control(finish, 0);
}

void give_verdict(const call_site& site, int verdict) {
  if (verdict == AFESIM_FAILED) return fail();
  if (verdict != 0) put(site.arguments.at(0), {static_cast<std::uint32_t>(verdict), 0});
}

class chip : public shell {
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

  void write_register(const std::string& name, int number) {
    afesim_write_register(id_, name.c_str(), number);
    step_soon();
  }

 private:
  struct pin {
    chip* owner;
    int index, kind;
    handle net, driver;

    int input_format() const { return kind == AFESIM_ANALOG_INPUT ? format::real : format::scalar; }
    void take(const value& level) const {
      kind == AFESIM_ANALOG_INPUT ? afesim_set_voltage(owner->id_, index, level.as.real)
                                  : afesim_set_level(owner->id_, index, level.as.scalar);
      owner->step_soon();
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

  void watch_inputs() override {
    for (pin& each : pins_) {
      if (each.kind > AFESIM_OPEN_DRAIN) continue;
      const value level = value_of(each.net, each.input_format());
      if (each.kind != AFESIM_ANALOG_INPUT || level.as.real != 0 || !is_undriven(each.net))
        each.take(level);
      watch(each.net, each.input_format(), each);
    }
  }

  std::int64_t advance(std::int64_t time_ps) override { return afesim_advance(id_, time_ps); }
  void stop() override { fail(); }
  int next_change() override { return afesim_next_change(id_); }
  bool is_data(int output) const override {
    return pins_[static_cast<std::size_t>(output)].kind >= AFESIM_DATA_OUTPUT;
  }

  void copy(int output) const override {
    const pin& each = pins_[static_cast<std::size_t>(output)];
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
  give_verdict(site, afesim_take_pixel(checkers.at(site.module), now_ps(), controls,
                                       static_cast<int>(data.aval),
                                       has_counters ? number_of(site.arguments.at(3)) : 0,
                                       has_counters ? number_of(site.arguments.at(4)) : 0));
  return 0;
}

int poll_checker(char* /*user_data*/) {
  const call_site& site = call_site::present();
  give_verdict(site, afesim_poll_checker(checkers.at(site.module), now_ps(),
                                         number_of(site.arguments.at(1))));
  return 0;
}

void register_tasks() {
  afesim_print_with([](const char* text) {
    vpi_printf("%s", text);
    vpi_flush();
  });
  add_task("$afesim_chip", begin_chip, add_chip);
  add_task("$afesim_write_register", write_register);
  add_task(
      "$afesim_checker", [](char*) { return 0; }, add_checker);
  add_task("$afesim_take_pixel", take_pixel);
  add_task("$afesim_poll_checker", poll_checker);
  add_design_task();
  call_at(reason::end_of_simulation, [](callback*) { return afesim_finish(), 0; });
}

}  // namespace

}  // namespace afesim::vpi

extern "C" {
void (*vlog_startup_routines[])() = {afesim::vpi::register_tasks, nullptr};
}
