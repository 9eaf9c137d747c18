#pragma once

#include "afesim/tda8784.hpp"

#include "models/core/description.hpp"

namespace afesim::tda8784 {

const chip_description& description();
pin_table pins_of(chip& pins);
field_table fields_of(settings& fields);
parameter_table parameters_of(parameters& given);

}  // namespace afesim::tda8784
