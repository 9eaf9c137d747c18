#pragma once

// Helpers for tests that run the kernel. It elaborates once, so such a test has no SECTION and no
// GENERATE: it builds one device for each case, and runs them side by side.

#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include <catch2/catch.hpp>
#include <systemc>
#include <tlm>
#include <tlm_utils/simple_initiator_socket.h>

#include "afesim/checks.hpp"

#include "models/core/process.hpp"

namespace afesim::test {

using names = std::vector<std::string>;
using bytes = std::vector<std::uint8_t>;
using sc_core::sc_signal;

inline constexpr double ps = 1e-12, ns = 1e-9, us = 1e-6, ms = 1e-3;

double now_s();
void pause(double seconds);
void pause_until(double time_s);
const char* unique(const char* stem);

/// Adds a thread that runs beside the scripts, for as long as they do.
void background(std::function<void()> body);
/// Adds a thread that `simulate` waits for.
void script(std::function<void()> body);
/// Runs until every script has ended, and then stops the kernel. Any warning of the kernel's own
/// fails the test.
void simulate();
void simulate(std::function<void()> last_script);

/// The text of each report with this message type so far.
names reports_of(const std::string& id);
/// The last part of each id.
names rules_in(const std::vector<violation>& violations);

void pulse(sc_signal<bool>& line, double width_s);
/// Edge times come from the cycle count, so that rounding does not add up.
void run_clock(sc_signal<bool>& line, double period_s, double high_s, double first_edge_s);

inline auto near(double value, double margin) {
  return Approx(value).epsilon(0).margin(margin);
}

/// Keeps every change of a signal, with its time.
template <class T>
struct recorder {
  std::vector<std::pair<double, T>> changes;

  explicit recorder(const sc_core::sc_signal_in_if<T>& signal) {
    method(unique("recorder"), {signal.value_changed_event()},
           [this, &signal] { changes.emplace_back(now_s(), signal.read()); });
  }
  recorder(const recorder&) = delete;
  recorder& operator=(const recorder&) = delete;

  std::vector<double> times_of(const T& value, double from_s = 0, double to_s = 1e9) const {
    std::vector<double> times;
    for (const auto& [time_s, seen] : changes) {
      if (seen == value && time_s >= from_s && time_s < to_s) times.push_back(time_s);
    }
    return times;
  }
  /// The first change to a value at or after a time.
  double next(const T& value, double from_s) const { return times_of(value, from_s).at(0); }
};

/// A payload with its own data.
struct request : tlm::tlm_generic_payload {
  bytes data;
  request(tlm::tlm_command command, std::uint64_t address, bytes content);
};

struct initiator : sc_core::sc_module {
  tlm_utils::simple_initiator_socket<initiator> socket{"socket"};

  explicit initiator(const sc_core::sc_module_name& name = unique("initiator")) : sc_module(name) {}
  tlm::tlm_response_status send(tlm::tlm_generic_payload& payload, double delay_s = 0);
  tlm::tlm_response_status write(std::uint64_t address, bytes data, double delay_s = 0);
};

}  // namespace afesim::test
