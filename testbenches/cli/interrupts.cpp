#include "testbenches/cli/interrupts.hpp"

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>

namespace afesim::cli {

namespace {

std::atomic<int> noted_signal = 0;
std::atomic<std::int64_t> noted_at_ms = 0;

void set_handler(int number, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigfillset(&action.sa_mask);
  sigaction(number, &action, nullptr);
}

// One Ctrl-C can come twice at once: from the terminal, and from a parent that passes it on.
void note_signal(int number) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::int64_t now_ms = std::int64_t{now.tv_sec} * 1000 + now.tv_nsec / 1'000'000;
  if (noted_signal == 0) {
    noted_signal = number;
    noted_at_ms = now_ms;
  } else if (now_ms - noted_at_ms >= 1000) {
    obey_interrupt();
  }
}

// Unlike SIG_IGN, a handler is not handed down to other programs.
void do_nothing(int /*number*/) {}

}  // namespace

void defer_interrupts() {
  set_handler(SIGINT, note_signal);
  set_handler(SIGTERM, note_signal);
  struct sigaction hangup {};
  sigaction(SIGHUP, nullptr, &hangup);
  if (hangup.sa_handler != SIG_IGN) set_handler(SIGHUP, note_signal);  // nohup must still work
}

bool is_interrupted() {
  return noted_signal != 0;
}

void obey_interrupt() {
  if (!is_interrupted()) return;
  set_handler(noted_signal, SIG_DFL);
  std::raise(noted_signal);
}

void survive_closed_pipes() {
  set_handler(SIGPIPE, do_nothing);
}

void survive_file_size_limits() {
  set_handler(SIGXFSZ, do_nothing);
}

}  // namespace afesim::cli
