#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "afesim/pins.hpp"

#include "models/core/clock_engine.hpp"
#include "models/core/socket_log.hpp"
#include "models/core/write_tap.hpp"
#include "tlm/src/register_target.hpp"

namespace afesim {

/// A block that conversions read, or that reads what they leave behind.
///
/// The engine ends its run before any process of the block starts. So the block is written as if
/// each clock edge were converted as it comes, and has no call to forget.
class path_block : public component {
 protected:
  path_block(const sc_core::sc_module_name& name, clock_engine& engine)
      : component(name), engine_(engine), checks_(engine.checks()) {}

  /// Hides afesim::method(), which is for a process that has nothing to do with the conversions.
  template <class Body>
  void method(const char* name, const std::vector<trigger>& triggers, Body body,
              first_run first = first_run::when_triggered) {
    const auto between_runs = [this, body = std::move(body)] {
      engine_.end_run();
      body();
    };
    afesim::method(name, triggers, between_runs, first);
  }

  clock_engine& engine_;
  checker& checks_;
  timebase time_;
};

/// A chip's registers. Every bus ends here, and a write lands between two runs.
class register_block : public path_block, public register_bank {
 public:
  void write_register(unsigned address, unsigned value) {
    engine_.end_run();
    store(address, value);
  }
  /// For a write that no pin shows.
  void write_logged(unsigned address, unsigned value) {
    log_.add(address, value);
    write_register(address, value);
  }
  /// Fires a delta cycle after a write, or a change of power state.
  const sc_core::sc_event& changed() const { return changed_; }
  std::uint64_t writes() const { return writes_; }
  /// The time of the last write, or change of power state.
  ticks changed_at() const { return changed_at_; }
  /// The same, but only of those that changed what a clock or a pulse means.
  ticks retimed_at() const { return retimed_at_; }

  // The socket's view: bytes, the low one of a register first.
  unsigned bytes_per_register() const final { return checks_.chip().bytes_per_register(); }
  unsigned byte_count() const final {
    return static_cast<unsigned>(checks_.chip().register_names.size()) * bytes_per_register();
  }
  void write(unsigned address, std::uint8_t value) final {
    const unsigned place = address % bytes_per_register();
    bytes_ = (place == 0 ? 0 : bytes_) | unsigned{value} << 8 * place;
    if (place + 1 == bytes_per_register()) write_logged(address / bytes_per_register(), bytes_);
  }
  std::uint8_t peek(unsigned address) const final {
    const unsigned place = address % bytes_per_register();
    return static_cast<std::uint8_t>(stored(address / bytes_per_register()) >> 8 * place);
  }

 protected:
  using path_block::path_block;

  /// Calls count_write() if the register exists.
  virtual void store(unsigned address, unsigned value) = 0;
  virtual unsigned stored(unsigned address) const = 0;

  void count_write(unsigned address, unsigned value) {
    tap_(address, value);
    ++writes_;
    notify_change();
  }
  void note_retiming() { retimed_at_ = timebase::now(); }
  void notify_change() {
    changed_at_ = timebase::now();
    changed_.notify(sc_core::SC_ZERO_TIME);
  }

 private:
  write_tap tap_;
  socket_log log_;
  std::uint64_t writes_ = 0;
  ticks changed_at_ = 0, retimed_at_ = 0;
  unsigned bytes_ = 0;  // of the register that is being written
  sc_core::sc_event changed_;
};

}  // namespace afesim
