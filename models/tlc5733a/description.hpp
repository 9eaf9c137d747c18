#pragma once

#include "afesim/tlc5733a.hpp"

#include "models/core/description.hpp"

namespace afesim::tlc5733a {

/// The strap latch's bits.
struct settings {
  unsigned mode = 0;
  bool nt_pal = false, clpen = false;
  bool oe_a_n = false, oe_b_n = false, oe_c_n = false;
};

const chip_description& description();
pin_table pins_of(chip& pins);
field_table fields_of(settings& straps);
parameter_table parameters_of(parameters& given);

}  // namespace afesim::tlc5733a
