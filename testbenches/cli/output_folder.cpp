#include "testbenches/cli/output_folder.hpp"

#include "afesim/error.hpp"

#include "stimuli/util/files.hpp"

namespace afesim::cli {

output_folder::output_folder(const arguments& given)
    : path_(given.value("out").value_or("afesim-out")) {
  if (path_.empty()) given.refuse("--out is empty");
}

void output_folder::protect(const std::vector<std::filesystem::path>& inputs,
                            const std::vector<std::string>& names) const {
  for (const std::filesystem::path& input : inputs) {
    for (const std::string& name : names) {
      if (!is_same_file(input, path_ / name)) continue;
      throw input_error(
          input.string() +
          ": the results would overwrite this input; choose another folder with --out");
    }
  }
}

void output_folder::prepare(const std::vector<std::string>& names) const {
  try {
    make_output_folder(path_);
    for (const std::string& name : names) remove_output(path_ / name);
  } catch (const input_error& fault) {
    throw input_error(std::string(fault.what()) + " with --out");
  }
}

}  // namespace afesim::cli
