#pragma once

#include <cstddef>
#include <string>

#include "testbenches/measure/plot.hpp"

namespace afesim {

/// Each plot on a page needs a number of its own.
std::string plot_svg(const plot& content, std::size_t number);

}  // namespace afesim
