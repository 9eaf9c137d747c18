#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "stimuli/util/files.hpp"

namespace afesim {

/// Formats a value change dump. Of several changes to a variable at one time, only the last is
/// written, and only if it differs from the value before.
///
/// It stands in for sc_trace, which has no windows and is far slower: 1050 ns a clock for a clock
/// and three buses, against 45 ns for formatting the same text straight into a buffer.
class vcd_writer {
 public:
  struct variable {
    std::string path;    ///< scopes and name, joined by dots
    unsigned width = 1;  ///< up to 32; 0 for a real
  };

  /// The time unit is 10^`unit_exponent` s. Later calls name a variable by its index. `part`, if
  /// not empty, goes into $version.
  vcd_writer(const std::filesystem::path& file, int unit_exponent,
             const std::vector<variable>& variables, const std::string& part);

  vcd_writer(const vcd_writer&) = delete;
  vcd_writer& operator=(const vcd_writer&) = delete;

  /// Takes sc_lv's encoding: where a control bit is set, a value bit of 1 means X, and 0 means Z.
  void set_bits(std::uint64_t time, std::size_t index, std::uint32_t value, std::uint32_t control) {
    set(time, index, std::uint64_t{control} << 32 | value);
  }
  void set_real(std::uint64_t time, std::size_t index, double value);
  void set_unknown(std::uint64_t time, std::size_t index);
  void close(std::uint64_t end_time);

 private:
  struct slot {
    std::string code;
    unsigned width = 0;
    std::array<char, 16> suffix{};  // what follows the value: the code and a newline
    std::size_t suffix_size = 0;
    std::uint64_t value = 0;
    std::uint64_t written = 0;
    bool was_written = false;
    bool pending = false;
  };

  std::string header(int unit_exponent, const std::vector<variable>& variables) const;
  void set(std::uint64_t time, std::size_t index, std::uint64_t value) {
    if (time != time_) advance_to(time);
    slot& target = slots_[index];
    target.value = value;
    if (!target.pending) pending_.push_back(&target);
    target.pending = true;
  }
  void advance_to(std::uint64_t time);
  void write_time();
  void write_value(const slot& changed);
  void flush();

  output_file file_;
  std::vector<char> buffer_;  // with room for one more change of every variable
  char* end_ = nullptr;
  std::vector<slot> slots_;
  std::vector<slot*> pending_;
  std::uint64_t time_ = 0;
  bool time_is_written_ = false;
  // The digits of the time before its last four, cached as text because they seldom change.
  std::uint64_t time_prefix_ = 0;
  std::array<char, 24> time_prefix_text_{};
  std::size_t time_prefix_size_ = 0;
};

}  // namespace afesim
