#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace afesim::rtl {

/// A name for exactly these texts, in this order.
std::string digest_of(const std::vector<std::string>& texts);

/// Files that are named by a digest of all that went into them, in $AFESIM_CACHE or else in the
/// user's cache folder. Any number of jobs may share it. Its functions throw input_error.
class build_cache {
 public:
  /// While it lives, no other job has the lock of that name.
  class lock {
   public:
    lock(const build_cache& cache, const std::string& name);
    lock(const lock&) = delete;
    lock& operator=(const lock&) = delete;
    ~lock();

   private:
    int descriptor_;
  };

  build_cache();

  /// The file, if it is there.
  std::optional<std::filesystem::path> find(const std::string& name) const;

  /// Copies a file in, where it appears whole or not at all.
  std::filesystem::path store(const std::string& name, const std::filesystem::path& file) const;

  /// Deletes what has not been used for a month.
  void prune() const;

 private:
  std::filesystem::path folder_;
};

}  // namespace afesim::rtl
