#pragma once

#include <algorithm>
#include <functional>
#include <stdexcept>
#include <string>
#include <utility>

#include "afesim/tda8752.hpp"

#include "models/core/clock_wire.hpp"
#include "models/core/pixel_timer.hpp"
#include "models/tda8752/ckext_input.hpp"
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
        registers_(registers),
        pll_(source),
        external_(checks_, given, registers),
        a_{phase_selector(
            figure::duty_cycle(given.seed).in(given.corner, given.errors.duty_cycle))},
        b_{a_.selector} {
    engine.set_source(*this);
    ckrefo.initialize(true);
    // The PLL replans after every change of the registers or the power state, too.
    method(
        "replan", {pll_.replanned(), inv}, [this] { replan(); }, first_run::at_start);
    // This one and the timer make the edges, and change nothing that a conversion reads.
    afesim::method(
        "delay_ckext", {ckext}, [this] { delay_external_edge(); }, first_run::at_start);
  }

 private:
  struct tap {
    phase_selector selector;
    batch<ticks> edges{};  // the coming ones, from `next` to `count`
    std::size_t next = 0, count = 0;
    ticks due = never;  // `never` while stopped
  };
  /// CKAO or CKBO.
  struct clock_output {
    output<bool>& pin;
    clock_wire* wire = nullptr;
    bool level = false;  // as last driven

    bool needs_events() const { return pin.live() && wire == nullptr; }
    void drive(ticks now, bool wanted) {
      if (std::exchange(level, wanted) == wanted) return;
      wire != nullptr ? wire->pass(&now, 1, wanted) : pin.drive(wanted);
    }
    void pass_edges(const ticks* times, std::size_t count) {
      if (wire != nullptr) wire->pass(times, count, !level);
      level = level != (count % 2 != 0);
    }
  };
  /// As of the last replan, so that an edge at the very time of a write does not depend on which
  /// process runs first.
  struct switch_positions {
    power_state power = power_state::on;
    bool cka = false, ckab = false, inv = false;
  };

  void end_of_elaboration() override {
    for (clock_output* each : {&ckao_, &ckbo_}) {
      each->wire = clock_wire::on(each->pin);
      if (each->wire != nullptr) each->wire->catch_up = [this] { pass_edges(); };
    }
    ckext_wire_ = clock_wire::on(ckext);
    if (ckext_wire_ == nullptr) return;
    ckext_wire_->readers.emplace_back([this](const ticks* times, std::size_t count, bool level) {
      external_.take_edges(times, count, level);
      engine_.check([&] { external_.check_edges(times, count, level); });
    });
  }

  /// True if each of its edges is passed on, or must keep step with those that are.
  bool feeds_wire(const tap& clock) const {
    const bool is_b = &clock == &b_;
    const bool has_wires = ckao_.wire != nullptr || ckbo_.wire != nullptr;
    return has_wires && (is_b || !switches_.cka || (ckao_.wire != nullptr && !switches_.ckab));
  }
  bool needs_events() const override {
    return ckadco.live() || ckao_.needs_events() || ckbo_.needs_events();
  }
  void start(bool with_events) override {
    with_events_ = with_events;
    if (with_events && ckext_wire_ != nullptr)
      throw std::logic_error(std::string(name()) + " is on a clock_wire, but its pins are watched");
  }
  void pass_edges() override {
    if (with_events_ || timebase::happened_before(1) <= passed_until_) return;
    passed_until_ = timebase::happened_before(1);
    pass_edges_to_wires();
    if (!feeds_wire(a_)) pass_rising_edges();
    if (ckext_wire_ == nullptr) return;
    ckext_wire_->catch_up();
    external_.pass(passed_until_, [this](const ticks* times, std::size_t count) {
      if (switches_.cka && switches_.power == power_state::on) pass_to_ckadco(times, count);
    });
  }

  std::size_t coming_edges(ticks until, ticks* times) override {
    if (switches_.cka) return 0;
    std::size_t count = 0;
    for (std::size_t i = a_.next + 1; i < a_.count && a_.edges[i] <= until; i += 2) {
      times[count++] = a_.edges[i];
    }
    return count;
  }

  void replan() {
    const settings& fields = registers_.active();
    plain_edges_ = 0;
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
    const std::size_t most = with_events_ || feeds_wire(clock) ? batch_size : 1;
    clock.count = find_edges(clock, 0, 1, most, clock.edges.data());
    clock.next = 0;
    clock.due = clock.edges[0];
  }

  void pass_planned_edges(tap& clock, std::size_t count) {
    clock.selector.pass_edges(static_cast<std::int64_t>(count));
    clock.next += count;
    if (clock.next == clock.count) plan_edges(clock);
    clock.due = clock.edges[clock.next];
  }

  void pass_due_edges(tap& clock, ticks now) {
    while (clock.due <= now) pass_planned_edges(clock, 1);
  }

  /// Both edges of CKADCO.
  void pass_to_ckadco(const ticks* times, std::size_t count) {
    const std::size_t first = ckadco_level_ ? 1 : 0;
    engine_.take_past_edges(times + first, (count + 1 - first) / 2, 2);
    ckadco_level_ = ckadco_level_ != (count % 2 != 0);
  }

  // The taps take turns, as the loop remembers only a short past.
  void pass_edges_to_wires() {
    const auto due = [this](const tap& clock) { return feeds_wire(clock) ? clock.due : never; };
    while (std::min(due(a_), due(b_)) < passed_until_) {
      const bool is_a = due(a_) <= due(b_);
      tap& clock = is_a ? a_ : b_;
      const ticks* const first = &clock.edges[clock.next];
      const auto gone = static_cast<std::size_t>(
          std::lower_bound(first, first + (clock.count - clock.next), passed_until_) - first);
      if (is_a != switches_.ckab) ckao_.pass_edges(first, gone);
      if (!is_a) ckbo_.pass_edges(first, gone);
      if (is_a && !switches_.cka) pass_to_ckadco(first, gone);
      pass_planned_edges(clock, gone);
    }
  }

  void pass_rising_edges() {
    if (a_.due >= passed_until_) return;
    if (switches_.cka) {
      a_.selector.skip_towards(pll_.loop(), time_.now_s());
      plan_edges(a_);
      return pass_due_edges(a_, passed_until_ - 1);
    }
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
      engine_.take_past_edges(edges, static_cast<std::size_t>(gone));
      a_.selector.pass_edges(ahead + 2 * gone - 1);
      from = edges[static_cast<std::size_t>(gone) < count ? gone : gone - 1];
    }
    plan_edges(a_);
    pass_due_edges(a_, passed_until_ - 1);
    ckadco_level_ = a_.selector.level() != switches_.inv;
  }

  void delay_external_edge() {
    const ticks now = timebase::now();
    const bool level = ckext.read();
    plain_edges_ = 0;
    external_.take_level(now, level);
    timer_.set(external_.due());
    external_.check_edges(&now, 1, level);
  }

  void drive() {
    const ticks now = timebase::now();
    if (plain_edges_ == 0 || now != a_.due || now == a_.edges[a_.next + 1]) return drive_all(now);
    --plain_edges_;
    a_.selector.pass_edges(1);
    a_.due = a_.edges[++a_.next];
    if (!switches_.ckab) ckao_.drive(now, a_.selector.level());
    ckadco_level_ = !ckadco_level_;
    ckadco.drive(ckadco_level_);
    timer_.set(a_.due);
    if (ckadco_level_) engine_.take_present_edge(1, output_stage::caller::drives_clock);
  }

  /// How many of the coming edges of clock A only move CKAO and CKADCO.
  std::size_t count_plain_edges() const {
    if (!with_events_ || switches_.cka || a_.due == never || b_.due != never ||
        external_.due() != never)
      return 0;
    const std::size_t planned = a_.count - a_.next - 1;
    const std::optional<std::int64_t> ahead = synchro_.edges_until_change(a_.selector);
    return ahead ? std::min(planned, static_cast<std::size_t>(*ahead)) : planned;
  }

  void drive_all(ticks now) {
    pass_edges();
    pass_due_edges(a_, now);
    pass_due_edges(b_, now);
    external_.pass(now + 1, [](const ticks* /*times*/, std::size_t /*count*/) {});
    plain_edges_ = count_plain_edges();

    // A write costs more than a comparison.
    const auto moves = [](output<bool>& pin, bool& shown, bool level) {
      if (std::exchange(shown, level) == level) return false;
      pin.drive(level);
      return true;
    };
    const bool powered = switches_.power == power_state::on;
    const bool clock_a = a_.selector.level();
    const bool clock_b = b_.selector.level();
    ckao_.drive(now, powered && (switches_.ckab ? !clock_b : clock_a));
    ckbo_.drive(now, clock_b);
    const bool line_starts =
        moves(ckrefo, ckrefo_level_, powered && synchro_.level(a_.selector)) && !ckrefo_level_;
    const bool rises =
        moves(ckadco, ckadco_level_,
              powered && (switches_.cka ? external_.level() : clock_a) != switches_.inv) &&
        ckadco_level_;
    timer_.set(std::min(with_events_ ? std::min(a_.due, b_.due) : next_ckrefo_edge(),
                        ckext_wire_ == nullptr ? external_.due() : never));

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

  const register_file& registers_;
  pll& pll_;
  ckext_input external_;
  clock_wire* ckext_wire_ = nullptr;
  switch_positions switches_;
  tap a_;
  tap b_;
  synchro synchro_;
  ticks synchronised_reference_ = never;

  bool with_events_ = true;
  ticks passed_until_ = 0;
  std::size_t plain_edges_ = 0;
  clock_output ckao_{ckao}, ckbo_{ckbo};
  // As last driven.
  bool ckadco_level_ = false, ckrefo_level_ = true;
  power_state shown_power_ = power_state::on;
  sc_core::sc_event replanned_;
  pixel_timer timer_{"drive", {replanned_}, [this] { drive(); }};
};

}  // namespace afesim::tda8752
