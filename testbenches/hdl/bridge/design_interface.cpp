#include "testbenches/harness/design_interface.h"

#include <csignal>
#include <cstdlib>
#include <string_view>
#include <unistd.h>

#include "testbenches/hdl/bridge/kernel_stepper.hpp"
#include "testbenches/hdl/bridge/verilated_design.hpp"
#include "testbenches/report/interrupts.hpp"

namespace afesim::hdl {
namespace {

using ending = rtl::design_run::ending;

/// The simulator runs in the scenario's folder, for the files that the design opens. The scenario's
/// own paths are from the user's.
class in_folder {
 public:
  explicit in_folder(const std::filesystem::path& folder) { current_path(folder); }
  in_folder(const in_folder&) = delete;
  in_folder& operator=(const in_folder&) = delete;
  ~in_folder() {
    std::error_code ignored;
    current_path(before_, ignored);
  }

 private:
  std::filesystem::path before_ = std::filesystem::current_path();
};

/// The one run of this process.
class design_session {
 public:
  /// Calls step(session). After an error the process ends, as the run has its answer.
  template <class Step>
  static auto with(Step step) {
    try {
      return step(of_process());
    } catch (const std::exception& fault) {
      rtl::run_exchange::inherited().put(rtl::run_answer{false, "", fault.what()});
      std::fflush(nullptr);
      _exit(1);
    }
  }

  rtl::design_run& run() { return *run_; }
  rtl::harness& logic() { return run_->logic(); }

  void start() {
    const in_folder scope(users_folder_);
    run_->start(exchange_);
    kernel_.start();
    has_started_ = true;
  }

  void set(std::size_t word, const logic_word& bits) { outputs_.emplace_back(word, bits); }

  // What the board does by itself at this time comes first, whichever process the simulator ran
  // first.
  ticks advance(ticks time) {
    ticks next = has_started_ ? kernel_.run_to(time) : 0;
    for (const auto& [word, bits] : outputs_) logic().set_output(word, bits);
    const bool has_outputs = !outputs_.empty();
    outputs_.clear();
    logic().apply();
    if (!has_started_) start();
    if (has_outputs || next == 0) next = kernel_.run_to(time);
    return next;
  }

  int add_probe(const char* name, unsigned width) {
    probes_.push_back(run_->add_inner_signal(name, width));
    return probes_.back().empty() ? -1 : static_cast<int>(probes_.size()) - 1;
  }

  void set_probe(std::size_t probe, ticks time, std::string_view bits) {
    if (has_started_ && !kernel_stepper::has_stopped()) kernel_.run_to(time);
    for (traced_word* word : probes_.at(probe)) {
      logic_word value;
      for (std::uint32_t bit = 1; bit != 0 && !bits.empty(); bit <<= 1, bits.remove_suffix(1)) {
        const std::string letter = lower_case(bits.substr(bits.size() - 1));
        if (is_among(letter, {"0", "l"})) continue;
        (is_among(letter, {"1", "h"}) ? value.value
                                      : (letter == "z" ? value.floating : value.unknown)) |= bit;
      }
      word->set(value);
    }
  }

  void finish(ending how) {
    if (std::exchange(has_finished_, true)) return;
    std::signal(SIGUSR1, SIG_IGN);
    exchange_.put(rtl::run_progress{0, 1, true});
    if (!has_started_) start();
    const in_folder scope(users_folder_);
    exchange_.put(run_->conclude(how));
  }

 private:
  static design_session& of_process() {
    // It is never destroyed, as a simulator may still call while the process exits.
    static auto* const only = new design_session;
    return *only;
  }

  design_session() {
    setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 0);
    ignore_sigxfsz();
    rtl::run_order order = exchange_.order();
    users_folder_ = order.working_folder;
    const in_folder scope(users_folder_);
    run_.emplace(std::move(order));
    std::atexit(afesim_design_finish);  // VHDL has no hook for the end of a simulation
    // The design never returns, so nothing else can save the trace. If this handler hangs on a lock
    // that the design holds, `afesim run` ends the process.
    std::signal(SIGUSR1, [](int /*number*/) {
      with([](design_session& session) {
        session.finish(ending::stalled);
      });  // NOLINT(*-signal-handler)
      _exit(1);
    });
  }

  rtl::run_exchange exchange_ = rtl::run_exchange::inherited();
  std::filesystem::path users_folder_;
  std::optional<rtl::design_run> run_;
  kernel_stepper kernel_;
  std::vector<std::pair<std::size_t, logic_word>>
      outputs_;  // until the kernel has come to their time
  std::vector<std::vector<traced_word*>> probes_;
  bool has_started_ = false, has_finished_ = false;
};

const rtl::port_values::word& word_numbered(int word) {
  return *design_session::with([=](design_session& session) {
    return &session.logic().values()[static_cast<std::size_t>(word)];
  });
}

}  // namespace
}  // namespace afesim::hdl

using afesim::hdl::design_session;

void afesim_design_set(int word, int bits, int unknown, int floating) {
  design_session::with([=](design_session& session) {
    session.set(static_cast<std::size_t>(word),
                {static_cast<std::uint32_t>(bits), static_cast<std::uint32_t>(unknown),
                 static_cast<std::uint32_t>(floating)});
  });
}

std::int64_t afesim_design_advance(std::int64_t time_ps) {
  const afesim::ticks next = design_session::with([=](design_session& session) {
    return session.advance(static_cast<afesim::ticks>(time_ps));
  });
  return next == afesim::never ? AFESIM_FAILED : static_cast<std::int64_t>(next);
}

int afesim_design_next_change() {
  return design_session::with([](design_session& session) {
    std::optional<std::size_t> word = session.logic().next_change(true);
    if (!word) word = session.logic().next_change(false);
    return word ? static_cast<int>(*word) : -1;
  });
}

int afesim_design_plane(int word, int plane) {
  const afesim::logic_word& bits = afesim::hdl::word_numbered(word).bits;
  return static_cast<int>(plane == 0 ? bits.value & ~bits.unknown
                                     : (plane == 1 ? bits.unknown : bits.floating));
}

int afesim_design_is_clock(int word) {
  return design_session::with([=](design_session& session) {
    return session.logic().is_clock(static_cast<std::size_t>(word)) ? 1 : 0;
  });
}

int afesim_design_is_input(int word) {
  return afesim::hdl::word_numbered(word).place.goes_in ? 1 : 0;
}

void afesim_design_finish() {
  using afesim::hdl::ending;
  design_session::with([](design_session& session) {
    session.finish(afesim::hdl::kernel_stepper::has_stopped() ? ending::by_board
                                                              : ending::by_design);
  });
}

int afesim_design_add_probe(const char* name, int width) {
  return design_session::with([=](design_session& session) {
    return session.add_probe(name, static_cast<unsigned>(width));
  });
}

void afesim_design_set_probe(int probe, std::int64_t time_ps, const char* bits) {
  design_session::with([=](design_session& session) {
    session.set_probe(static_cast<std::size_t>(probe), static_cast<afesim::ticks>(time_ps), bits);
  });
}

int afesim_design_host(const afesim_net* nets, int count, std::int64_t (*evaluate)(std::int64_t),
                       void (*finish)()) {
  using afesim::hdl::ending;
  design_session::with([=](design_session& session) {
    afesim::hdl::verilated_design design(session.run(), {nets, nets + count}, evaluate);
    design.settle();
    session.start();
    if (!afesim::hdl::kernel_stepper::has_stopped()) sc_core::sc_start();
    finish();
    session.finish(design.has_finished() ? ending::by_design : ending::by_board);
  });
  return 0;
}
