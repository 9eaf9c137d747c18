#include "testbenches/tests/support/kernel.hpp"

#include <map>

#include "models/core/timebase.hpp"

namespace afesim::test {

namespace {

int running_scripts = 0;

std::map<std::string, names>& reports() {
  static std::map<std::string, names> by_id;
  return by_id;
}

void handle_report(const sc_core::sc_report& report, const sc_core::sc_actions& actions) {
  const std::string id = report.get_msg_type();
  const bool ours = id.rfind("/afesim/", 0) == 0;
  if (ours && (actions & (sc_core::SC_DISPLAY | sc_core::SC_THROW)) != 0) {
    reports()[id].emplace_back(report.get_msg());
  }
  if (!ours && report.get_severity() == sc_core::SC_WARNING) FAIL_CHECK(report.what());
  if (report.get_severity() >= sc_core::SC_ERROR) {
    sc_core::sc_report_handler::default_handler(report, actions);
  }
}

}  // namespace

double now_s() {
  return timebase().now_s();
}

void pause(double seconds) {
  sc_core::wait(seconds, sc_core::SC_SEC);
}

void pause_until(double time_s) {
  timebase().wait_until(time_s);
}

const char* unique(const char* stem) {
  return sc_core::sc_gen_unique_name(stem);
}

void background(std::function<void()> body) {
  thread(unique("background"), std::move(body));
}

void script(std::function<void()> body) {
  ++running_scripts;
  background([body = std::move(body)] {
    try {
      body();
    } catch (const Catch::TestFailureException&) {
      // A failed REQUIRE is already on record, and ends this script alone.
    }
    if (--running_scripts == 0) sc_core::sc_stop();
  });
}

void simulate() {
  sc_core::sc_report_handler::set_handler(handle_report);
  sc_core::sc_start();
  REQUIRE(running_scripts == 0);
}

void simulate(std::function<void()> last_script) {
  script(std::move(last_script));
  simulate();
}

names reports_of(const std::string& id) {
  return reports()[id];
}

names rules_in(const std::vector<violation>& violations) {
  names rules;
  for (const violation& each : violations) rules.push_back(each.id.substr(each.id.rfind('/') + 1));
  return rules;
}

void pulse(sc_signal<bool>& line, double width_s) {
  line.write(true);
  pause(width_s);
  line.write(false);
}

void run_clock(sc_signal<bool>& line, double period_s, double high_s, double first_edge_s) {
  background([&line, period_s, high_s, first_edge_s] {
    for (long cycle = 0;; ++cycle) {
      pause_until(first_edge_s + static_cast<double>(cycle) * period_s);
      pulse(line, high_s);
    }
  });
}

request::request(tlm::tlm_command command, std::uint64_t address, bytes content)
    : data(std::move(content)) {
  set_command(command);
  set_address(address);
  set_data_ptr(data.data());
  set_data_length(static_cast<unsigned>(data.size()));
  set_streaming_width(get_data_length());
}

tlm::tlm_response_status initiator::send(tlm::tlm_generic_payload& payload, double delay_s) {
  sc_core::sc_time delay(delay_s, sc_core::SC_SEC);
  socket->b_transport(payload, delay);
  return payload.get_response_status();
}

tlm::tlm_response_status initiator::write(std::uint64_t address, bytes data, double delay_s) {
  request payload(tlm::TLM_WRITE_COMMAND, address, std::move(data));
  return send(payload, delay_s);
}

}  // namespace afesim::test
