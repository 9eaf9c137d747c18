#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "testbenches/simulators/design.hpp"

namespace afesim::rtl {

/// A simulator's own message about the design.
struct compile_error : input_error {
  using input_error::input_error;
};

/// Puts users' paths in place of a workshop's links.
std::string with_users_paths(std::string text, const named_texts& links);

/// A scratch folder in which the tools run. The Verilog tools and make misread blanks, quotes and
/// more in a path, so they get the sources through links with plain names.
class workshop {
 public:
  explicit workshop(const design& sources);
  workshop(const workshop&) = delete;
  workshop& operator=(const workshop&) = delete;
  ~workshop();

  const std::vector<std::string>& files() const { return files_; }
  const std::vector<std::string>& includes() const { return includes_; }
  /// Each link's name, and the path that it stands for.
  const named_texts& links() const { return links_; }

  /// The folder is made when it is first asked for.
  std::filesystem::path operator/(const std::string& name);

  /// Returns what the tool printed. Throws compile_error if it fails, or takes longer than the
  /// limit.
  std::string run(const std::vector<std::string>& command, std::optional<double> limit_s = {},
                  const std::filesystem::path& working_folder = {});

 private:
  std::string link_to(const std::filesystem::path& folder);

  std::string subject_;
  std::vector<std::string> files_, includes_;
  named_texts links_;
  std::filesystem::path folder_;
};

}  // namespace afesim::rtl
