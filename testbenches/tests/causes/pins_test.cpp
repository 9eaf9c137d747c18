// What find_causes() makes of the pins alone, and of a frame that a scoreboard holds.

#include <deque>

#include "afesim/causes.hpp"
#include "afesim/rgb_source.hpp"
#include "afesim/scoreboard.hpp"

#include "testbenches/tests/support/dice.hpp"
#include "testbenches/tests/tda8752/bit_banger.hpp"
#include "testbenches/tests/tda8784/rig.hpp"
#include "testbenches/tests/tlc5733a/rig.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

names ids_of(const std::vector<cause>& causes) {
  names ids;
  for (const cause& each : causes) ids.push_back(each.id);
  return ids;
}

void check_cause(const std::vector<cause>& causes, const std::string& id, const std::string& says) {
  INFO(says);
  CHECK(ids_of(causes) == (id.empty() ? names{} : names{id}));
  if (!causes.empty()) CHECK_THAT(causes[0].message, Catch::Contains(says));
}

/// An SVGA line on ordinary signals: 2.4 us of sync, and the picture from 3.7 us to 19.7 us.
struct line_pins {
  std::string id, says;
  double hsync_s = 2.4 * us, clp_from_s = 2.6 * us, clp_s = 0.8 * us;
  bool is_inverted = false;
  double tip_v = 0, tip_s = 2.4 * us, vref_v = 2.5;
  tda8752::settings fields = svga_loop();

  void drive(tda8752_rig& rig) const {
    run_clock(rig.ckref, svga_line_s, 2.4 * us, 1 * us);
    if (hsync_s > 0) {
      run_clock(rig.hsync, svga_line_s, is_inverted ? svga_line_s - hsync_s : hsync_s,
                1 * us + (is_inverted ? hsync_s : 0));
    }
    if (clp_s > 0) run_clock(rig.clp, svga_line_s, clp_s, 1 * us + clp_from_s);
    background([&rig, this] {
      rig.vref.write(vref_v);
      for (double start_s = 1 * us;; start_s += svga_line_s) {
        for (const auto& [from_s, volts] :
             {std::pair(0.0, -tip_v), {tip_s, 0}, {3.7 * us, 0.7}, {19.7 * us, 0}}) {
          pause_until(start_s + from_s);
          rig.gin.write(1 + volts);
        }
      }
    });
  }
};

}  // namespace

TEST_CASE("causes at the pins: a TDA8752's line pulses, clock and reference") {
  std::deque<line_pins> boards;
  const auto add = [&](const char* id, const char* says) -> line_pins& {
    return boards.emplace_back(line_pins{id, says});
  };
  add("", "");
  add("", "").tip_v = 0.3;
  add("no_clamp", "CLP never comes").clp_s = 0;
  add("no_calibration", "HSYNC never comes").hsync_s = 0;
  add("no_calibration", "only 10 ns").hsync_s = 10 * ns;
  add("sync_polarity", "88 % of the line").is_inverted = true;
  add("clamp_position", "inside HSYNC").clp_from_s = 1 * us;
  add("clamp_position", "may start 0 to 50").clp_from_s = 3.5 * us;
  add("clamp_position", "active high").clp_s = 20 * us;
  line_pins& on_tip = add("clamp_position", "may start 1.4");
  on_tip.tip_v = 0.3, on_tip.hsync_s = 1 * us, on_tip.clp_from_s = 1.2 * us;
  add("no_clock", "PHASEA = 0x00").fields.cka = true;
  add("coast", "V level").fields.v_level = true;
  add("reference", "VREF is 0 V").vref_v = 0;
  add("reference", "VREF is 3.3 V").vref_v = 3.3;
  line_pins& missing = add("no_calibration", "HSYNC never comes");
  missing.hsync_s = 0, missing.fields.h_level = true;

  std::deque<tda8752_rig> rigs;
  for (const line_pins& board : boards) {
    tda8752_rig& rig =
        rigs.emplace_back(tda8752::parameters{tda8752::variant::b, timing_mode::cycle});
    board.drive(rig);
    script([&] {
      pause(100 * us);
      rig.program(board.fields);
      pause(40 * us);
      if (board.id != "reference") CHECK(find_causes(rig.chip).empty());  // it may be on its way
      pause(1.2 * ms);
      check_cause(find_causes(rig.chip), board.id, board.says);
    });
  }
  simulate();
}

TEST_CASE("causes at the pins: each way to miss a TDA8752 on its bus") {
  const std::vector<std::pair<std::string, std::function<void(tda8752_rig&)>>> misses{
      {"ADD1 to 1",
       [](tda8752_rig& rig) {
         i2c_banger{rig}.transfer({0x9a, 1, 53});
       }},
      {"0x98 is the whole first byte",
       [](tda8752_rig& rig) {
         i2c_banger{rig}.transfer({0x30, 1, 53});
       }},
      {"shift it left",
       [](tda8752_rig& rig) {
         i2c_banger{rig}.transfer({0x4c, 1, 53});
       }},
      {"Clear the R/W bit",
       [](tda8752_rig& rig) {
         i2c_banger{rig}.transfer({0x99, 1, 53});
       }},
      {"before a value",
       [](tda8752_rig& rig) {
         i2c_banger{rig}.transfer({0x98, 1});
       }},
      {"DIS was high",
       [](tda8752_rig& rig) {
         rig.dis.write(true);
         i2c_banger{rig}.transfer({0x98, 1, 53});
       }},
      {"tie I2C_3W high",
       [](tda8752_rig& rig) {
         rig.i2c_3w.write(false);
         i2c_banger{rig}.transfer({0x98, 1, 53});
       }},
      {"Invert SEN",
       [](tda8752_rig& rig) {
         three_wire_banger{rig, 600 * ns, 100 * ns, 100 * ns, false}.frame("00000001 0 00110101 0");
       }},
      {"no 3-wire frame",
       [](tda8752_rig& rig) { three_wire_banger{rig}.frame("00000001 0 0011"); }},
      // A neighbour's traffic is no fault once the chip has its own.
      {"", [](tda8752_rig& rig) {
         i2c_banger{rig}.transfer({0xa0, 1, 53});
         i2c_banger{rig}.transfer({0x98, 1, 53});
       }}};
  std::deque<tda8752_rig> rigs;
  for (const auto& miss : misses) {
    script([&miss, &rig = rigs.emplace_back()] {
      pause(1 * us);
      CHECK(find_causes(rig.chip).empty());
      miss.second(rig);
      pause(10 * us);
      check_cause(find_causes(rig.chip), miss.first.empty() ? "" : "not_programmed", miss.first);
    });
  }
  simulate();
}

TEST_CASE("causes at the pins: a lost write is the root of what it would have set, and no more") {
  using namespace tda8752;
  const auto send_all_but = [](tda8752_rig& rig, const settings& fields, unsigned cut) {
    for (const register_write& each : all_writes(fields)) {
      each.subaddress == cut ? i2c_banger{rig}.transfer({0x98, each.subaddress})
                             : i2c_banger{rig}.transfer({0x98, each.subaddress, each.value});
    }
  };
  struct board {
    names ids;
    std::string says;
    std::function<void(tda8752_rig&, settings)> program;
    bool has_writes = false;
  };
  // HSYNC is active low here, so CONTROL needs H level.
  const std::vector<board> boards{
      {{"not_programmed"},
       "the value for COARSER",
       [&](tda8752_rig& rig, settings fields) { send_all_but(rig, fields, 1); }},
      {{"not_programmed"},
       "the value for CONTROL",
       [&](tda8752_rig& rig, settings fields) { send_all_but(rig, fields, reg::control); },
       true},
      {{"not_programmed", "sync_polarity"},
       "the value for COARSER",
       [&](tda8752_rig& rig, settings fields) {
         fields.h_level = false;
         send_all_but(rig, fields, 1);
       }},
      {{},
       "tried again",
       [&](tda8752_rig& rig, settings fields) {
         send_all_but(rig, fields, 1);
         i2c_banger{rig}.transfer({0x98, 1, 32});
       }},
      {{},
       "mode 1, with no need for the rest",
       [](tda8752_rig& rig, settings fields) {
         rig.program(fields);
         i2c_banger{rig}.transfer({0x98, 0x1f, 127, 32, 0});
       }},
      {{"not_programmed"},
       "3-wire frame",
       [](tda8752_rig& rig, settings) {
         const std::vector<register_write> writes = all_writes(svga_loop());
         for (const register_write& each : writes) {
           if (each.subaddress != reg::control) rig.set(each.subaddress, each.value);
         }
         three_wire_banger{rig}.frame("00001001 0 0110");
       },
       true},
      {{"not_programmed"}, "the master called 0x4D", [](tda8752_rig& rig, settings) {
         i2c_banger{rig}.transfer({0x9a, reg::control, 0x64});
       }}};
  line_pins inverted;
  inverted.is_inverted = true;
  inverted.fields.h_level = true;
  std::deque<tda8752_rig> rigs;
  for (const board& each : boards) {
    tda8752_rig& rig = rigs.emplace_back(parameters{variant::b, timing_mode::cycle});
    inverted.drive(rig);
    script([&] {
      pause(1 * us);
      each.program(rig, inverted.fields);
      pause(2 * ms);
      const std::vector<cause> causes = find_causes(rig.chip);
      INFO(each.says);
      CHECK(ids_of(causes) == each.ids);
      if (causes.empty()) return;
      CHECK_THAT(causes[0].message, Catch::Contains(each.says));
      CHECK(causes[0].writes.empty() != each.has_writes);
    });
  }
  simulate();
}

TEST_CASE("causes at the pins: the TLC5733A's clamp pin, and the TDA8784's bus and pulses") {
  tlc5733a_rig stuck, idle, inverted, no_sync;
  run_clock(inverted.extclp, 63.7 * us, 4.7 * us, 1 * us);
  rig unwritten, no_clpdm;
  script([&] {
    unwritten.shift("0110000");
    check_cause(find_causes(unwritten.chip), "not_programmed", "13 bits");
    no_clpdm.program();
    for (int line = 0; line < 5; ++line) {
      no_clpdm.clamp(no_clpdm.clpob, 0, 4);
      no_clpdm.pixels(0.3, 20);
    }
    check_cause(find_causes(no_clpdm.chip), "no_clamp", "CLPDM never comes");
  });
  simulate([&] {
    stuck.extclp.write(true);
    inverted.clpen.write(true), no_sync.clpen.write(true);
    pause(2.5 * ms);
    check_cause(find_causes(stuck.chip), "clamp_position", "high for 100 %");
    check_cause(find_causes(idle.chip), "", "");
    check_cause(find_causes(inverted.chip), "sync_polarity", "active low");
    check_cause(find_causes(no_sync.chip), "no_clamp", "no edges");
  });
}

TEST_CASE("causes behind the pins: a random fault of the capture logic is named") {
  const video_timing mode = parse_modeline("25 96 328 360 400 48 50 52 60 +hsync +vsync");
  rgb_source source("source", mode, make_pattern("noise", 96, 48));
  tda8752::chip chip("chip", {tda8752::variant::b, timing_mode::cycle, start_mode::settled});
  initiator cpu;
  sc_signal<bool> clp;
  chip.rin(source.red), chip.gin(source.green), chip.bin(source.blue), chip.clp(clp);
  chip.ckref(source.hsync), chip.hsync(source.hsync), cpu.socket(chip.socket);
  run_clock(clp, 16 * us, 1 * us, 1.5 * us);
  simulate([&] {
    cpu.write(0, {0x7f, 0x35, 0x1a, 0x7f, 0x35, 0x1a, 0x7f, 0x35, 0x1a, 0x06, 0xc8, 0xc8, 10});
    pause(3 * 60 * 16 * us);
  });

  const picture played = make_pattern("noise", 96, 48);
  const auto causes_if = [&](const std::function<unsigned(unsigned, unsigned, unsigned)>& code_at) {
    scoreboard frame(played);
    for (unsigned y = 0; y < 48; ++y) {
      for (unsigned x = 0; x < 96; ++x) {
        std::array<std::uint16_t, 3> codes{};
        for (unsigned plane = 0; plane < 3; ++plane) codes.at(plane) = code_at(x, y, plane);
        frame.record(y, x, codes.data());
      }
    }
    return find_causes(chip, mode, frame);
  };
  const auto code = [&](unsigned x, unsigned y, unsigned plane) -> unsigned {
    return x < 96 && y < 48 ? played.pixel(x, y)[plane] : 0;
  };
  check_cause(causes_if(code), "", "");
  dice random(1);
  for (unsigned round = 0; round < cases(4); ++round) {
    const unsigned pixels = random.from(2, 20), lines = random.from(2, 6);
    const unsigned plane = random.from(0, 2), bit = random.from(3, 7), level = random.from(0, 1);
    const std::string wire = "bit " + std::to_string(bit) + " of plane " + std::to_string(plane);
    check_cause(causes_if([&](auto x, auto y, auto p) { return code(x - pixels, y + lines, p); }),
                "picture_shift",
                std::to_string(pixels) + " pixels too far right and " + std::to_string(lines) +
                    " lines too far up");
    check_cause(causes_if([&](auto x, auto y, auto p) {
                  return p == plane ? (code(x, y, p) & ~(1U << bit)) | level << bit : code(x, y, p);
                }),
                "stuck_bit", wire);
    check_cause(causes_if([&](auto x, auto y, auto p) {
                  const unsigned given = code(x, y, p), differ = (given ^ given >> bit) & 1;
                  return p == plane ? given ^ differ ^ differ << bit : given;
                }),
                "swapped_bits", wire);
    check_cause(causes_if([&](auto x, auto y, auto p) { return code(x, y, (3 + plane - p) % 3); }),
                "swapped_planes", "where R, G, B belong");
  }
  check_cause(causes_if([&](auto x, auto y, auto p) {
                unsigned reversed = 0;
                for (unsigned bit = 0; bit < 8; ++bit)
                  reversed |= (code(x, y, p) >> bit & 1) << (7 - bit);
                return reversed;
              }),
              "swapped_bits", "reverse order");
  check_cause(causes_if([&](auto x, auto y, auto p) { return code(x, y, p) >> (p == 1 ? 1 : 0); }),
              "swapped_bits", "plane 1 (G) are 1 too low");
  check_cause(causes_if([&](auto x, auto y, auto p) { return code(x, y, p) ^ 0x80; }),
              "swapped_bits", "bit 7 of plane 0 (R) is inverted");
  check_cause(causes_if([&](auto x, auto y, auto p) { return code(x, y, std::min(p, 1U)); }),
              "swapped_planes", "puts out R, G, G");
  CHECK(ids_of(causes_if([&](auto x, auto y, auto p) {
          return code(x - 2, y, 2 - p) | (p == 1 ? 1 : 0);
        })) == names{"picture_shift", "swapped_planes", "stuck_bit"});
  check_cause(causes_if([&](auto x, auto y, auto p) { return code(x, y, p) * 2 / 3; }),
              "unexplained", "crossed data wires");
  CHECK_THROWS_WITH(find_causes(chip, vesa_mode("640x480@60"), scoreboard(played)),
                    Catch::Contains("640x480"));
}
