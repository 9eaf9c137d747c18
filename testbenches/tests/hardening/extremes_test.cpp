// Faults at the ends of a range, each in its smallest case.

#include <limits>

#include "afesim/periodic_signal.hpp"

#include "models/blocks/quantity_text.hpp"
#include "testbenches/tests/support/kernel.hpp"

using namespace afesim;
using namespace afesim::test;

TEST_CASE("hardening: the largest voltage is written with the largest prefix") {
  CHECK(quantity_text(std::numeric_limits<double>::max(), "V", 3) == "1.8e+299 GV");
}

TEST_CASE("hardening: a periodic signal refuses a level that is shorter than the time resolution") {
  for (const double width : {0.9e-3, 1 - 0.9e-3, 0.0, 1.0, std::nan("")}) {
    CHECK_THROWS_AS(periodic_signal(unique("clock"), {1e9, 0, width}), std::invalid_argument);
  }
  for (const double width : {1.1e-3, 1 - 1.1e-3}) {
    CHECK_NOTHROW(periodic_signal(unique("clock"), {1e9, 0, width}));
  }
}
