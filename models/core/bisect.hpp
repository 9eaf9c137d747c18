#pragma once

#include <cmath>
#include <utility>

#include <boost/math/tools/roots.hpp>

namespace afesim {

/// Narrows down where a condition stops holding, until `is_narrow(low, high)`. The condition must
/// hold at `low` and not at `high`; it is not asked there.
template <class Condition, class IsNarrow>
std::pair<double, double> bisect(Condition holds, double low, double high, IsNarrow is_narrow) {
  const auto sign = [&](double x) { return x == low || (x != high && holds(x)) ? -1.0 : 1.0; };
  return boost::math::tools::bisect(sign, low, high, is_narrow);
}

/// The same, for a number of halvings.
template <class Condition>
std::pair<double, double> bisect(Condition holds, double low, double high, int halvings) {
  return bisect(holds, low, high,
                [width = 1.5 * std::ldexp(high - low, -halvings)](double from, double to) {
                  return to - from < width;
                });
}

}  // namespace afesim
