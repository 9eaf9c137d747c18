#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace afesim {

/// Writes a waveform file. Of several changes to a variable at one time, only the last is written,
/// and only if it differs from the value before. Each failure is an input_error.
class dump_writer {
 public:
  struct variable {
    std::string path;    ///< scopes and name, joined by dots
    unsigned width = 1;  ///< up to 32; 0 for a real
  };
  struct contents {
    int unit_exponent;                ///< the time unit is ten to this, in seconds
    std::vector<variable> variables;  ///< later calls name one by its index
    std::string version;
  };

  dump_writer(const dump_writer&) = delete;
  dump_writer& operator=(const dump_writer&) = delete;
  virtual ~dump_writer() = default;

  /// Takes sc_lv's encoding: where a control bit is set, a value bit of 1 means X, and 0 means Z.
  void set_bits(std::uint64_t time, std::size_t index, std::uint32_t value, std::uint32_t control) {
    set(time, index, std::uint64_t{control} << 32 | value);
  }
  void set_real(std::uint64_t time, std::size_t index, double value);
  void set_unknown(std::uint64_t time, std::size_t index);
  void close(std::uint64_t end_time);

 protected:
  struct slot {
    std::size_t index = 0;
    unsigned width = 0;
    std::uint64_t value = 0;  ///< as set_bits() takes it, or a real's bytes
    std::uint64_t written = 0;
    bool was_written = false;
    bool pending = false;
  };
  /// Is told of the variables, a scope at a time.
  struct declarations {
    std::function<void(const std::string& name)> enter;
    std::function<void()> leave;
    std::function<void(std::size_t index, const std::string& name_and_range)> declare;
  };

  explicit dump_writer(const std::vector<variable>& variables);
  static void declare_all(const std::vector<variable>& variables, const declarations& to);

  /// Times rise from call to call. The first is 0, and it and the last may have no change.
  virtual void write(std::uint64_t time, const std::vector<slot*>& changed) = 0;
  virtual void finish() = 0;

 private:
  void set(std::uint64_t time, std::size_t index, std::uint64_t value) {
    if (time != time_) advance_to(time);
    slot& target = slots_[index];
    target.value = value;
    if (!target.pending) pending_.push_back(&target);
    target.pending = true;
  }
  /// With `marks_time`, the present time is written even if nothing has changed.
  void advance_to(std::uint64_t time, bool marks_time = false);

  std::vector<slot> slots_;
  std::vector<slot*> pending_;
  std::uint64_t time_ = 0;
};

std::unique_ptr<dump_writer> write_vcd(const std::filesystem::path& file,
                                       const dump_writer::contents& given);
std::unique_ptr<dump_writer> write_fst(const std::filesystem::path& file,
                                       const dump_writer::contents& given);

}  // namespace afesim
