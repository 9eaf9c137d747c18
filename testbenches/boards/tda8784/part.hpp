#pragma once

#include <memory>

#include "afesim/tda8784.hpp"

#include "testbenches/boards/parts.hpp"

namespace afesim::tda8784 {

std::unique_ptr<testbench> make_testbench(key_table& keys, const common_options& options);
std::unique_ptr<loose_chip> make_chip(key_table& keys, const common_options& options);
void equip_lab(lab& bench, key_table& keys, const common_options& options);
data_sheet data_sheet_of(const std::string& part_name);
chip_sheet diagram_sheet_of(const std::string& part_name);

/// `given` holds the defaults.
parameters read_chip_parameters(key_table& keys, const common_options& options,
                                parameters given = {});

/// Adds the chip's registers, violations and measurements.
void describe(const chip& device, outcome& result);

}  // namespace afesim::tda8784
