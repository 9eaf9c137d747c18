#include "models/blocks/i2c_slave.hpp"

#include <algorithm>
#include <utility>

#include "models/core/process.hpp"

namespace afesim {

namespace {
constexpr double sda_output_delay_s = 300e-9;  // assumed
}

i2c_slave::i2c_slave(const sc_core::sc_module_name& name, i2c_target& device,
                     std::function<bool()> listens, checker& checks, timing_mode timing,
                     std::optional<bool> fast_limits)
    : component(name),
      device_(device),
      listens_(std::move(listens)),
      filter_(*this, timebase().nearest(i2c_filter::longest_spike_s),
              timebase().nearest(i2c_filter::sda_hold_s)),
      timing_(checks, fast_limits),
      output_delay_(timing == timing_mode::datasheet ? timebase().nearest(sda_output_delay_s) : 0) {
  method(
      "watch", {scl, sda, wake_}, [this] { watch(); }, first_run::at_start);
}

void i2c_slave::watch() {
  const ticks now = timebase::now();
  if (now == 0 || !listens_()) {
    filter_.reset(scl.read(), sda.read());
    phase_ = phase::idle;
    pull_wanted_ = false;
    pull_due_ = now;
  } else {
    if (scl.event()) timing_.scl_pin_moved(now);
    filter_.take(now, scl.read(), sda.read());
  }
  if (pull_due_ <= now) {
    sda_pull.write(pull_wanted_);
    pull_due_ = never;
  }
  timebase::notify_at(wake_, std::min(pull_due_, filter_.due()));
}

// The last STOP may still be in the filter. It is too late for a write.
void i2c_slave::end_of_simulation() {
  phase_ = phase::idle;
  filter_.take(never, scl.read(), sda.read());
  timing_.judge();
}

void i2c_slave::start(i2c_edge edge) {
  timing_.start(edge);
  phase_ = phase::address;
  bit_count_ = 0;
}

void i2c_slave::stop(i2c_edge edge) {
  timing_.stop(edge);
  if (std::exchange(phase_, phase::idle) == phase::data) device_.stop();
}

void i2c_slave::scl_rose(i2c_edge edge, bool bit) {
  timing_.scl_rose(edge);
  shifted_ = shifted_ << 1 | (bit ? 1 : 0);
  ++bit_count_;
}

void i2c_slave::scl_fell(i2c_edge edge) {
  timing_.scl_fell(edge);
  bool pull = false;
  if (phase_ != phase::idle && bit_count_ == 8) {
    const auto byte = static_cast<std::uint8_t>(shifted_);
    pull = phase_ == phase::data ? device_.write(byte) : device_.start(byte >> 1, (byte & 1) != 0);
    phase_ = pull ? phase::data : phase::idle;
  }
  if (bit_count_ >= 9) bit_count_ = 0;
  if (pull != pull_wanted_) {
    pull_wanted_ = pull;
    pull_due_ = later(edge.last, output_delay_);
  }
}

}  // namespace afesim
