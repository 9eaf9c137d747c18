#include "afesim/picture_checker.hpp"

#include <stdexcept>

#include "models/core/process.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/monitors.hpp"
#include "testbenches/causes/diagnosis.hpp"
#include "testbenches/measure/backpressure.hpp"
#include "testbenches/measure/picture_judge.hpp"

namespace afesim {

struct picture_checker::state {
  explicit state(const picture_rules& given)
      : rules(given), receiver(given.backpressure, given.seed) {}

  picture_rules rules;
  backpressure receiver;
  picture_judge judge;
  diagnosis search;
  sc_core::sc_event done;
  bool pauses_when_done = false;
};

picture_checker::picture_checker(const sc_core::sc_module_name& name, tda8752::chip& adc,
                                 const video_timing& mode, const picture& image,
                                 const picture_rules& rules)
    : component(name) {
  begin(tda8752::make_monitor({&adc}, mode, image, {}), rules);
}

picture_checker::picture_checker(const sc_core::sc_module_name& name, tda8752::chip& master,
                                 tda8752::chip& slave, const video_timing& mode,
                                 const picture& image, const picture_rules& rules)
    : component(name) {
  begin(tda8752::make_monitor({&master, &slave}, mode, image, {0, 2}), rules);
}

picture_checker::picture_checker(const sc_core::sc_module_name& name, tlc5733a::chip& adc,
                                 const tv_source& source, const picture_rules& rules)
    : component(name) {
  begin(tlc5733a::make_monitor(adc, source, {}), rules);
}

picture_checker::picture_checker(const sc_core::sc_module_name& name, tda8784::chip& adc,
                                 ccd_sensor& sensor, const ccd_layout& layout,
                                 const picture& expected, const picture_rules& rules)
    : component(name) {
  begin(tda8784::make_monitor(adc, sensor, layout, expected, 0), rules);
}

picture_checker::~picture_checker() = default;

void picture_checker::begin(std::unique_ptr<chip_monitor> monitor, const picture_rules& rules) {
  if (rules.frames == 0 || !(rules.backpressure >= 0 && rules.backpressure < 1) ||
      !(rules.latency_s >= 0 && rules.startup_limit_s >= 0)) {
    throw std::invalid_argument(
        std::string(name()) +
        " needs a frame or more, no negative time, and a backpressure from 0 to below 1");
  }
  codes.init(monitor->expected().planes);
  tready.initialize(true);
  state_ = std::make_unique<state>(rules);
  state_->search.bounds.tolerance_lsb = rules.tolerance_lsb;
  state_->judge.on_judged = [this](const picture_judge::judged_frame& frame) {
    state_->search.take(frame);
  };
  state_->judge.begin(std::move(monitor),
                      {rules.frames, rules.tolerance_lsb, rules.startup_limit_s, rules.latency_s});
  method("take_clock", {clock.pos()}, [this] { take_clock(); });
  method(
      "poll", {}, [this] { poll(); }, first_run::at_start);
}

void picture_checker::take_clock() {
  stream_beat beat{0, 0, line.read(), pixel.read()};
  for (const input<std::uint32_t>& code : codes) beat.data = beat.data << 8 | code.read();
  beat.data |= data.read();
  // In the order of afesim_control.
  for (const bool level : {valid.read(), tlast.read(), tuser.read(), state_->receiver.is_ready(),
                           tvalid.read(), vsync.read(), hsync.read(), de.read()}) {
    beat.controls = beat.controls << 1 | (level ? 1U : 0U);
  }
  state_->judge.take(timebase::now(), beat);
  if (state_->rules.backpressure != 0) tready.drive(state_->receiver.clock());
}

void picture_checker::poll() {
  state_->judge.poll(timebase::now(), hold.read());
  if (!done()) return next_trigger(picture_judge::poll_s, sc_core::SC_SEC);
  state_->done.notify(sc_core::SC_ZERO_TIME);
  if (state_->pauses_when_done) sc_core::sc_pause();
}

bool picture_checker::run() {
  state_->pauses_when_done = true;
  while (!done() && sc_core::sc_get_status() != sc_core::SC_STOPPED) sc_core::sc_start();
  state_->pauses_when_done = false;
  return passed();
}

bool picture_checker::done() const {
  return state_->judge.has_finished();
}

const sc_core::sc_event& picture_checker::done_event() const {
  return state_->done;
}

bool picture_checker::passed() const {
  return failures().empty() && state_->judge.max_error_lsb() <= state_->rules.tolerance_lsb;
}

std::vector<std::string> picture_checker::failures() const {
  const picture_judge& judge = state_->judge;
  std::vector<std::string> all = judge.faults();
  if (!done()) all.emplace_back("the picture has not been judged yet");
  if (judge.surrender()) all.push_back(*judge.surrender());
  if (!judge.held_lock()) all.emplace_back("the chip lost its lock in a judged frame");
  if (!judge.halves()) return all;
  const bool is_off = judge.max_error_lsb() > state_->rules.tolerance_lsb;
  const std::vector<std::string> places =
      places_of_error(*judge.halves(), is_off ? state_->rules.tolerance_lsb : ~0U, 0);
  all.insert(all.end(), places.begin(), places.end());
  return all;
}

std::string picture_checker::verdict() const {
  std::vector<std::string> lines;
  for (const cause& each : causes()) lines.push_back(each.id + ": " + each.message);
  if (state_->judge.has_picture()) lines.push_back(score().verdict());
  for (std::string& each : failures()) lines.push_back(std::move(each));
  return joined(lines, "\n");
}

std::vector<cause> picture_checker::causes() const {
  return state_->search.causes();
}

const scoreboard& picture_checker::score() const {
  return state_->judge.score();
}

}  // namespace afesim
