#pragma once

#include <string>
#include <vector>

namespace afesim::cli {

enum exit_status : int { done = 0, expectation_failed = 1, bad_input = 2 };

// Each takes the arguments after its name, and throws input_error for bad usage or input.
int run(const std::vector<std::string>& args);
int write_first_scenario(const std::vector<std::string>& args);
int run_regression(const std::vector<std::string>& args);
int hdl_arguments(const std::vector<std::string>& args);
int characterise(const std::vector<std::string>& args);
int list(const std::vector<std::string>& args);
int pll(const std::vector<std::string>& args);
int replay(const std::vector<std::string>& args);
int inspect(const std::vector<std::string>& args);
int draw_diagram(const std::vector<std::string>& args);

/// argv[0], for the commands that are printed for the user to repeat.
std::string program_name();

}  // namespace afesim::cli
