#pragma once

// The limits on input files. docs/files.md has the same table, and a test compares the two.

#include <cstddef>

namespace afesim::limits {

inline constexpr std::size_t mib = 1 << 20;

inline constexpr std::size_t picture_bytes = 1024 * mib;
inline constexpr std::size_t picture_pixels = 128'000'000;
inline constexpr std::size_t picture_side = 65'535;

inline constexpr std::size_t scenario_bytes = 1 * mib;
inline constexpr std::size_t scenario_key_bytes = 256;
inline constexpr std::size_t scenario_depth = 16;

/// A VCD's word, or a table's line.
inline constexpr std::size_t token_bytes = 2 * mib;

inline constexpr std::size_t vcd_signals = 5'000'000;
inline constexpr std::size_t vcd_gaps = 1'000'000;
inline constexpr std::size_t vcd_bits = 1 << 20;
inline constexpr std::size_t vcd_depth = 256;
inline constexpr std::size_t vcd_path_bytes = 4096;
inline constexpr std::size_t vcd_all_paths_bytes = 1024 * mib;

/// A section of an FST, or all of one that is packed as a whole.
inline constexpr std::size_t fst_unpacked_bytes = 512 * mib;

inline constexpr std::size_t table_head_lines = 1000;
inline constexpr std::size_t table_columns = 10'000;
inline constexpr std::size_t table_values = 200'000'000;
/// The different texts in a table's cells, together.
inline constexpr std::size_t table_text_bytes = 4 * mib;
/// Twice this many seconds still fit a 64-bit count of picoseconds.
inline constexpr std::size_t table_seconds = 1'000'000;

}  // namespace afesim::limits
