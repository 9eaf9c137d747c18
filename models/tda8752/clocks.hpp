#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <utility>

#include "afesim/tda8752.hpp"

#include "models/tda8752/corner.hpp"
#include "models/tda8752/phase_selector.hpp"
#include "models/tda8752/pll.hpp"

namespace afesim::tda8752 {

/// Phase selectors A and B, the synchro, and the switches in front of the four clock pins. The
/// rising edges of CKADCO are the engine's clock.
class clocks : public path_block, private clock_source {
 public:
  input<bool> ckext{"ckext"};
  input<bool> inv{"inv"};
  output<bool> ckadco{"ckadco"}, ckao{"ckao"}, ckbo{"ckbo"}, ckrefo{"ckrefo"};
  /// Called from the process that drives CKADCO, as the clocks stop or start.
  std::function<void(power_state)> on_power;

  clocks(const sc_core::sc_module_name& name, clock_engine& engine, const parameters& given,
         const register_file& registers, pll& source)
      : path_block(name, engine),
        data_(data_of(given.part)),
        registers_(registers),
        pll_(source),
        ckext_delay_(time_.nearest(
            figure::ckext_delay(data_, given.seed).in(given.corner, given.errors.ckext_delay_s))),
        a_{phase_selector(
            figure::duty_cycle(given.seed).in(given.corner, given.errors.duty_cycle))},
        b_{a_.selector} {
    engine.set_source(*this);
    ckrefo.initialize(true);
    // The PLL replans after every change of the registers or the power state, too.
    method(
        "replan", {pll_.replanned(), inv}, [this] { replan(); }, first_run::at_start);
    // These two make the edges, and change nothing that a conversion reads.
    afesim::method(
        "delay_ckext", {ckext}, [this] { delay_external_edge(); }, first_run::at_start);
    afesim::method("drive", {wake_, replanned_}, [this] { drive(); });
  }

 private:
  struct tap {
    phase_selector selector;
    batch<ticks> edges{};  // the coming ones, from `next` to `count`
    std::size_t next = 0, count = 0;
    ticks due = never;  // `never` while stopped
  };
  struct external_edge {
    ticks due;
    bool level;
  };
  /// As of the last replan, so that an edge at the very time of a write does not depend on which
  /// process runs first.
  struct switch_positions {
    power_state power = power_state::on;
    bool cka = false, ckab = false, inv = false;
  };

  bool needs_events() const override { return ckadco.live() || ckao.live() || ckbo.live(); }
  void start(bool with_events) override { with_events_ = with_events; }
  void pass_edges() override {
    if (!with_events_ && timebase::happened_before(1) > passed_until_) pass_past_edges();
  }

  std::size_t coming_edges(ticks* times) const override {
    if (switches_.cka) return 0;
    const ticks until = later(timebase::now(), engine_.foresight());
    std::size_t count = 0;
    for (std::size_t i = a_.next + 1; i < a_.count && a_.edges[i] <= until; i += 2) {
      times[count++] = a_.edges[i];
    }
    return count;
  }

  void replan() {
    const settings& fields = registers_.active();
    switches_ = {registers_.power(), fields.cka, fields.ckab, inv.read()};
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

  void retune(tap& clock, bool runs, unsigned phase) {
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

  std::size_t find_edges(const tap& clock, std::int64_t ahead, unsigned step, std::size_t most,
                         ticks* edges) {
    batch<double> times_s;  // NOLINT(*-member-init)
    const std::size_t count =
        clock.selector.edges_s(pll_.loop(), ahead, step, most, times_s.data());
    time_.nearest(times_s.data(), count, clock_buffer_s, edges);
    return count;
  }

  void plan_edges(tap& clock) {
    clock.count = find_edges(clock, 0, 1, with_events_ ? batch_size : 1, clock.edges.data());
    clock.next = 0;
    clock.due = clock.edges[0];
  }

  void pass_due_edges(tap& clock, ticks now) {
    while (clock.due <= now) {
      clock.selector.pass_edges(1);
      if (++clock.next == clock.count) plan_edges(clock);
      clock.due = clock.edges[clock.next];
    }
  }

  void pass_past_edges() {
    passed_until_ = timebase::happened_before(1);
    if (a_.due >= passed_until_) return;
    const double most_per_tick = pll_.loop().circuit().max_hz * time_.tick_s();
    // From one rising edge of CKADCO to the next, then on to the present.
    for (ticks from = a_.due; from < passed_until_;) {
      const std::int64_t ahead = a_.selector.level() != switches_.inv ? 1 : 0;
      const auto most =
          static_cast<std::size_t>(static_cast<double>(passed_until_ - from) * most_per_tick) + 2;
      ticks* edges = a_.edges.data();
      const std::size_t count =
          find_edges(a_, ahead, 2, std::min(whole_vectors(most), batch_size), edges);
      const std::int64_t gone = std::lower_bound(edges, edges + count, passed_until_) - edges;
      if (gone == 0) break;
      if (!switches_.cka) engine_.take_past_edges(edges, static_cast<std::size_t>(gone));
      a_.selector.pass_edges(ahead + 2 * gone - 1);
      from = edges[static_cast<std::size_t>(gone) < count ? gone : gone - 1];
    }
    plan_edges(a_);
    pass_due_edges(a_, passed_until_ - 1);
    if (!switches_.cka) ckadco_level_ = a_.selector.level() != switches_.inv;
  }

  void delay_external_edge() {
    const ticks now = timebase::now();
    const ticks due = now == 0 ? 0 : later(now, ckext_delay_);
    external_edges_.push_back({due, ckext.read() != data_.inverts_ckext});
    timebase::notify_at(wake_, external_edges_.front().due);
  }

  void drive() {
    const ticks now = timebase::now();
    pass_edges();
    pass_due_edges(a_, now);
    pass_due_edges(b_, now);
    ticks next = with_events_ ? std::min(a_.due, b_.due) : next_ckrefo_edge();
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

    if (switches_.power != shown_power_) {
      shown_power_ = switches_.power;
      if (on_power) on_power(shown_power_);
    }
    if (line_starts) engine_.start_line();
    if (rises) engine_.take_present_edge(1, output_stage::caller::drives_clock);
  }

  ticks next_ckrefo_edge() {
    const std::optional<std::int64_t> ahead = synchro_.edges_until_change(a_.selector);
    ticks edge = never;
    if (ahead && a_.due != never) find_edges(a_, *ahead, 1, 1, &edge);
    return edge;
  }

  const part_data& data_;
  const register_file& registers_;
  pll& pll_;
  ticks ckext_delay_;
  switch_positions switches_;
  tap a_;
  tap b_;
  synchro synchro_;
  ticks synchronised_reference_ = never;
  std::deque<external_edge> external_edges_;  // the delay is longer than a period
  bool external_level_ = false;

  bool with_events_ = true;
  ticks passed_until_ = 0;
  // As last driven.
  bool ckadco_level_ = false, ckao_level_ = false, ckbo_level_ = false, ckrefo_level_ = true;
  power_state shown_power_ = power_state::on;
  sc_core::sc_event wake_, replanned_;
};

}  // namespace afesim::tda8752
