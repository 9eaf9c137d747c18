#pragma once

#include <string>

#include "stimuli/dumps/dump.hpp"

namespace afesim {

/// A GTKWave save file that lists a dump's signals in order, scope by scope, with reals as curves.
/// `dump_name` is the dump's name in the same folder, and the times are the first view.
std::string gtkwave_save(const dump_reader& dump, const std::string& dump_name, double from_s,
                         double to_s);

}  // namespace afesim
