#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "testbenches/cli/arguments.hpp"

namespace afesim::cli {

inline constexpr option out_option{"out", "DIR", "write the results here (default: afesim-out)"};

/// The folder that --out names. Every complaint is an input_error.
class output_folder {
 public:
  explicit output_folder(const arguments& given);

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

  /// Refuses if one of these files of the folder is an input, by any name or link.
  void protect(const std::vector<std::filesystem::path>& inputs,
               const std::vector<std::string>& names) const;
  /// Makes it, and removes these files of an earlier run, which must not pass for this one's.
  void prepare(const std::vector<std::string>& names) const;

 private:
  std::filesystem::path path_;
};

}  // namespace afesim::cli
