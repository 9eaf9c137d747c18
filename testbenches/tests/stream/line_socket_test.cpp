#include <algorithm>
#include <cmath>
#include <set>

#include "afesim/ccd.hpp"
#include "afesim/rgb_source.hpp"
#include "afesim/tda8752.hpp"
#include "afesim/tda8784.hpp"
#include "afesim/tlc5733a.hpp"
#include "afesim/tv_source.hpp"

#include "testbenches/tests/stream/line_reader.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

/// A TDA8752B that is locked to 640x480@60, with 800 clocks a line, and a steady 0.5 V on red.
struct streaming_adc : sc_core::sc_module {
  video_timing mode = vesa_mode("640x480@60");
  rgb_source source{"source", mode, make_pattern("noise", 640, 480)};
  tda8752::chip chip;
  initiator cpu;
  line_reader reader;
  sc_signal<double> red{"red", 0.5};
  sc_signal<bool> oe_n;

  explicit streaming_adc(start_mode start = start_mode::settled,
                         const sc_core::sc_module_name& name = unique("board"))
      : sc_module(name), chip("chip", {tda8752::variant::b, timing_mode::datasheet, start}) {
    chip.ckref(source.hsync), chip.rin(red), chip.oe_n(oe_n), chip.lines(reader.socket);
    cpu.socket(chip.socket);
  }
  void lock() {
    tda8752::settings fields;
    fields.divider = 800, fields.vco = 1, fields.ip = 4, fields.z = 4, fields.edge = true;
    for (const auto& each : all_writes(fields)) cpu.write(each.subaddress, {each.value});
    pause(1 * ms);
  }
};

/// The lengths of the lines since one, without repeats.
std::set<std::size_t> lengths_from(const line_reader& reader, std::size_t first) {
  std::set<std::size_t> lengths;
  for (std::size_t i = first; i < reader.lines.size(); ++i) lengths.insert(reader.lines[i].clocks);
  return lengths;
}

}  // namespace

TEST_CASE("line socket: a locked TDA8752 sends one write a line, as the line ends") {
  streaming_adc board;
  simulate([&] {
    board.lock();
    const std::size_t first = board.reader.lines.size();
    board.reader.on_line = [](tlm::tlm_generic_payload& payload) {
      const line_codes& codes = *payload.get_extension<line_codes>();
      CHECK(
          (payload.is_write() && payload.get_address() == 0 && payload.get_streaming_width() == 4));
      CHECK(payload.get_data_length() == 4 * 800);
      CHECK(static_cast<const void*>(payload.get_data_ptr()) == codes.words);
      CHECK(codes.hold.to_seconds() == near(2.3 * ns, 1 * ps));
      CHECK(codes.valid.to_seconds() == near(7.091 * ns, 1 * ps));
      CHECK(now_s() - codes.time_of(799).to_seconds() == near(0.5 / 25.175e6, 20 * ps));
    };
    pause(100 / board.mode.line_hz());
    CHECK(board.reader.lines.size() - first == 100);
    CHECK(lengths_from(board.reader, first) == std::set<std::size_t>{800});
    const line_reader::line& last = board.reader.lines.back();
    CHECK(last.starts_line);
    CHECK(last.first_clock + 800 == board.reader.words.size());
    // The pin level takes thousands a line.
    CHECK(sc_core::sc_delta_count() < 25 * (first + 100));
  });
}

TEST_CASE("line socket: a write in mid-line lands on the first clock after it") {
  streaming_adc board(start_mode::cold);
  sc_signal<bool> clp;
  board.chip.clp(clp);
  simulate([&] {
    board.lock();
    // Held closed, the clamp follows its DAC with a time constant of 125 ns, from code 32 to 64.
    board.cpu.write(tda8752::reg::offsetr, {191});
    clp.write(true);
    pause(3.21 * us);
    const double written_s = now_s();
    board.cpu.write(tda8752::reg::offsetr, {255});
    pause(1 * us);
    board.chip.flush_lines();
    for (auto word = board.reader.words.end() - 40; word != board.reader.words.end(); ++word) {
      const double since_s = std::max(static_cast<double>(word->first) * ps - written_s, 0.0);
      CHECK((word->second & 0xff) == near(32 - 32 * std::expm1(-since_s / (125 * ns)), 0.501));
    }
  });
}

TEST_CASE("line socket: disabled outputs send zeros, from that clock on") {
  streaming_adc board;
  simulate([&] {
    board.lock();
    const double off_s = now_s();
    pulse(board.oe_n, 1 * us);
    pause(1 * us);
    board.chip.flush_lines();
    for (auto word = board.reader.words.end() - 80; word != board.reader.words.end(); ++word) {
      const double since_s = static_cast<double>(word->first) * ps - off_s;
      CHECK((word->second == 0) == (since_s > 0 && since_s < 1 * us));
    }
  });
}

TEST_CASE("line socket: a slow target misses nothing, and a refusal is reported") {
  streaming_adc slow, refusing;
  slow.reader.on_line = [](tlm::tlm_generic_payload&) {
    pause(now_s() < 0.5 * ms ? 100 * us : 1 * us);
  };
  refusing.reader.on_line = [&](tlm::tlm_generic_payload& payload) {
    refusing.chip.flush_lines();  // must not wait for itself

    payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
  };
  script([&] { refusing.lock(); });
  simulate([&] {
    slow.lock();
    const std::uint64_t clocks = slow.chip.measure().clocks;
    slow.chip.flush_lines();
    CHECK(slow.reader.words.size() >= clocks);
    CHECK(std::equal(slow.reader.words.begin(), slow.reader.words.begin() + 20000,
                     refusing.reader.words.begin()));
  });
  CHECK_THAT(reports_of("/afesim/line_socket").at(0),
             Catch::Contains("TLM_ADDRESS_ERROR_RESPONSE"));
}

TEST_CASE("line socket: without sync the codes still come, in pieces") {
  tda8752::chip chip("chip");
  line_reader reader;
  chip.lines(reader.socket);
  simulate([&] { pause(10 * ms); });
  REQUIRE(reader.lines.size() > 2);
  CHECK(lengths_from(reader, 0) == std::set<std::size_t>{longest_line_clocks});
  CHECK_FALSE(reader.lines.back().starts_line);
}

TEST_CASE("line socket: the TLC5733A and the TDA8784 send their lines with no event for a clock") {
  tv_source video("video", make_pattern("bars", 752, 480), {});
  periodic_signal clk("clk", {315e6 / 22});
  sc_signal<bool> high("high", true);
  tlc5733a::chip tlc("tlc");
  ccd_camera camera("camera", {}, make_pattern("bars", 640, 480), {}, {});
  tda8784::chip ccd("ccd");
  line_reader from_tlc, from_ccd;
  initiator cpu;
  tlc.ain(video.y), tlc.clk(clk), tlc.clpen(high), tlc.extclp(video.sync_n),
      tlc.lines(from_tlc.socket);
  ccd.inp(camera.out), ccd.ind(camera.out), ccd.shp(camera.shp), ccd.shd(camera.shd),
      ccd.clk(camera.clk);
  ccd.clpob(camera.clpob), ccd.lines(from_ccd.socket), cpu.socket(ccd.socket);
  simulate([&] {
    cpu.write(std::uint64_t{2} * tda8784::reg::control, {0b011000, 0});
    pause(5 * ms);
  });
  CHECK(lengths_from(from_tlc, 20) == std::set<std::size_t>{910});
  CHECK(lengths_from(from_ccd, 2) == std::set<std::size_t>{16 + 16 + 40 + 640});
  CHECK(sc_core::sc_delta_count() < tlc.measure().clocks / 10);
  CHECK(sc_core::sc_report_handler::get_count("/IEEE_Std_1666/deprecated") == 0);
}

TEST_CASE("line socket: with an ordinary clock it works edge by edge") {
  sc_core::sc_clock clk("clk", 70, sc_core::SC_NS);
  sc_signal<double> level("level", 1.5);
  tlc5733a::chip tlc("tlc");
  line_reader reader;
  tlc.clk(clk), tlc.ain(level), tlc.lines(reader.socket);
  simulate([&] {
    pause(6.99 * us);
    tlc.flush_lines();
  });
  REQUIRE(reader.words.size() == 100);
  CHECK(reader.words.back().first == 99 * 70'000ULL);
  CHECK((reader.words.back().second & 0xff) == 128);
}

TEST_CASE("periodic signal: its edges are the same whether it is asked or listened to") {
  periodic_signal heard("heard", {3e6, 1.75, 0.5, false}), asked("asked", {3e6, 1.75, 0.5, false});
  recorder<bool> edges(heard);
  simulate([&] {
    for (unsigned step = 0; step < 3000; ++step) {
      pause(37 * ns);
      REQUIRE(asked.read() == heard.read());
    }
    // A listener that comes late gets the next true edge.
    sc_core::wait(asked.posedge_event());
    CHECK(heard.posedge());
  });
  CHECK(edges.times_of(false).at(0) == near(1.75 / 3e6, 0.5 * ps));
  CHECK(edges.times_of(true).at(300) == near(302.25 / 3e6, 0.5 * ps));
}

TEST_CASE("periodic signal: a shape that makes no sense is refused") {
  using shape = periodic_signal::shape;
  for (const shape& bad :
       {shape{0}, shape{NAN}, shape{1e13}, shape{1e6, -1}, shape{1e6, 0, 0}, shape{1e6, 0, 1}}) {
    CHECK_THROWS_AS(periodic_signal(unique("bad"), bad), std::invalid_argument);
  }
}
