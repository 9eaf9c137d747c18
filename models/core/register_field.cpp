#include "models/core/register_field.hpp"

#include <stdexcept>
#include <string>
#include <type_traits>

namespace afesim {

namespace {

unsigned code_of(const register_field& field) {
  return std::visit([](const auto* value) { return static_cast<unsigned>(*value); }, field.value);
}

}  // namespace

unsigned register_value(const field_table& fields, unsigned address) {
  unsigned value = 0;
  for (const register_field& field : fields) {
    const unsigned code = code_of(field);
    unsigned width = 0;
    for (const register_field::slice& bits : field.slices) {
      if (bits.address == address)
        value |= code >> bits.field_bit << bits.register_bit & bits.mask();
      width += bits.width;
    }
    if (code >> width != 0) {
      throw std::invalid_argument(std::string(field.member) + " must be 0 to " +
                                  std::to_string((1U << width) - 1) + ", not " +
                                  std::to_string(code));
    }
  }
  return value;
}

void load_register(const field_table& fields, unsigned address, unsigned value) {
  for (const register_field& field : fields) {
    for (const register_field::slice& bits : field.slices) {
      if (bits.address != address) continue;
      const auto in_field = [&](unsigned word) {
        return (word & bits.mask()) >> bits.register_bit << bits.field_bit;
      };
      const unsigned code = (code_of(field) & ~in_field(~0U)) | in_field(value);
      std::visit([code](auto* to) { *to = static_cast<std::decay_t<decltype(*to)>>(code); },
                 field.value);
    }
  }
}

unsigned stored_bits(const field_table& fields, unsigned address, part_set part) {
  unsigned mask = 0;
  for (const register_field& field : fields) {
    for (const register_field::slice& bits : field.slices) {
      if (bits.address == address && (bits.parts & part) != 0) mask |= bits.mask();
    }
  }
  return mask;
}

}  // namespace afesim
