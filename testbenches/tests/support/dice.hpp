#pragma once

#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <random>

namespace afesim::test {

/// Seeded choices that are the same with any standard library.
class dice {
 public:
  explicit dice(std::uint64_t seed) : engine_(seed) {}

  unsigned from(unsigned least, unsigned most) {
    return least + static_cast<unsigned>(engine_() % (most - least + 1));
  }
  /// Half of the draws are at the very ends.
  double up_to_ends(double least, double most) {
    const int step = static_cast<int>(from(0, 2000)) - 500;
    return step <= 0 ? least : (step >= 1000 ? most : least + (most - least) * step / 1000);
  }
  bool one_in(unsigned times) { return from(1, times) == 1; }
  template <class T>
  T among(std::initializer_list<T> choices) {
    return choices.begin()[from(0, static_cast<unsigned>(choices.size()) - 1)];
  }

 private:
  std::mt19937_64 engine_;
};

/// How many cases a property test tries. AFESIM_TEST_ROUNDS multiplies it, for a longer search.
inline unsigned cases(unsigned usual) {
  const char* rounds = std::getenv("AFESIM_TEST_ROUNDS");
  return usual * (rounds == nullptr ? 1 : static_cast<unsigned>(std::strtoul(rounds, nullptr, 10)));
}

}  // namespace afesim::test
