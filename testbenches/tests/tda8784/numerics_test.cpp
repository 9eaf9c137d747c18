// The quick forms of the C library's functions. Expected values: that library.

#include <cmath>

#include "models/tda8784/decay_cache.hpp"
#include "stimuli/sources/gaussian_sequence.hpp"
#include "testbenches/tests/support/kernel.hpp"

using namespace afesim;

namespace {

/// The largest of error(x), for x at both ends of 32 bits' range and all through it.
template <class Error>
double worst_of(Error error) {
  double worst = 0;
  for (std::uint64_t i = 0; i < 20000; ++i) {
    for (const std::uint64_t bits : {i, i * 214748, 0xffffffff - i})
      worst = std::max(worst, std::abs(error((static_cast<double>(bits) + 0.5) * 0x1p-32)));
  }
  return worst;
}

}  // namespace

TEST_CASE("tda8784 numerics: the vector forms of log, cos and sqrt are good to the last bits") {
  CHECK(worst_of([](double x) { return vector_log(x) / std::log(x) - 1; }) < 1e-15);
  CHECK(worst_of([](double x) { return vector_cos(x) - std::cos(2 * M_PI * x); }) < 1.5e-15);
  CHECK(worst_of([](double x) { return vector_sqrt(50 * x) / std::sqrt(50 * x) - 1; }) < 1e-15);
  CHECK(std::abs(vector_cos(0) - 1) < 1e-15);
}

TEST_CASE("tda8784 numerics: a gaussian sequence has the same numbers in any order") {
  const noise plain(7, 3);
  gaussian_sequence sequence(7, 3);
  std::vector<double> copied(3000);
  sequence.copy(100, copied.size(), copied.data());
  for (std::size_t i = copied.size(); i-- != 0;) {
    REQUIRE(std::abs(copied[i] - plain.gaussian(100 + i)) < 1e-14);
    if (i % 7 == 0) REQUIRE(sequence.at(100 + i) == copied[i]);
  }
}

TEST_CASE("tda8784 numerics: the decays are exp's, for more spans than the cache holds") {
  tda8784::decay_cache cache({2e-9, 3e-9, 5e-9});
  for (const double agc_s : {5e-9, 5e-9, 40e-9}) {
    cache.set_cutoffs(3e-9, agc_s);
    for (int ps = 0; ps < 3000; ++ps) {
      for (const double span_s : {1e-9, ps * 1e-12}) {
        const tda8784::decay_cache::decays& left = cache.over(span_s);
        REQUIRE(left.track == std::exp(-span_s / 2e-9));
        REQUIRE(left.cds == std::exp(-span_s / 3e-9));
        REQUIRE(left.agc == std::exp(-span_s / agc_s));
      }
    }
  }
}
