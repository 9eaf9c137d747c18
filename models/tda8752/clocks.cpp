#include "models/tda8752/clocks.hpp"

#include <algorithm>
#include <utility>

#include "models/core/heartbeat.hpp"
#include "models/core/process.hpp"
#include "models/tda8752/corner.hpp"

namespace afesim::tda8752 {

clocks::clocks(const sc_core::sc_module_name& name, const parameters& given,
               const control& steering, pll& source, pixel_path* path)
    : component(name),
      data_(data_of(given.part)),
      control_(steering),
      pll_(source),
      path_(path),
      ckext_delay_(time_.nearest(
          figure::ckext_delay(data_, given.seed).in(given.corner, given.errors.ckext_delay_s))) {
  ckrefo.initialize(true);
  // The PLL replans after every change of the registers or the power state, too.
  method(
      "replan", {pll_.replanned(), inv}, [this] { replan(); }, first_run::at_start);
  method(
      "delay_ckext", {ckext}, [this] { delay_external_edge(); }, first_run::at_start);
  method("drive", {wake_, replanned_}, [this] { drive(); });
}

void clocks::start_of_simulation() {
  each_edge_ =
      path_ == nullptr || path_->is_watched() || ckadco.live() || ckao.live() || ckbo.live();
  if (!each_edge_) start_heartbeat([this] { control_.before_change(); });
}

void clocks::replan() {
  control_.before_change();
  const settings& fields = control_.active();
  switches_ = {control_.power(), fields.cka, fields.ckab, inv.read()};
  const bool powered = switches_.power == power_state::on;
  retune(a_, powered, fields.phase_a);
  retune(b_, powered && fields.ckb && (ckao.live() || ckbo.live()), fields.phase_b);
  if (!powered) synchro_.clear();
  if (pll_.last_reference() != synchronised_reference_) {
    synchronised_reference_ = pll_.last_reference();
    synchro_.trigger(a_.selector, pll_.loop(), time_.now_s());
  }
  replanned_.notify(sc_core::SC_ZERO_TIME);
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
  plan_edges(clock);
}

std::size_t clocks::find_edges(const tap& clock, std::int64_t ahead, unsigned step,
                               std::size_t most, ticks* edges) {
  batch<double> times_s;  // NOLINT(*-member-init)
  const std::size_t count = clock.selector.edges_s(pll_.loop(), ahead, step, most, times_s.data());
  time_.nearest(times_s.data(), count, clock_buffer_s, edges);
  return count;
}

void clocks::plan_edges(tap& clock) {
  clock.count = find_edges(clock, 0, 1, each_edge_ ? batch_size : 1, clock.edges.data());
  clock.next = 0;
  clock.due = clock.edges[0];
}

void clocks::pass_due_edges(tap& clock, ticks now) {
  while (clock.due <= now) {
    clock.selector.pass_edges(1);
    if (++clock.next == clock.count) plan_edges(clock);
    clock.due = clock.edges[clock.next];
  }
}

void clocks::pass_unseen_edges() {
  unseen_from_ = timebase::unseen_from(1);
  if (a_.due >= unseen_from_) return;
  const double most_per_tick = pll_.loop().circuit().max_hz * time_.tick_s();
  // From one rising edge of CKADCO to the next, then on to the present.
  for (ticks from = a_.due; from < unseen_from_;) {
    const std::int64_t ahead = a_.selector.level() != switches_.inv ? 1 : 0;
    const auto most =
        static_cast<std::size_t>(static_cast<double>(unseen_from_ - from) * most_per_tick) + 2;
    ticks* edges = a_.edges.data();
    const std::size_t count =
        find_edges(a_, ahead, 2, std::min(whole_vectors(most), batch_size), edges);
    const std::int64_t gone = std::lower_bound(edges, edges + count, unseen_from_) - edges;
    if (gone == 0) break;
    if (!switches_.cka) path_->pass(edges, static_cast<std::size_t>(gone));
    a_.selector.pass_edges(ahead + 2 * gone - 1);
    from = edges[static_cast<std::size_t>(gone) < count ? gone : gone - 1];
  }
  plan_edges(a_);
  pass_due_edges(a_, unseen_from_ - 1);
  if (!switches_.cka) ckadco_level_ = a_.selector.level() != switches_.inv;
}

void clocks::delay_external_edge() {
  const ticks now = timebase::now();
  const ticks due = now == 0 ? 0 : now + ckext_delay_;
  external_edges_.push_back({due, ckext.read() != data_.inverts_ckext});
  timebase::notify_at(wake_, external_edges_.front().due);
}

void clocks::drive() {
  const ticks now = timebase::now();
  catch_up();
  pass_due_edges(a_, now);
  pass_due_edges(b_, now);
  ticks next = each_edge_ ? std::min(a_.due, b_.due) : next_ckrefo_edge();
  for (; !external_edges_.empty(); external_edges_.pop_front()) {
    if (external_edges_.front().due > now) {
      next = std::min(next, external_edges_.front().due);
      break;
    }
    external_level_ = external_edges_.front().level;
  }

  // A write costs more than a comparison.
  const auto moves = [](output<bool>& pin, bool& shown, bool level) {
    if (std::exchange(shown, level) == level) return false;
    pin.drive(level);
    return true;
  };
  const bool powered = switches_.power == power_state::on;
  const bool clock_a = a_.selector.level();
  const bool clock_b = b_.selector.level();
  moves(ckao, ckao_level_, powered && (switches_.ckab ? !clock_b : clock_a));
  moves(ckbo, ckbo_level_, clock_b);
  const bool line_starts =
      moves(ckrefo, ckrefo_level_, powered && synchro_.level(a_.selector)) && !ckrefo_level_;
  const bool rises =
      moves(ckadco, ckadco_level_,
            powered && (switches_.cka ? external_level_ : clock_a) != switches_.inv) &&
      ckadco_level_;
  timebase::notify_at(wake_, next);

  if (path_ == nullptr) return;
  if (switches_.power != shown_power_) {
    shown_power_ = switches_.power;
    path_->rest(shown_power_ == power_state::off);
  }
  if (line_starts) path_->start_line();
  if (rises) clock_converters(now);
}

void clocks::clock_converters(ticks now) {
  if (!path_->has_forecast_for(now)) {
    batch<ticks> edges;  // NOLINT(*-member-init)
    edges[0] = now;
    std::size_t count = 1;
    const ticks until = switches_.cka ? now : now + path_->foresight();
    for (std::size_t i = a_.next + 1; i < a_.count && a_.edges[i] <= until; i += 2) {
      edges[count++] = a_.edges[i];
    }
    path_->forecast(edges.data(), count);
  }
  path_->launch();
}

ticks clocks::next_ckrefo_edge() {
  const std::optional<std::int64_t> ahead = synchro_.edges_until_change(a_.selector);
  ticks edge = never;
  if (ahead && a_.due != never) find_edges(a_, *ahead, 1, 1, &edge);
  return edge;
}

}  // namespace afesim::tda8752
