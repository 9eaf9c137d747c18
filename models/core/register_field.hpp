#pragma once

// A chip's register fields as a table. Encoding, decoding and the manual read it.

#include <string_view>
#include <variant>
#include <vector>

#include "models/core/data_sheet.hpp"

namespace afesim {

/// One member of a chip's `settings`. It points into the object that the table was made for.
struct register_field {
  /// `width` bits of the field, from its bit `field_bit`, sit in a register from `register_bit`.
  struct slice {
    unsigned address;
    unsigned register_bit;
    unsigned width = 1;
    unsigned field_bit = 0;
    part_set parts = all_parts;

    unsigned mask() const { return ((1U << width) - 1) << register_bit; }
  };

  std::string_view member;
  std::variant<unsigned*, bool*> value;
  std::vector<slice> slices;
  std::string_view meaning;
};
using field_table = std::vector<register_field>;

/// What the fields put into one register. Throws std::invalid_argument if a value is too wide.
unsigned register_value(const field_table& fields, unsigned address);
/// Sets the fields' bits that lie in one register.
void load_register(const field_table& fields, unsigned address, unsigned value);
/// The bits of a register that this part stores.
unsigned stored_bits(const field_table& fields, unsigned address, part_set part = all_parts);

template <class Values, class Settings>
Values encode_fields(Settings settings) {
  const field_table fields = fields_of(settings);
  Values values{};
  for (unsigned address = 0; address < values.size(); ++address) {
    values[address] = static_cast<typename Values::value_type>(register_value(fields, address));
  }
  return values;
}

template <class Settings, class Values>
Settings decode_fields(const Values& values) {
  Settings settings;
  const field_table fields = fields_of(settings);
  for (unsigned address = 0; address < values.size(); ++address) {
    load_register(fields, address, values[address]);
  }
  return settings;
}

}  // namespace afesim
