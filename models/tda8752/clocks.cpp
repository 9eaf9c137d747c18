#include "models/tda8752/clocks.hpp"

#include <algorithm>

#include "models/tda8752/corner.hpp"
#include "tlm/src/process.hpp"

namespace afesim::tda8752 {

clocks::clocks(const sc_core::sc_module_name& name, const parameters& given,
               const control& steering, pll& source)
    : component(name),
      data_(data_of(given.part)),
      control_(steering),
      pll_(source),
      ckext_delay_(time_.nearest(
          figure::ckext_delay(data_, given.seed).in(given.corner, given.errors.ckext_delay_s))) {
  ckrefo.initialize(true);
  // The PLL replans after every change of the registers or the power state, too.
  method(
      "replan", {pll_.replanned(), inv}, [this] { replan(); }, first_run::at_start);
  method(
      "delay_ckext", {ckext}, [this] { delay_external_edge(); }, first_run::at_start);
  method("drive", {wake_}, [this] { drive(); });
}

void clocks::replan() {
  const settings& fields = control_.active();
  const bool powered = control_.power() == power_state::on;
  retune(a_, powered, fields.phase_a);
  retune(b_, powered && fields.ckb, fields.phase_b);
  if (!powered) synchro_.clear();
  if (pll_.last_reference() != synchronised_reference_) {
    synchronised_reference_ = pll_.last_reference();
    synchro_.trigger(a_.selector, pll_.loop(), time_.now_s());
  }
  wake_.notify(sc_core::SC_ZERO_TIME);
}

void clocks::retune(tap& clock, bool runs, unsigned phase) {
  if (!runs) {
    clock.selector.stop();
    clock.due = never;
    return;
  }
  if (clock.due == never || phase != clock.selector.tap()) {
    clock.selector.select(pll_.loop(), time_.now_s(), phase);
  }
  clock.due = time_.nearest(clock.selector.next_edge_s(pll_.loop()));
}

void clocks::delay_external_edge() {
  const ticks now = timebase::now();
  const ticks due = now == 0 ? 0 : now + ckext_delay_;
  external_edges_.push_back({due, ckext.read() != data_.inverts_ckext});
  timebase::notify_at(wake_, external_edges_.front().due);
}

void clocks::pass_due_edges(tap& clock, ticks now) {
  while (clock.due <= now) {
    clock.selector.pass_edge();
    clock.due = time_.nearest(clock.selector.next_edge_s(pll_.loop()));
  }
}

void clocks::drive() {
  const ticks now = timebase::now();
  pass_due_edges(a_, now);
  pass_due_edges(b_, now);
  while (!external_edges_.empty() && external_edges_.front().due <= now) {
    external_level_ = external_edges_.front().level;
    external_edges_.pop_front();
  }

  const settings& fields = control_.active();
  const bool powered = control_.power() == power_state::on;
  const bool clock_a = a_.selector.level();
  const bool clock_b = b_.selector.level();
  ckadco.write(powered && (fields.cka ? external_level_ : clock_a) != inv.read());
  ckao.drive(powered && (fields.ckab ? !clock_b : clock_a));
  ckbo.drive(clock_b);
  ckrefo.drive(powered && synchro_.level(a_.selector));

  const ticks external_due = external_edges_.empty() ? never : external_edges_.front().due;
  timebase::notify_at(wake_, std::min({a_.due, b_.due, external_due}));
}

}  // namespace afesim::tda8752
