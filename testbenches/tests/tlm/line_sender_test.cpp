// The line socket when a target throws, a thread is killed, or a line is kept for later.

#include "tlm/src/line_sender.hpp"

#include <memory>
#include <stdexcept>

#include "testbenches/tests/stream/line_reader.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

using first_clocks = std::vector<std::uint64_t>;

struct sender_rig : sc_core::sc_module {
  line_socket socket{"socket"};
  line_sender sender{"sender", socket, 2, 7};
  line_reader reader;

  explicit sender_rig(const sc_core::sc_module_name& name = unique("rig")) : sc_module(name) {
    socket(reader.socket);
  }
  /// A line of two clocks, whose words are `number` and `number` + 1, at ten times those ticks.
  void add_line(std::uint32_t number) {
    const std::vector<std::uint32_t> words{number, number + 1};
    const std::vector<std::uint64_t> edges{10ULL * number, 10ULL * (number + 1)};
    sender.start_line();
    sender.add(edges.data(), words.data(), 2);
  }
  first_clocks received() const {
    first_clocks clocks;
    for (const line_reader::line& each : reader.lines) clocks.push_back(each.first_clock);
    return clocks;
  }
};

const line_codes& codes_of(tlm::tlm_generic_payload& payload) {
  return *payload.get_extension<line_codes>();
}

}  // namespace

TEST_CASE("line sender: after its target throws, the other lines still come, each once") {
  sender_rig rig;
  rig.reader.on_line = [](tlm::tlm_generic_payload& payload) {
    if (codes_of(payload).words[0] == 10) throw std::runtime_error("full");
  };
  simulate([&] {
    pause(1 * us);
    rig.add_line(10), rig.add_line(20);
    CHECK_THROWS_WITH(rig.sender.flush(), "full");
    pause(1 * us);
    CHECK(rig.received() == first_clocks{2});
    rig.add_line(30);
    rig.sender.flush();
    CHECK(rig.received() == first_clocks{2, 4});
  });
}

TEST_CASE("line sender: it goes on after a flushing thread is killed or reset inside the target") {
  sender_rig killed, reset;
  for (sender_rig* rig : {&killed, &reset}) {
    rig->reader.on_line = [](tlm::tlm_generic_payload&) { pause(10 * us); };
    script([rig, kills = rig == &killed] {
      pause(1 * us);
      sc_core::sc_process_handle flusher = sc_core::sc_spawn([rig] {
        if (now_s() > 2 * us) return;  // it has been reset
        rig->add_line(10), rig->add_line(20);
        rig->sender.flush();
      });
      pause(5 * us);
      kills ? flusher.kill() : flusher.reset();
      pause(15 * us);
      REQUIRE(rig->received() == first_clocks{2});
      rig->add_line(30);
      rig->sender.flush();
      CHECK(rig->received() == first_clocks{2, 4});
    });
  }
  simulate();
}

TEST_CASE("line sender: each of several flushing threads returns only when its line is sent") {
  sender_rig rig;
  rig.reader.on_line = [](tlm::tlm_generic_payload& payload) {
    pause(10 * us);
    if (codes_of(payload).words[0] == 1) throw std::runtime_error("full");
  };
  script([&] {
    pause(1 * us);
    rig.add_line(1);
    CHECK_THROWS_WITH(rig.sender.flush(), "full");
  });
  for (const std::uint32_t number : {2U, 3U}) {
    script([&rig, number] {
      pause(number * us);
      rig.add_line(number);
      rig.sender.flush();
      CHECK(rig.received() == first_clocks{2, 4});
    });
  }
  simulate();
}

TEST_CASE("line codes: a clone, and a copy made by copy_from, outlive the transaction") {
  sender_rig rig;
  std::unique_ptr<line_codes> clone;
  line_codes copied;
  rig.reader.on_line = [&](tlm::tlm_generic_payload& payload) {
    if (clone) return;
    clone.reset(static_cast<line_codes*>(codes_of(payload).clone()));
    copied.copy_from(codes_of(payload));
  };
  simulate([&] {
    for (const std::uint32_t number : {10U, 20U, 30U, 40U}) {  // the sender reuses its buffers
      rig.add_line(number);
      rig.sender.flush();
    }
  });
  const line_codes copy_of_clone = *clone;
  clone.reset();
  copied.copy_from(copied);
  for (const line_codes* kept : {&copy_of_clone, &std::as_const(copied)}) {
    REQUIRE(kept->clocks == 2);
    CHECK(std::vector(kept->words, kept->words + 2) == std::vector<std::uint32_t>{10, 11});
    CHECK(kept->time_of(1).value() == 110);
    CHECK(kept->starts_line);
    CHECK(kept->valid.value() == 7);
  }
}

TEST_CASE("line codes: a user's own, with no edges, can be cloned") {
  std::uint32_t word = 5;
  line_codes own;
  own.clocks = 1, own.words = &word;
  const std::unique_ptr<line_codes> clone(static_cast<line_codes*>(own.clone()));
  word = 6;
  CHECK(clone->words[0] == 5);
  CHECK(clone->edges == nullptr);
}
