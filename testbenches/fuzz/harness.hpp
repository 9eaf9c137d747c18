#pragma once

// Gives each of libFuzzer's inputs to a target as a file. An input_error is the only way to fail
// that is allowed.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <string_view>
#include <sys/mman.h>

#include "afesim/error.hpp"

#include "stimuli/util/files.hpp"

namespace afesim::fuzz {

/// Each target defines it.
void read(const std::filesystem::path& file, std::string_view bytes);

inline void require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

/// For a step whose refusal must not keep the next steps from running.
template <class Step>
void attempt(Step step) {
  try {
    step();
  } catch (const input_error&) {
  }
}

}  // namespace afesim::fuzz

// NOLINTNEXTLINE(misc-definitions-in-headers): SystemC is linked, but never started
extern "C" int sc_main(int /*argc*/, char** /*argv*/) {
  return 1;
}

// NOLINTNEXTLINE(readability-identifier-naming,misc-definitions-in-headers): libFuzzer's entry
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::string file = "/proc/self/fd/" + std::to_string(memfd_create("input", 0));
  const std::string bytes(data, data + size);
  afesim::write_file(file, bytes);
  afesim::fuzz::attempt([&] { afesim::fuzz::read(file, bytes); });
  return 0;
}
