#include "testbenches/report/interrupts.hpp"

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>

namespace afesim {

namespace {

std::atomic<int> deferred_signal = 0;
std::atomic<std::int64_t> deferred_at_ms = 0;

void set_handler(int number, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigfillset(&action.sa_mask);
  sigaction(number, &action, nullptr);
}

// One Ctrl-C can arrive twice, from the terminal and from a parent that forwards it, so a repeat
// within a second does not count.
void defer_signal(int number) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::int64_t now_ms = std::int64_t{now.tv_sec} * 1000 + now.tv_nsec / 1'000'000;
  if (deferred_signal == 0) {
    deferred_signal = number;
    deferred_at_ms = now_ms;
  } else if (now_ms - deferred_at_ms >= 1000) {
    reraise_interrupt();
  }
}

// Unlike SIG_IGN, a handler is not inherited by the programs that we start.
void do_nothing(int /*number*/) {}

}  // namespace

void defer_interrupts() {
  set_handler(SIGINT, defer_signal);
  set_handler(SIGTERM, defer_signal);
  struct sigaction hangup {};
  sigaction(SIGHUP, nullptr, &hangup);
  if (hangup.sa_handler != SIG_IGN) set_handler(SIGHUP, defer_signal);  // nohup must still work
}

bool is_interrupted() {
  return deferred_signal != 0;
}

void reraise_interrupt() {
  if (!is_interrupted()) return;
  set_handler(deferred_signal, SIG_DFL);
  std::raise(deferred_signal);
}

void ignore_sigpipe() {
  set_handler(SIGPIPE, do_nothing);
}

void ignore_sigxfsz() {
  set_handler(SIGXFSZ, do_nothing);
}

}  // namespace afesim
