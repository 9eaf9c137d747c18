#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "afesim/error.hpp"

#include "stimuli/util/files.hpp"

namespace afesim {

/// Where results go. Its functions throw input_error, and name the `option` that chooses it.
class output_folder {
 public:
  output_folder(std::filesystem::path path, std::string option)
      : path_(std::move(path)), option_(std::move(option)) {}

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

  /// Throws if writing one of `names` here would overwrite one of `inputs`, even through a link.
  void protect(const std::vector<std::filesystem::path>& inputs,
               const std::vector<std::string>& names) const {
    for (const std::filesystem::path& input : inputs) {
      for (const std::string& name : names) {
        if (!is_same_file(input, path_ / name)) continue;
        throw input_error(input.string() +
                          ": the results would overwrite this input; choose another folder with " +
                          option_);
      }
    }
  }

  /// Creates the folder, and deletes `names` from it, so that no stale result is left behind.
  void prepare(const std::vector<std::string>& names) const {
    try {
      make_output_folder(path_);
      for (const std::string& name : names) remove_output(path_ / name);
    } catch (const input_error& error) {
      throw input_error(std::string(error.what()) + " with " + option_);
    }
  }

 private:
  std::filesystem::path path_;
  std::string option_;
};

}  // namespace afesim
