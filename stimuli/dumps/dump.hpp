#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace afesim {

struct sample_table;

/// A signal as the file declares it.
struct dump_signal {
  std::string path;  ///< scopes and name, joined by dots
  std::string name;  ///< with a single bit's index, but without a range
  unsigned width = 1;
  bool is_real = false;
  std::size_t channel = 0;  ///< the value stream, which aliases share
  int rightmost_index = 0;  ///< the 0 of [7:0]
  bool ascending = false;   ///< declared like [0:7]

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
  /// The samples, if the file is a table. A VCD has none, and is read in constant memory.
  virtual const sample_table* table() const { return nullptr; }

  /// True if a user's name means this signal: the end of its path, or any name of its column.
  bool is_named(const dump_signal& signal, const std::string& name) const;
  double unit_s() const;
  /// Converts a change's time to seconds on the file's own time axis.
  double seconds(std::uint64_t time) const;
};

/// With `in_parts`, table() has only some of the rows at a time, so memory stays flat.
enum class table_reading { whole, in_parts };

/// Opens a VCD, a CSV table or a SPICE raw file, and detects which from its content. The sample
/// rate is for a table that has no time base of its own. Throws input_error.
std::unique_ptr<dump_reader> open_dump(const std::filesystem::path& file,
                                       std::optional<double> sample_rate_hz = {},
                                       table_reading reading = table_reading::whole);

}  // namespace afesim
