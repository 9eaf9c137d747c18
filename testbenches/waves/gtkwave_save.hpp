#pragma once

#include <string>
#include <vector>

#include "stimuli/src/dump.hpp"

namespace afesim {

/// A GTKWave save file that lists a dump's signals in order, scope by scope, with reals as curves.
/// `dump_name` is the dump's name in the same folder.
std::string gtkwave_save(const std::vector<dump_signal>& signals, const std::string& dump_name);

}  // namespace afesim
