#pragma once

// Passes each of libFuzzer's inputs to a target as a file. The target may throw only input_error.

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

inline void require(bool holds, const char* invariant) {
  if (holds) return;
  std::fprintf(stderr, "invariant violated: %s\n", invariant);
  std::abort();
}

/// Ignores an input_error, so that the following steps still run.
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
