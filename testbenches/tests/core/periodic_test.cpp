// Periodic clocks without events, and the batch arithmetic on their times.

#include <cmath>
#include <deque>
#include <set>

#include "models/blocks/pulse_meter.hpp"
#include "models/core/periodic_edges.hpp"
#include "models/tlc5733a/description.hpp"
#include "testbenches/tests/support/dice.hpp"
#include "testbenches/tests/support/kernel.hpp"

using namespace afesim;
using namespace afesim::test;

TEST_CASE("periodic edges: they are those of the signals, also where two tie or one starts late") {
  using edge = std::pair<ticks, unsigned>;
  constexpr ticks end = 40'000'000;
  dice chance(1);
  for (unsigned round = 0; round < cases(60); ++round) {
    const double hz = chance.among({18e6, 10e6, 33.3e6});
    const bool only_rising = chance.one_in(4);
    std::deque<periodic_signal> signals;
    std::vector<const periodic_signal*> all;
    std::set<ticks> times;
    for (unsigned pin = only_rising ? 1 : chance.from(1, 3); pin != 0; --pin) {
      const periodic_signal& added = signals.emplace_back(
          unique("clock"),
          periodic_signal::shape{hz, chance.among({0.0, 0.3, 0.300004, 0.8, 0.999999, 250.5}),
                                 chance.among({0.2, 0.5, 0.7}), chance.one_in(2)});
      all.push_back(&added);
      for (std::uint64_t i = 0; added.time_of(i) < end; ++i) {
        if (!only_rising || !added.level_before(i)) times.insert(added.time_of(i));
      }
    }
    std::vector<edge> expected, found;
    for (const ticks time : times) {
      unsigned levels = 0;
      for (std::size_t pin = 0; pin < all.size(); ++pin)
        levels |= all[pin]->level_before(all[pin]->first_edge_from(time + 1)) ? 1U << pin : 0;
      expected.emplace_back(time, levels);
    }

    periodic_edges edges(all,
                         only_rising ? periodic_edges::kind::rising : periodic_edges::kind::all);
    for (ticks until = 0; until < end;) {
      until = std::min<ticks>(until + chance.among({1U, 9'999U, 100'000U, 12'345'678U}), end);
      edges.pass(until, [&](const ticks* at, const std::uint8_t* levels, std::size_t count) {
        for (std::size_t i = 0; i < count; ++i) found.emplace_back(at[i], levels[i]);
      });
      REQUIRE(found.size() == std::distance(times.begin(), times.lower_bound(until)));
    }
    INFO("round " << round);
    REQUIRE((found == expected));
  }
}

TEST_CASE("periodic signal: an edge that nobody waits for has no event, but is still read") {
  periodic_signal clock("clock", {10e6, 0.25});  // high from 25 to 75 ns, and so on
  unsigned rises = 0;
  method("count", {clock.posedge_event()}, [&] { rises += clock.read() ? 1 : 0; });
  simulate([&] {
    pause(100 * us);
    CHECK(rises == 1000);
    CHECK(sc_core::sc_delta_count() < 2100);
    CHECK_FALSE(clock.read());
    pause(50 * ns);
    CHECK(clock.read());
    pause(25 * ns);
    CHECK_FALSE(clock.event());
    sc_core::wait(sc_core::SC_ZERO_TIME);
    CHECK(clock.negedge());
    pause(1 * ns);
    sc_core::wait(clock.negedge_event());
    CHECK(now_s() == near(100.175 * us, 0.5 * ps));
    CHECK_FALSE(clock.read());
  });
}

TEST_CASE("pulse meter: a batch of edges is judged as they would be one by one") {
  dice chance(2);
  const pulse_meter::rules rules{"clk_high", "clk_low", "clk_rate"};
  const chip_description& chip = tlc5733a::description();
  for (unsigned round = 0; round < cases(200); ++round) {
    std::vector<ticks> times{1000};
    for (unsigned i = chance.from(1, 40); i != 0; --i)
      times.push_back(times.back() + (chance.one_in(30) ? 24'999 : 25'000));  // the limit is 25 ns
    checker singly("singly", chip, chip.parts[0].sheet, {});
    checker together("together", chip, chip.parts[0].sheet, {});
    pulse_meter first(singly, rules), second(together, rules);
    const bool level = chance.one_in(2);
    for (std::size_t i = 0; i < times.size(); ++i) first.edge(times[i], level == (i % 2 == 0));
    const std::size_t cut = chance.from(1, static_cast<unsigned>(times.size()) - 1);
    second.edges(times.data(), cut, level);
    second.edges(&times[cut], times.size() - cut, level == (cut % 2 == 0));

    REQUIRE(rules_in(together.violations()) == rules_in(singly.violations()));
    for (std::size_t i = 0; i < singly.violations().size(); ++i)
      REQUIRE(together.violations()[i].count == singly.violations()[i].count);
  }
}

TEST_CASE("timebase: a batch is converted as single times are, early and late in a simulation") {
  const timebase time;
  for (const double from_s : {0.0, 1e-3, 4503.599627370, 1e6}) {  // 2⁵² ps are 4503.6 s
    batch<double> times_s{}, back_s{};
    batch<ticks> times{};
    for (std::size_t i = 0; i < batch_size; ++i)
      times_s[i] = from_s + static_cast<double>(i) * 1.25 * ps;
    time.nearest(times_s.data(), batch_size, 0, times.data());
    time.seconds(times.data(), batch_size, back_s.data());
    for (std::size_t i = 0; i < batch_size; ++i) {
      REQUIRE(times[i] == static_cast<ticks>(std::floor(times_s[i] * 1e12 + 0.5)));
      REQUIRE(back_s[i] == static_cast<double>(times[i]) * 1e-12);
    }
  }
}
