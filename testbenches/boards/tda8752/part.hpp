#pragma once

#include <memory>
#include <string>

#include "models/tda8752/description.hpp"
#include "testbenches/boards/examiners.hpp"
#include "testbenches/boards/parts.hpp"

namespace afesim::tda8752 {

board_family family();
std::unique_ptr<testbench> make_testbench(key_table& keys, const common_options& options);
std::unique_ptr<scenario_source> make_source(key_table& keys, const common_options& options);
void equip_lab(lab& bench, key_table& keys, const common_options& options);
chip_sheet diagram_sheet_of(const std::string& part_name);

/// Throws input_error for a part that is not of this family.
variant variant_named(const std::string& part_name);
parameters read_chip_parameters(key_table& keys, const common_options& options);

outcome::register_list register_list_of(const chip& device);
/// Adds the chip's registers, violations and measurements.
void describe(const chip& device, outcome& result);

}  // namespace afesim::tda8752
