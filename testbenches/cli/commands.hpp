#pragma once

#include <string>
#include <vector>

namespace afesim::cli {

enum exit_status : int { done = 0, expectation_failed = 1, bad_input = 2 };

// Each takes the words after its name, and throws input_error for bad usage or input.
int run(const std::vector<std::string>& words);
int run_regression(const std::vector<std::string>& words);
int characterise(const std::vector<std::string>& words);
int list(const std::vector<std::string>& words);
int pll(const std::vector<std::string>& words);
int replay(const std::vector<std::string>& words);
int inspect(const std::vector<std::string>& words);
int draw_diagram(const std::vector<std::string>& words);

/// As the user typed it, for a command that they can type again.
std::string program_name();

}  // namespace afesim::cli
