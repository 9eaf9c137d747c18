#pragma once

#include <memory>
#include <optional>

#include "stimuli/dumps/dump.hpp"
#include "stimuli/dumps/sample_table.hpp"
#include "stimuli/dumps/token_stream.hpp"

namespace afesim {

// Each reader throws input_error, with the file and the line.
std::unique_ptr<dump_reader> read_vcd(token_stream words);
sample_table read_csv(token_stream& lines, const dump_hints& hints);
sample_table read_spice_raw(token_stream& text, std::optional<unsigned> step);

bool looks_like_binary_raw(byte_file& bytes);
sample_table read_binary_raw(const std::filesystem::path& file, byte_file& bytes,
                             std::optional<unsigned> step);

bool looks_like_fst(std::string_view start);
std::unique_ptr<dump_reader> read_fst(const std::filesystem::path& file);
/// Throws input_error unless an FST has all its sections, each within the limits.
/// Returns about how many bytes it unpacks to.
std::uint64_t require_whole_fst(const std::filesystem::path& file);

/// Adds a bus for each run of single bits that are named like data[0], data[1].
std::unique_ptr<dump_reader> with_bits_joined(std::unique_ptr<dump_reader> dump);

/// SPICE calls the voltage of a node "v(node)". This lets a user say "node".
void add_node_name(sample_table::column& column);

/// A table's samples as changes, in picoseconds.
std::unique_ptr<dump_reader> dump_of(sample_table samples);

/// Checks the limits before the table is allocated. The time counts as a column, and a
/// wide bus as several values.
void require_table_fits(const token_stream& file, std::size_t rows, std::size_t columns,
                        std::size_t row_values = 0);
void require_time_fits(const token_stream& file, double time_s);

}  // namespace afesim
