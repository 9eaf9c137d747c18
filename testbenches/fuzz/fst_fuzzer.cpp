// Our own walk through an FST's sections. What it lets through goes to GTKWave's library, in a
// process of its own.

#include "stimuli/dumps/dump_formats.hpp"
#include "testbenches/fuzz/harness.hpp"

void afesim::fuzz::read(const std::filesystem::path& file, std::string_view /*bytes*/) {
  require_whole_fst(file);
}
