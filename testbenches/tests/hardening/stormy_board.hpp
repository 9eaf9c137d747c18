#pragma once

// What the three chips' boards share. Each goes through a storm on all its pins, its serial bus and
// its socket. It is then programmed properly, with no power cycle, and must give the played
// picture.

#include <optional>

#include "afesim/options.hpp"
#include "afesim/periodic_signal.hpp"
#include "afesim/scoreboard.hpp"

#include "testbenches/tests/hardening/payloads.hpp"
#include "testbenches/tests/stream/line_reader.hpp"

namespace afesim::test {

enum class reading {
  pins,
  lines,
  /// A periodic clock cannot recover, so such a board owes only a word for each clock.
  lines_at_any_rate,
};

template <class Chip, class Parameters>
struct stormy_board : sc_core::sc_module {
  storm_dice chance;
  storm weather;
  Parameters given;
  Chip device;
  wild_initiator cpu;
  std::optional<line_reader> reader;
  std::vector<timed_word> on_pins;

  stormy_board(const sc_core::sc_module_name& name, unsigned seed, reading way, double calm_s,
               const register_map& map, Parameters (*choose)(dice&))
      : sc_module(name),
        chance(seed),
        weather(chance.fork(), calm_s),
        given(varied(choose(chance), seed)),
        device("chip", given),
        cpu(map) {
    cpu.socket(device.socket);
    background([this, own = chance.fork()]() mutable { pester_socket(own); });
    if (way == reading::pins) return;
    device.lines(reader.emplace().socket);
    reader->on_line = [this, own = chance.fork()](tlm::tlm_generic_payload& /*line*/) mutable {
      if (weather.rages() && own.one_in(20)) pause(own.between(1 * ps, 20 * us));
    };
  }

  static Parameters varied(Parameters chosen, unsigned seed) {
    chosen.seed = seed;
    chosen.timing = static_cast<timing_mode>(seed % 2);
    chosen.start = static_cast<start_mode>(seed / 2 % 2);
    return chosen;
  }

  void pester_socket(storm_dice& own) {
    const double longest_gap_s = weather.calm_s() / own.among({10, 100});
    while (weather.rages()) {
      cpu.send_one(own);
      // These make a chip catch up at odd moments.
      if (own.one_in(10)) device.measure();
      if (own.one_in(20)) device.flush_lines();
      pause(own.one_in(4) ? 0 : own.between(1 * ns, longest_gap_s));
    }
  }

  /// Keeps a bus master busy. The wires behind it break some of its frames.
  void pester_bus(initiator& driver, const std::function<void(random_payload&)>& adapt,
                  const register_map& map) {
    while (weather.rages()) {
      random_payload payload(chance, map);
      if (adapt) adapt(payload);
      driver.send(payload);
      CHECK(payload.get_response_status() != tlm::TLM_INCOMPLETE_RESPONSE);
      pause(chance.between(1 * ns, 10 * us));
    }
  }

  void wait_for_calm() const {
    pause_until(weather.calm_s() + 2 * wild_initiator::longest_delay_s);
  }

  void expect_numbers_on(const sc_signal<double>& pin) {
    method(unique("voltmeter"), {pin.value_changed_event()}, [this, &pin] {
      if (!std::isfinite(pin.read())) FAIL_CHECK(name() << " puts out " << pin.read() << " V");
    });
  }

  /// A register on the clock. It files each word under the edge before, which launched it, and a
  /// word with an X or a Z as all ones.
  void read_pins_at(const sc_core::sc_event& edge,
                    const std::vector<const sc_dt::sc_lv_base*>& buses) {
    method(unique("register"), {edge}, [this, buses, launched = ticks{0}]() mutable {
      std::uint32_t word = 0;
      for (std::size_t i = 0; i < buses.size(); ++i) {
        word |= buses[i]->is_01() ? buses[i]->get_word(0) << 8 * i : ~0U;
      }
      on_pins.emplace_back(std::exchange(launched, timebase::now()), word);
    });
  }

  /// Waits for the words of the clocks in a span of time.
  std::vector<timed_word> words_between(double from_s, double to_s) {
    pause_until(to_s + 1 * us);
    device.flush_lines();
    const std::vector<timed_word>& all = reader ? reader->words : on_pins;
    INFO(name());
    CHECK(std::is_sorted(all.begin(), all.end(), [](const timed_word& a, const timed_word& b) {
      return a.first < b.first;
    }));
    std::vector<timed_word> found;
    std::copy_if(all.begin(), all.end(), std::back_inserter(found),
                 [from = timebase().nearest(from_s), to = timebase().nearest(to_s)](
                     const timed_word& each) { return each.first >= from && each.first < to; });
    return found;
  }

  /// Where the pixels of a picture lie in time, one to a clock.
  struct placing {
    double start_s;  ///< of the first line, as seen in the words
    double pixel_hz;
    unsigned line_pixels;
    unsigned first_active;
  };

  void expect_picture(const picture& played, const placing& place) {
    const unsigned clocks = place.line_pixels * played.height;
    const std::vector<timed_word> words =
        words_between(place.start_s, place.start_s + clocks / place.pixel_hz);
    INFO(name());
    REQUIRE(words.size() == clocks);
    scoreboard score(played, 1);
    for (unsigned line = 0; line < played.height; ++line) {
      for (unsigned x = 0; x < played.width; ++x) {
        const auto& [time, word] = words[line * place.line_pixels + place.first_active + x];
        score.record_words(line, x, 1, &word, &time, 1);
      }
    }
    INFO(score.verdict());
    CHECK(score.passed());
  }

  /// From 1 Hz to 2 GHz, with any phase and duty.
  periodic_signal::shape any_clock() {
    const double hz = chance.one_in(4) ? chance.between(1, 1e6) : chance.between(1e6, 2e9);
    const double glitch = 1.5 * ps * hz;
    return {hz, chance.between(1e-3, 100), chance.among({glitch, 0.3, 0.5, 1 - glitch}),
            chance.one_in(2)};
  }

  void expect_word_for_each_clock(const periodic_signal& clock) {
    const double from_s = now_s(), to_s = from_s + 20 * us;
    const auto pulses_until = [&](double time_s) {
      return std::max(time_s * clock.pulse().hz - clock.pulse().start, 0.0);
    };
    const auto count = static_cast<double>(words_between(from_s, to_s).size());
    INFO(name() << ": " << clock.pulse().hz << " Hz, width " << clock.pulse().width);
    CHECK(count == near(pulses_until(to_s) - pulses_until(from_s), 1));
  }
};

/// A board's name holds its seed.
template <class Board>
void run_boards(const std::vector<reading>& ways, unsigned count) {
  std::deque<Board> boards;
  for (unsigned seed = 0; seed < cases(count); ++seed) {
    const reading way = ways[seed / 4 % ways.size()];
    Board& board = boards.emplace_back(("seed_" + std::to_string(seed)).c_str(), seed, way);
    script([&board] { board.run(); });
  }
  simulate();
  const auto felt_storm = [](const Board& each) { return !each.device.violations().empty(); };
  CHECK(std::count_if(boards.begin(), boards.end(), felt_storm) > cases(count) / 2);
}

}  // namespace afesim::test
