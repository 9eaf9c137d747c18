// The clamp pulse and the clamps. Expected values: Texas Instruments, TLC5733A, Tables 1 to 3 and
// Figure 6; ITU-R BT.470 for the sync; and hacktv.

#include <algorithm>
#include <deque>
#include <map>

#include <fmt/core.h>

#include "afesim/tv_source.hpp"

#include "testbenches/tests/sources/hacktv.hpp"
#include "testbenches/tests/support/dice.hpp"
#include "testbenches/tests/support/program.hpp"
#include "testbenches/tests/tlc5733a/rig.hpp"

using namespace afesim;
using namespace afesim::test;
using tlc5733a::parameters;

namespace {

/// Start and width, in clocks.
using pulses = std::vector<std::pair<long, long>>;

struct sync_rig : tlc5733a_rig {
  static constexpr long origin = 10;
  recorder<bool> clamp{probe_of<bool>(chip, "sync.clamp_pulse")};
  recorder<bool> gate1{probe_of<bool>(chip, "sync.noise_gate1")};
  recorder<bool> gate2{probe_of<bool>(chip, "sync.noise_gate2")};

  explicit sync_rig(const parameters& given = {},
                    const sc_core::sc_module_name& name = unique("rig"))
      : tlc5733a_rig(given, 70 * ns, name) {}

  /// Plays low pulses into EXTCLP; each is first seen by the clock that it starts at.
  void play(const pulses& sync, long until, bool pal = false) {
    nt_pal.write(pal);
    clpen.write(true);
    extclp.write(true);
    for (const auto& [start, width] : sync) {
      before(static_cast<double>(origin + start));
      extclp.write(false);
      before(static_cast<double>(origin + start + width));
      extclp.write(true);
    }
    before(static_cast<double>(origin + until));
  }
  pulses pulses_of(const recorder<bool>& line, bool level = true) const {
    pulses found;
    for (const double start_s : line.times_of(level, edge_s(origin - 1))) {
      const long start = clock_at(start_s);
      found.emplace_back(start - origin, clock_at(line.next(!level, start_s)) - start);
    }
    return found;
  }
};

pulses ntsc_lines(long first, int count) {
  pulses lines;
  for (long line = 0; line < count; ++line) lines.emplace_back(first + 910 * line, 67);
  return lines;
}

pulses operator+(pulses first, const pulses& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

struct standard {
  tv_standard which;
  const char* name;
  double clock_hz;
  unsigned lines;
  unsigned width, height;
};
constexpr standard ntsc{tv_standard::ntsc, "ntsc", 4 * 315e6 / 88, 525, 752, 480};
constexpr standard pal{tv_standard::pal, "pal", 17.734475e6, 625, 920, 576};

tv_source::parameters source_for(const standard& tv) {
  tv_source::parameters given;
  given.standard = tv.which;
  return given;
}

/// A chip on a composite sync, with a clock of its own.
struct sync_follower {
  tlc5733a::chip chip{unique("chip")};
  sc_signal<bool> clk, clpen{unique("clpen"), true}, nt_pal;
  recorder<bool> clamp{probe_of<bool>(chip, "sync.clamp_pulse")};

  sync_follower(sc_signal<bool>& sync_n, const standard& tv, double clock_hz, double first_edge_s)
      : nt_pal(unique("nt_pal"), tv.which == tv_standard::pal) {
    chip.extclp(sync_n), chip.clk(clk), chip.clpen(clpen), chip.nt_pal(nt_pal);
    run_clock(clk, 1 / clock_hz, 0.5 / clock_hz, first_edge_s);
  }
};

void check_vertical_interval(const standard& tv, const std::map<unsigned, long>& special,
                             long ordinary, long width) {
  tv_source source("source", picture(tv.width, tv.height), source_for(tv));
  const double first_edge_s = source.frame_start_s(0) + 0.5 / tv.clock_hz;
  sync_follower board(source.sync_n, tv, tv.clock_hz, first_edge_s - 8 / tv.clock_hz);
  const long line_clocks = tv.lines == 525 ? 910 : 1135;
  const auto clock_of = [&](double at_s) { return (at_s - first_edge_s) * tv.clock_hz; };
  simulate([&] {
    pause_until(first_edge_s + (tv.lines + 12) * static_cast<double>(line_clocks) / tv.clock_hz);
    const std::vector<double> starts_s = board.clamp.times_of(true);
    const std::vector<double> ends_s = board.clamp.times_of(false);
    REQUIRE(starts_s.size() == tv.lines + 12);
    for (unsigned line = 0; line < starts_s.size(); ++line) {
      const auto found = special.find(line % tv.lines);
      const long start = line * line_clocks + (found == special.end() ? ordinary : found->second);
      INFO("line " << line);
      CHECK(clock_of(starts_s[line]) == near(static_cast<double>(start), 0.001));
      CHECK(clock_of(ends_s.at(line)) == near(static_cast<double>(start + width), 0.001));
    }
    CHECK(board.chip.violations().empty());
  });
}

/// hacktv's baseband video, whose blanking level is 0.
struct baseband {
  static constexpr double sample_s = 1 / 13.5e6;
  std::vector<std::int16_t> samples;
  std::vector<double> edges_s;  // of the sliced sync: it starts low, so the first one rises

  explicit baseband(const standard& tv)
      : samples(
            hacktv_video(tv.name, 1 / sample_s, 864 * (tv.lines + 30) * sample_s, "--nocolour")) {
    const int slice = *std::min_element(samples.begin(), samples.end()) / 2;
    REQUIRE(samples[0] < slice);
    for (std::size_t i = 1; i < samples.size(); ++i) {
      if ((samples[i] < slice) == (samples[i - 1] < slice)) continue;
      edges_s.push_back(static_cast<double>(i) * sample_s);
    }
  }
  auto at(double time_s) const { return samples.begin() + std::lround(time_s / sample_s); }
};

struct active_lines {
  unsigned first, last;  // numbered from 1
};

void check_against_hacktv(const standard& tv, double line_s, double porch_end_s,
                          const std::vector<active_lines>& fields, unsigned first_broad_line,
                          const std::vector<double>& clocks_hz) {
  if (!have_judge("hacktv")) return;
  const baseband video(tv);
  sc_signal<bool> sync_n;
  std::deque<sync_follower> boards;
  for (const double clock_hz : clocks_hz) boards.emplace_back(sync_n, tv, clock_hz, 20 * ns);
  tv_source ours("ours", picture(tv.width, tv.height), source_for(tv));
  const recorder<bool> our_sync(ours.sync_n);
  simulate([&] {
    for (const double edge_s : video.edges_s) {
      pause_until(edge_s);
      sync_n.write(!sync_n.read());
    }
  });

  for (const sync_follower& board : boards) {
    CHECK(board.chip.violations().empty());
    for (const active_lines& field : fields) {
      for (unsigned line = field.first; line <= field.last; ++line) {
        INFO("line " << line);
        const double line_start_s = (line - 1) * line_s;
        const auto starts_s = board.clamp.times_of(true, line_start_s, line_start_s + line_s);
        REQUIRE(starts_s.size() == 1);
        const double end_s = board.clamp.next(false, starts_s[0]);
        CHECK(starts_s[0] - line_start_s > 4.7 * us);
        CHECK(end_s - line_start_s < porch_end_s);
        CHECK(std::all_of(video.at(starts_s[0]), video.at(end_s), [](int v) { return v == 0; }));
      }
    }
  }

  // Our own sync has the same edges, to two of hacktv's samples and PAL's 6 ppm of a frame.
  const double shift_s = (first_broad_line - 1) * line_s - ours.frame_start_s(0);
  const std::size_t skipped = std::size_t{4} * (first_broad_line - 1);
  const double stretch = tv.lines * line_s / (ours.frame_start_s(1) - ours.frame_start_s(0));
  CHECK(stretch == near(1, 6e-6));
  for (std::size_t i = 1; i < std::size_t{2} * (tv.lines + 30); ++i) {
    INFO("edge " << i);
    REQUIRE(our_sync.changes.at(i).first * stretch + shift_s ==
            near(video.edges_s.at(i - 1 + skipped), 2 * baseband::sample_s));
  }
}

/// Pulses of 54 clocks at the NTSC line rate.
void clamp_lines(tlc5733a_rig& rig, long lines) {
  for (long line = 0; line < lines; ++line) {
    pause(856 * rig.period_s);
    pulse(rig.extclp, 54 * rig.period_s);
  }
  pause(rig.period_s);
}

}  // namespace

TEST_CASE("tlc5733a sync: the clamp pulse of a faulty line, and of the free-running next") {
  struct row {
    const char* what;
    bool pal;
    pulses second_line;
    long second_clamp, third_clamp;
  };
  const std::vector<row> rows{
      {"nominal, and the window's end", false, {{910, 67}}, 910 + 67 + 6, 1820 + 76},
      {"a clock late", false, {{911, 67}}, 910 + 76, 911 + 910 + 76},
      {"18 clocks late", false, {{928, 67}}, 910 + 76, 928 + 910 + 76},
      {"interval B late", false, {{953, 67}}, 910 + 76, 953 + 910 + 76},
      {"later still", false, {{954, 67}}, 910 + 76, 1820 + 76},
      {"the window's start", false, {{867, 67}}, 867 + 67 + 6, 867 + 910 + 76},
      {"a clock early", false, {{866, 67}}, 910 + 76, 1820 + 76},
      {"missing", false, {}, 910 + 76, 1820 + 76},
      {"just wide enough", false, {{900, 58}}, 900 + 58 + 6, 900 + 910 + 76},
      {"too short", false, {{900, 57}}, 910 + 76, 1820 + 76},
      {"wide", false, {{910, 200}}, 910 + 200 + 6, 1820 + 76},
      {"a spike in mid-line", false, {{400, 2}, {910, 67}}, 910 + 67 + 6, 1820 + 76},
      {"a spike in the window", false, {{880, 2}, {910, 67}}, 910 + 67 + 6, 1820 + 76},
      {"a spike in the tip", false, {{910, 20}, {932, 45}}, 910 + 67 + 6, 1820 + 76},
      {"a spike in the pulse", false, {{910, 67}, {1000, 2}}, 910 + 67 + 6, 1820 + 76},
      {"nominal", true, {{1135, 83}}, 1135 + 83 + 6, 1135 + 1136 + 93},
      {"the window's end", true, {{1136, 83}}, 1136 + 83 + 6, 2272 + 93},
      {"a clock late", true, {{1137, 83}}, 1136 + 93, 1137 + 1136 + 93},
      {"the window's start", true, {{1075, 83}}, 1075 + 83 + 6, 1075 + 1136 + 93},
      {"a clock early", true, {{1074, 83}}, 1136 + 93, 2272 + 93},
      {"missing", true, {}, 1136 + 93, 2272 + 93},
      {"just wide enough", true, {{1135, 58}}, 1135 + 58 + 6, 1135 + 1136 + 93},
      {"too short", true, {{1135, 57}}, 1136 + 93, 2272 + 93},
      {"spikes", true, {{500, 2}, {1100, 2}, {1135, 83}}, 1135 + 83 + 6, 1135 + 1136 + 93}};
  std::deque<sync_rig> rigs;
  for (const row& each : rows) {
    script([&rig = rigs.emplace_back(), &each] {
      const long sync = each.pal ? 83 : 67;
      const long width = each.pal ? 84 : 54;
      rig.play(pulses{{0, sync}} + each.second_line, 2600, each.pal);
      INFO((each.pal ? "PAL, " : "NTSC, ") << each.what);
      CHECK(rig.pulses_of(rig.clamp) ==
            pulses{{sync + 6, width}, {each.second_clamp, width}, {each.third_clamp, width}});
      CHECK(rig.rules().empty());
    });
  }
  simulate();
}

TEST_CASE("tlc5733a sync: the noise gates show intervals A, B and C") {
  sync_rig ntsc_rig;
  sync_rig pal_rig;
  script([&] {
    ntsc_rig.play({{0, 67}, {400, 67}, {910, 67}}, 1200);
    CHECK(ntsc_rig.pulses_of(ntsc_rig.gate1) == pulses{{867, 43}});
    CHECK(ntsc_rig.pulses_of(ntsc_rig.gate2, false) == pulses{{0, 58}, {910, 58}});
  });
  simulate([&] {
    pal_rig.play({{0, 83}, {1135, 83}}, 1400, true);
    CHECK(pal_rig.pulses_of(pal_rig.gate1) == pulses{{1075, 61}});
    CHECK(pal_rig.pulses_of(pal_rig.gate2, false) == pulses{{0, 58}, {1135, 58}});
  });
}

TEST_CASE("tlc5733a sync: a sync that the counter cannot follow is reported with its cause") {
  std::deque<sync_rig> rigs;
  const auto expect_loss = [&](const pulses& sync, const std::string& cause) {
    script([&rig = rigs.emplace_back(), sync, cause] {
      rig.play(sync, sync.back().first + 9000);
      REQUIRE(rig.rules() == names{"sync_lost"});
      CHECK_THAT(rig.chip.violations()[0].message, Contains(cause));
      CHECK_FALSE(rig.chip.measure().locked);
    });
  };
  expect_loss(ntsc_lines(0, 2), "no falling edge");
  expect_loss({{0, 57}, {910, 57}}, "shorter than 58 clocks");
  pulses pal_lines;
  for (long line = 0; line < 70; ++line) pal_lines.emplace_back(1135 * line, 83);
  pulses long_lines, inverted;
  for (long line = 0; line < 40; ++line) {
    long_lines.emplace_back(930 * line, 67);
    inverted.emplace_back(910 * line, 843);
  }
  expect_loss(long_lines, "at count 20, outside the NTSC window");
  expect_loss(inverted, "active low");
  expect_loss(pal_lines, "outside the NTSC window of 867 to 910; check NT_PAL and CLK");
  simulate();
}

TEST_CASE("tlc5733a sync: video that starts late is no fault") {
  sync_rig rig;
  simulate([&] {
    rig.play(ntsc_lines(20'000, 4), 23'000);
    CHECK(rig.rules().empty());
    CHECK(rig.chip.measure().locked);
  });
}

TEST_CASE("tlc5733a sync: held to the data sheet's window, the counter loses a sync for good") {
  parameters literal;
  literal.reacquires_sync = false;
  std::deque<sync_rig> rigs;
  const auto expect_loss = [&](const pulses& sync, const std::string& cause) {
    script([&rig = rigs.emplace_back(literal), sync, cause] {
      rig.play(sync, 12000);
      REQUIRE(rig.rules() == names{"sync_lost"});
      CHECK(rig.chip.violations()[0].count == 1);
      CHECK_THAT(rig.chip.violations()[0].message, Contains(cause));
    });
  };
  const pulses jumps = ntsc_lines(0, 1) + ntsc_lines(1210, 11);
  expect_loss(jumps, "at count 300, outside the NTSC window of 867 to 910; check NT_PAL");
  expect_loss(ntsc_lines(0, 1) + ntsc_lines(9 * 910L, 4), "no falling edge");
  expect_loss(ntsc_lines(0, 1) + pulses{{896, 67}} + ntsc_lines(1820, 11),
              "at count 14, outside the NTSC window of 867 to 910, because the counter followed an "
              "early sync at count 896");
  expect_loss({{0, 57}, {910, 57}}, "shorter than 58 clocks");
  script([&rig = rigs.emplace_back()] {
    rig.play(ntsc_lines(0, 1) + ntsc_lines(8 * 910L, 4), 12000);  // 7 lines without
    CHECK(rig.rules().empty());
  });

  script([&rig = rigs.emplace_back(literal), &jumps] {
    rig.play(jumps, 11200);
    CHECK(rig.pulses_of(rig.clamp).back().first == 12 * 910 + 76);
    CHECK_FALSE(rig.chip.measure().locked);
    rig.clpen.write(false);
    pause(2 * rig.period_s);
    rig.play({{11220, 67}}, 11500);
    CHECK(rig.pulses_of(rig.gate2, false).back().first == 11220);
    CHECK(rig.clock_at(rig.clamp.times_of(true).back()) == sync_rig::origin + 11220 + 73);
    CHECK(rig.chip.measure().locked);
  });
  script([&rig = rigs.emplace_back(), &jumps] {
    rig.play(jumps, 11000);
    CHECK(rig.pulses_of(rig.clamp).back().first == 1210 + 10 * 910 + 73);
    CHECK(rig.rules().empty());
    CHECK(rig.chip.measure().locked);
  });
  simulate();
}

// Lines count from the first broad pulse. One that opens with a broad pulse clamps 6 clocks into
// its serration; one that opens with an equalising pulse runs free.
TEST_CASE("tlc5733a sync: every line of an NTSC frame") {
  std::map<unsigned, long> special;
  for (const unsigned line : {0, 1, 2, 263, 264, 265}) special[line] = 388 + 6;
  for (const unsigned first : {3, 260, 266, 522}) {
    for (unsigned line = first; line < first + 3; ++line) special[line] = 76;
  }
  check_vertical_interval(ntsc, special, 67 + 6, 54);
}

TEST_CASE("tlc5733a sync: every line of a PAL frame") {
  // The 1136-counter falls a clock behind in each line that it runs free.
  std::map<unsigned, long> special{{3, 94},   {4, 95},   {310, 94}, {311, 95}, {312, 96},
                                   {315, 94}, {316, 95}, {317, 96}, {623, 94}, {624, 95}};
  for (const unsigned line : {0, 1, 2, 313, 314}) special[line] = 484 + 6;
  check_vertical_interval(pal, special, 83 + 6, 84);
}

TEST_CASE("tlc5733a sync: on hacktv's NTSC, the clamp stays on the back porch") {
  check_against_hacktv(ntsc, 858 / 13.5e6, 9.4 * us, {{21, 262}, {284, 525}}, 4,
                       {14.31818e6, 14.31818e6 * (1 + 18e-6), 912 * 13.5e6 / 858});
}

TEST_CASE("tlc5733a sync: on hacktv's PAL, the clamp stays on the back porch at both clocks") {
  check_against_hacktv(pal, 64 * us, 10.5 * us, {{23, 310}, {336, 623}}, 1,
                       {17.734475e6, 17.745e6});
}

TEST_CASE("tlc5733a legal: a crystal's error, a tape's jumps and spikes keep the clamp in place") {
  std::deque<sync_rig> rigs;
  for (unsigned seed = 0; seed < cases(10); ++seed) {
    script([&rig = rigs.emplace_back(), seed] {
      dice chance(seed);
      const bool is_pal = seed % 2 != 0;
      const long width = is_pal ? 83 : 67, porch_end = is_pal ? 188 : 136;
      const double line = (is_pal ? 1135 : 910) + chance.up_to_ends(-2, 2);
      rig.ain.write(chance.up_to_ends(-1, 5));
      pulses sync;
      std::vector<long> steady;  // lines that follow a sound one
      double start = 0;
      for (int i = 0; i < 200; ++i, start += line) {
        const bool is_odd = i % 8 == 4;
        if (is_odd && chance.one_in(2)) start += chance.up_to_ends(-35, 35);
        if (is_odd && chance.one_in(4)) continue;
        sync.emplace_back(std::lround(start), width);
        if (i % 8 < 4 || i % 8 > 5) steady.push_back(sync.back().first);
        if (chance.one_in(3))
          sync.emplace_back(std::lround(start) + chance.from(200, 750), chance.from(1, 57));
      }
      rig.play(sync, std::lround(start) - 300, is_pal);
      const pulses clamps = rig.pulses_of(rig.clamp);
      REQUIRE(clamps.size() == 200);
      for (const long fall : steady) {
        const auto [first, length] =
            *std::lower_bound(clamps.begin(), clamps.end(), std::pair(fall, 0L));
        CHECK(first - fall >= width);
        CHECK(first + length - fall <= porch_end);
      }
      CHECK(rig.settled(rig.ad) == 16);
      CHECK(rig.rules().empty());
      rig.clpen.write(false), rig.extclp.write(false);
    });
  }
  simulate();
}

TEST_CASE("tlc5733a legal: CLK, INIT, the references and the input at their limits") {
  std::deque<tlc5733a_rig> rigs;
  for (unsigned seed = 0; seed < cases(8); ++seed) {
    script([&rig = rigs.emplace_back(parameters{}, 0), seed] {
      dice chance(seed);
      const double bottom_v = chance.up_to_ends(0, 3), top_v = chance.up_to_ends(bottom_v + 2, 5);
      rig.rb_b.write(bottom_v), rig.rt_b.write(top_v), rig.bin.write(bottom_v);
      for (int step = 0; step < 20; ++step) {
        const auto code = static_cast<unsigned>(chance.up_to_ends(0, 256));
        rig.bin.write(bottom_v + (top_v - bottom_v) * code / 256);
        for (int clock = 0; clock < 10; ++clock) {
          pause(chance.up_to_ends(20 * ns, 2 * us));
          rig.init.write(chance.one_in(4));
          pause(5 * ns);
          pulse(rig.clk, chance.up_to_ends(25 * ns, 2 * us));
        }
        CHECK(rig.bd.read().to_uint() == std::min(code, 255U));
      }
      CHECK(rig.rules().empty());
    });
  }
  simulate();
}

TEST_CASE("tlc5733a clamp: an input that is never clamped into its range is reported") {
  tlc5733a_rig rig;
  simulate([&] {
    rig.ain.write(3.3);
    pause(10 * us);
    CHECK(rig.chip.violations().at(0).count == 0);
  });
  CHECK(rig.chip.violations().at(0).count == 1);
  CHECK_THAT(reports_of("/afesim/tlc5733a/input_range").at(0), Contains("AIN is 3.3 V"));
}

TEST_CASE("tlc5733a clamp: external pulses that no back porch could hold are reported") {
  std::deque<tlc5733a_rig> rigs;
  const auto expect = [&](int lines, double width_s, const names& broken) {
    script([&rig = rigs.emplace_back(), lines, width_s, broken] {
      for (int line = 0; line < lines; ++line) pause(64 * us - width_s), pulse(rig.extclp, width_s);
      pause(1 * us);
      CHECK(rig.rules() == broken);
    });
  };
  expect(32, 59.3 * us, {"clamp_width"});  // composite sync, with CLPEN left low
  expect(31, 59.3 * us, {});
  script([&rig = rigs.emplace_back()] {
    for (int line = 0; line < 50; ++line) pause(4.7 * us), pulse(rig.extclp, 59.3 * us);
    rig.clpen.write(true);  // the firmware has come up
    pause(1 * us);
    CHECK(rig.rules().empty());
    rig.clpen.write(false);
  });
  expect(32, 12.1 * us, {"clamp_width"});
  expect(32, 11.9 * us, {});
  simulate();
}

TEST_CASE("tlc5733a clamp: Table 1's codes from any DC level, cold or settled") {
  std::deque<tlc5733a_rig> rigs;
  for (const start_mode start : {start_mode::cold, start_mode::settled}) {
    for (const double offset_v : {0.3, -0.3, 2.675, -4.0}) {
      parameters given;
      given.start = start;
      script([&rig = rigs.emplace_back(given), start, offset_v] {
        rig.ain.write(0.625 + offset_v);
        rig.bin.write(1.5 - offset_v);
        rig.cin.write(1.5 + offset_v);
        pause(200 * us);
        const double unclamped = std::clamp(128 + 128 * offset_v, 0.0, 255.0);
        CHECK(rig.settled(rig.cd) == std::lround(unclamped));
        clamp_lines(rig, 1);
        CHECK(rig.chip.measure().clamps_settled == (start == start_mode::settled));
        if (start == start_mode::cold)
          clamp_lines(rig, 3 + std::lround(std::abs(offset_v) / 0.0286));
        CHECK(rig.settled(rig.ad) == 0b00010000);
        CHECK(rig.settled(rig.bd) == 0b10000000);
        CHECK(rig.settled(rig.cd) == 0b10000000);
        CHECK(rig.clpv_a.read() == near(0.625, 1.0 / 256));
        CHECK(rig.clpv_b.read() == near(1.5, 1.0 / 256));
        CHECK(rig.chip.measure().clamps_settled);

        rig.ain.write(0.625 + offset_v + 1);
        pause(200 * us);
        CHECK(rig.settled(rig.ad) == 16 + 128);  // the offset holds between pulses
        CHECK(rig.rules().empty());
      });
    }
  }
  simulate();
}

TEST_CASE("tlc5733a clamp: Figure 6's pump drives its RC, and hunts if that is too small") {
  parameters given;
  given.clamp_resistor_ohm = 1e3;
  given.clamp_capacitor_f = 1e-6;
  tlc5733a_rig slow(given);
  given.clamp_capacitor_f = 10e-9;
  tlc5733a_rig fast(given);
  script([&] {
    slow.bin.write(1);
    pause(1 * us);
    pulse(slow.extclp, 100 * us);
    CHECK(probe_of<sc_dt::sc_logic>(slow.chip, "a.clamp.clp_out").read() == '0');
    CHECK(probe_of<sc_dt::sc_logic>(slow.chip, "b.clamp.clp_out").read() == '1');
    CHECK(probe_of<sc_dt::sc_logic>(slow.chip, "c.clamp.clp_out").read() == 'Z');
    pause(1 * us);
    CHECK(slow.clpv_a.read() == near(1.25, 1e-6));  // 2.5 mA for 100 µs, into 1 µF
    CHECK(slow.clpv_b.read() == near(1.25, 1e-6));
  });
  simulate([&] {
    fast.bin.write(1.4);
    clamp_lines(fast, 20);
    CHECK_FALSE(fast.chip.measure().clamps_settled);
  });
}
