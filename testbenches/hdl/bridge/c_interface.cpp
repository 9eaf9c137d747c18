#include <algorithm>
#include <exception>

#include "afesim/hdl.h"

#include "testbenches/hdl/bridge/bridge.hpp"

using afesim::picture_judge;
using afesim::ticks;
using afesim::hdl::bridge;

namespace {

/// No exception may reach the simulator. After a failure, nothing more is tried.
template <class Result, class Call>
[[gnu::always_inline]] inline Result guarded(Result if_failed, Call call) {
  bridge& all = bridge::of_process();
  try {
    if (all.has_failed()) return if_failed;
    const Result result = call(all);
    if (!all.has_failed()) return result;
  } catch (const std::exception& fault) {
    all.fail(fault.what());
  }
  return if_failed;
}

template <class Call>
void with_chip(int chip, Call call) {
  guarded(0, [&](bridge& all) { return call(all.chip(chip)), 0; });
}

std::size_t index_of(const afesim::hdl::chip_instance& chip, int pin) {
  if (static_cast<std::size_t>(pin) >= chip.ports().size()) bridge::refuse_number("pin", pin);
  return static_cast<std::size_t>(pin);
}

[[gnu::always_inline]] inline const afesim::hdl::output_pins::value& value_of(int chip, int pin) {
  static const afesim::hdl::output_pins::value none{};
  return *guarded(&none, [&](bridge& all) {
    auto& instance = all.chip(chip);
    return &instance.outputs().at(index_of(instance, pin));
  });
}

std::string text_of(const char* text) {
  return text == nullptr ? "" : text;
}

ticks ticks_of(std::int64_t time_ps) {
  return static_cast<ticks>(std::max<std::int64_t>(time_ps, 0));
}

template <class Step>
int with_checker(int checker, std::int64_t time_ps, Step step) {
  return guarded(AFESIM_FAILED,
                 [&](bridge& all) { return all.with_checker(checker, ticks_of(time_ps), step); });
}

}  // namespace

/// SystemC's library asks for one, though the simulator has the main().
int sc_main(int /*argc*/, char** /*argv*/) {
  return 1;
}

void afesim_print_with(void (*print)(const char* text)) {
  if (print != nullptr) bridge::of_process().print_with(print);
}

int afesim_add_chip(const char* instance, const char* part, const char* scenario, const char* set,
                    int precision) {
  return guarded(AFESIM_FAILED, [&](bridge& all) {
    return all.add_chip({text_of(instance), text_of(part), text_of(scenario), text_of(set)},
                        precision);
  });
}

const char* afesim_pin_name(int chip, int pin) {
  return guarded<const char*>(nullptr, [&](bridge& all) {
    const auto& ports = all.chip(chip).ports();
    const auto index = static_cast<std::size_t>(pin);
    return index < ports.size() ? ports[index].name.c_str() : nullptr;
  });
}

int afesim_kind_of_pin(int chip, int pin) {
  return guarded(AFESIM_FAILED, [&](bridge& all) {
    const auto& instance = all.chip(chip);
    return instance.ports()[index_of(instance, pin)].kind;
  });
}

int afesim_use_output(int chip, int pin) {
  with_chip(chip, [&](auto& instance) { instance.outputs().use(index_of(instance, pin)); });
  return 1;
}

void afesim_set_level(int chip, int pin, int level) {
  with_chip(chip,
            [&](auto& instance) { instance.inputs().set_level(index_of(instance, pin), level); });
}

void afesim_set_voltage(int chip, int pin, double volts) {
  with_chip(chip,
            [&](auto& instance) { instance.inputs().set_voltage(index_of(instance, pin), volts); });
}

void afesim_write_register(int chip, const char* name, int value) {
  with_chip(chip, [&](auto& instance) { instance.write_register(text_of(name), value); });
}

std::int64_t afesim_advance(int chip, std::int64_t time_ps) {
  return guarded<std::int64_t>(AFESIM_FAILED, [&](bridge& all) {
    const ticks next =
        all.has_finished() ? afesim::never : all.advance(all.chip(chip), ticks_of(time_ps));
    return static_cast<std::int64_t>(std::min<ticks>(next, AFESIM_NEVER));
  });
}

int afesim_next_change(int chip) {
  return guarded(-1, [&](bridge& all) { return all.chip(chip).outputs().next_change(); });
}

int afesim_bits(int chip, int pin) {
  return static_cast<int>(value_of(chip, pin).bits.value);
}

int afesim_unknown_bits(int chip, int pin) {
  return static_cast<int>(value_of(chip, pin).bits.unknown);
}

int afesim_floating_bits(int chip, int pin) {
  return static_cast<int>(value_of(chip, pin).bits.floating);
}

double afesim_voltage(int chip, int pin) {
  return value_of(chip, pin).volts;
}

int afesim_add_checker(const char* instance, const char* scenario, const char* set,
                       const char* chip, const char* folder) {
  return guarded(AFESIM_FAILED, [&](bridge& all) {
    return all.add_checker(
        {text_of(instance), text_of(scenario), text_of(set), text_of(chip), text_of(folder)});
  });
}

int afesim_take_pixel(int checker, std::int64_t time_ps, int controls, int data, int line,
                      int pixel) {
  return with_checker(checker, time_ps, [&](picture_judge& judge) {
    judge.take(ticks_of(time_ps),
               {static_cast<unsigned>(controls), static_cast<std::uint32_t>(data),
                static_cast<unsigned>(line), static_cast<unsigned>(pixel)});
  });
}

int afesim_poll_checker(int checker, std::int64_t time_ps, int hold) {
  return with_checker(checker, time_ps,
                      [&](picture_judge& judge) { judge.poll(ticks_of(time_ps), hold != 0); });
}

void afesim_finish() {
  bridge& all = bridge::of_process();
  try {
    all.finish();
  } catch (const std::exception& fault) {
    all.fail(fault.what());
  }
}
