#include "models/blocks/i2c_slave.hpp"

#include <algorithm>

#include "models/core/process.hpp"

namespace afesim {

namespace {
constexpr double sda_output_delay_s = 300e-9;  // assumed
}

i2c_slave::i2c_slave(const sc_core::sc_module_name& name, i2c_device& device, checker& checks,
                     timing_mode timing, std::optional<bool> fast_limits)
    : component(name),
      device_(device),
      timing_(checks, fast_limits),
      output_delay_(timing == timing_mode::datasheet ? timebase().nearest(sda_output_delay_s) : 0) {
  method(
      "watch", {scl, sda, wake_}, [this] { watch(); }, first_run::at_start);
}

// Changes are acted on a tick later, so that the delta cycles in which SCL and SDA arrive cannot
// fake a START or a STOP.
void i2c_slave::watch() {
  const ticks now = timebase::now();
  if (seen_at_ < now) {
    if (seen_at_ > 0 && device_.listens_to_i2c()) react(seen_, seen_at_);
    settled_ = seen_;
    seen_at_ = never;
  }
  if (scl.read() != seen_.scl || sda.read() != seen_.sda) {
    seen_ = {scl.read(), sda.read()};
    seen_at_ = now;
  }
  if (!device_.listens_to_i2c()) {
    phase_ = phase::idle;
    pull_wanted_ = false;
    pull_due_ = now;
  }
  if (pull_due_ <= now) {
    sda_pull.write(pull_wanted_);
    pull_due_ = never;
  }
  timebase::notify_at(wake_, seen_at_ == never ? pull_due_ : std::min(pull_due_, later(now, 1)));
}

// When both lines move at once, SDA counts as moving while SCL is low.
void i2c_slave::react(lines next, ticks time) {
  if (settled_.scl && !next.scl) clock_fell(time);
  if (next.sda != settled_.sda) {
    if (!settled_.scl || !next.scl) {
      timing_.data_changed(time);
    } else if (next.sda) {
      timing_.stop(time);
      phase_ = phase::idle;
    } else {
      timing_.start(time);
      phase_ = phase::address;
      bit_count_ = 0;
    }
  }
  if (!settled_.scl && next.scl) {
    timing_.scl_rose(time);
    shifted_ = shifted_ << 1 | (next.sda ? 1 : 0);
    ++bit_count_;
  }
}

void i2c_slave::clock_fell(ticks time) {
  timing_.scl_fell(time);
  bool pull = false;
  if (phase_ != phase::idle && bit_count_ == 8) {
    const auto byte = static_cast<std::uint8_t>(shifted_);
    if (phase_ == phase::data) {
      device_.received(byte);
    } else {
      phase_ = device_.addressed(byte) ? phase::data : phase::idle;
    }
    pull = phase_ == phase::data;
    if (pull) ++acknowledges_;
  }
  if (bit_count_ >= 9) bit_count_ = 0;
  if (pull != pull_wanted_) {
    pull_wanted_ = pull;
    pull_due_ = later(time, output_delay_);
  }
}

}  // namespace afesim
