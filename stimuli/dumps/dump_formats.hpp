#pragma once

#include <memory>
#include <optional>

#include "stimuli/dumps/dump.hpp"
#include "stimuli/dumps/sample_table.hpp"
#include "stimuli/dumps/token_stream.hpp"

namespace afesim {

// Each reader throws input_error, with the file and the line.
std::unique_ptr<dump_reader> read_vcd(token_stream words);
sample_table read_csv(token_stream& lines, std::optional<double> sample_rate_hz);
sample_table read_spice_raw(token_stream& text);

/// A table's samples as changes, in picoseconds.
std::unique_ptr<dump_reader> dump_of(sample_table samples);

/// Checks the limits before the table is allocated. The time counts as a column.
void require_table_fits(const token_stream& file, std::size_t rows, std::size_t columns);
void require_time_fits(const token_stream& file, double time_s);

}  // namespace afesim
