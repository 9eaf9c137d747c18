#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stimuli/dumps/sample_table.hpp"

namespace afesim {

/// A signal as the file declares it.
struct dump_signal {
  std::string path;  ///< scopes and name, joined by dots
  std::string name;  ///< with a single bit's index, but without a range
  unsigned width = 1;
  bool is_real = false;
  bool is_text = false;                       ///< a string, or the names of an enumeration
  std::size_t channel = 0;                    ///< the value stream, which aliases share
  int rightmost_index = 0;                    ///< the 0 of [7:0]
  bool ascending = false;                     ///< declared like [0:7]
  std::vector<std::string> other_names = {};  ///< of a table's column

  /// Moves a range like [7:0] from the end of the name to its members.
  void split_off_range();
  /// True if a user's name is one of `other_names`.
  bool is_also_named(std::string_view wanted) const;

  /// The position of bit `index`, counted from the right; nothing if it is out of range.
  std::optional<unsigned> position_of_bit(unsigned index) const {
    const std::int64_t position = (std::int64_t{index} - rightmost_index) * (ascending ? -1 : 1);
    if (is_real || position < 0 || position >= width) return {};
    return static_cast<unsigned>(position);
  }
};

struct dump_change {
  std::uint64_t time = 0;  ///< in the dump's own unit
  std::size_t channel = 0;
  /// 0, 1, x and z at full width, MSB first; empty for a real. Valid until the next change is read.
  std::string_view bits;
  double real = 0;
  /// In place of those; likewise valid. A VCD may give a text to any signal, and a real to a bit.
  std::optional<std::string_view> text = {};
};

/// A time in which the file has no record of its signals, in its own unit.
struct dump_gap {
  static constexpr std::uint64_t open = ~std::uint64_t{0};
  std::uint64_t from = 0, to = open;
};

/// A waveform file, read once from start to end.
class dump_reader {
 public:
  virtual ~dump_reader() = default;

  virtual const std::vector<dump_signal>& signals() const = 0;
  /// The words of a VCD's $version, which name the tool that wrote it.
  virtual std::vector<std::string> version() const { return {}; }
  /// The time unit as a power of ten of seconds.
  virtual int unit_exponent() const = 0;
  /// False at the end. Throws input_error, with the line, where the file is damaged.
  virtual bool next(dump_change& change) = 0;
  /// The first and the last time read so far.
  virtual std::uint64_t start_time() const = 0;
  virtual std::uint64_t end_time() const = 0;
  /// Where the file's time 0 lies. It is above 0 for a table that starts at a negative time.
  virtual std::uint64_t zero_time() const { return 0; }
  /// Those read so far, in order.
  virtual const std::vector<dump_gap>& gaps() const = 0;
  /// If the file says or shows that an instrument sampled its signals; otherwise 0.
  virtual double sample_interval_s() const = 0;
  /// The samples, if the file is a table.
  virtual const sample_table* table() const { return nullptr; }

  /// The column of a table's signal, unless it is a bus that was joined from several.
  const sample_table::column* column_of(const dump_signal& signal) const {
    return table() != nullptr && signal.channel < table()->columns.size()
               ? &table()->columns[signal.channel]
               : nullptr;
  }
  /// The sample interval, where a user's rate stands in for one that the file does not state.
  double resolution_s(std::optional<double> given_rate_hz) const;
  double unit_s() const;
  /// Converts a change's time to seconds on the file's own time axis.
  double seconds(std::uint64_t time) const;
};

/// What a user may have to say of a file.
struct dump_hints {
  std::optional<double> sample_rate_hz = {};  ///< of a table that has no time base of its own
  std::optional<unsigned> step = {};          ///< which of a raw file's runs, from 1
  bool needs_times = true;  ///< if not, an on-chip analyser's table needs no sample rate
};

/// Opens a VCD, an FST, a CSV table or a SPICE raw file, and detects which from its content. Throws
/// input_error.
std::unique_ptr<dump_reader> open_dump(const std::filesystem::path& file,
                                       const dump_hints& hints = {});

}  // namespace afesim
