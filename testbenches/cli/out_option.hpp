#pragma once

#include "testbenches/cli/arguments.hpp"
#include "testbenches/report/output_folder.hpp"

namespace afesim::cli {

inline constexpr option out_option{"out", "DIR", "write the results here (default: afesim-out)"};

inline output_folder out_folder_in(const arguments& given) {
  if (given.value("out") == "") given.refuse("--out is empty");
  return {given.value("out").value_or("afesim-out"), "--out"};
}

}  // namespace afesim::cli
