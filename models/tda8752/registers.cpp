#include "models/tda8752/registers.hpp"

#include <stdexcept>
#include <string>

#include "models/tda8752/datasheet.hpp"

namespace afesim::tda8752 {

namespace {

/// `width` bits of a field, from its bit `field_bit`, sit in a register from `register_bit`.
struct slice {
  unsigned subaddress;
  unsigned register_bit;
  unsigned width;
  unsigned field_bit = 0;

  unsigned mask() const { return (1U << width) - 1; }
};

/// Table 1: calls visit(name, field, slices) for every field.
template <class Settings, class Visit>
void for_each_field(Settings& s, Visit visit) {
  using slices = std::initializer_list<slice>;
  for (unsigned channel = 0; channel < 3; ++channel) {
    auto& codes = s.channels.at(channel);
    const unsigned first = 3 * channel;
    visit("offset", codes.offset, slices{{first, 0, 8}, {first + 1, 7, 1, 8}});
    visit("coarse", codes.coarse, slices{{first + 1, 0, 7}});
    visit("fine", codes.fine, slices{{first + 2, 0, 5}});
  }
  visit("v_level", s.v_level, slices{{reg::control, 7, 1}});
  visit("h_level", s.h_level, slices{{reg::control, 6, 1}});
  visit("edge", s.edge, slices{{reg::control, 5, 1}});
  visit("up", s.up, slices{{reg::control, 4, 1}});
  visit("down", s.down, slices{{reg::control, 3, 1}});
  visit("ip", s.ip, slices{{reg::control, 0, 3}});
  visit("z", s.z, slices{{reg::vco, 5, 3}});
  visit("vco", s.vco, slices{{reg::vco, 3, 2}});
  visit("divider", s.divider,
        slices{{reg::phasea, 6, 1}, {reg::divider, 0, 8, 1}, {reg::vco, 0, 3, 9}});
  visit("cka", s.cka, slices{{reg::phasea, 5, 1}});
  visit("phase_a", s.phase_a, slices{{reg::phasea, 0, 5}});
  visit("ckab", s.ckab, slices{{reg::phaseb, 6, 1}});
  visit("ckb", s.ckb, slices{{reg::phaseb, 5, 1}});
  visit("phase_b", s.phase_b, slices{{reg::phaseb, 0, 5}});
}

register_values implemented_bits(variant part) {
  register_values ones;
  ones.fill(0xff);
  settings fields = decode(ones);
  if (!data_of(part).has_b_register_bits) {
    for (channel_settings& codes : fields.channels) codes.offset = 0xff;
    fields.ckab = false;
  }
  return encode(fields);
}

std::vector<register_write> writes_to(const settings& fields,
                                      std::initializer_list<std::uint8_t> subaddresses) {
  const register_values values = encode(fields);
  std::vector<register_write> writes;
  for (const std::uint8_t subaddress : subaddresses) {
    writes.push_back({subaddress, values.at(subaddress)});
  }
  return writes;
}

}  // namespace

register_values encode(const settings& fields) {
  register_values values{};
  for_each_field(fields, [&](const char* name, unsigned field, auto slices) {
    unsigned left_over = field;
    for (const slice& part : slices) {
      const unsigned bits = (field >> part.field_bit & part.mask()) << part.register_bit;
      values.at(part.subaddress) |= static_cast<std::uint8_t>(bits);
      left_over &= ~(part.mask() << part.field_bit);
    }
    if (left_over != 0) {
      throw std::invalid_argument(std::to_string(field) + " does not fit the field " + name);
    }
  });
  return values;
}

settings decode(const register_values& values) {
  settings fields;
  for_each_field(fields, [&](const char* /*name*/, auto& field, auto slices) {
    unsigned bits = 0;
    for (const slice& part : slices) {
      const unsigned value = values.at(part.subaddress);
      bits |= (value >> part.register_bit & part.mask()) << part.field_bit;
    }
    field = static_cast<std::remove_reference_t<decltype(field)>>(bits);
  });
  return fields;
}

std::vector<register_write> pll_writes(const settings& fields) {
  return writes_to(fields, {reg::control, reg::vco, reg::phasea, reg::divider});
}

std::vector<register_write> all_writes(const settings& fields) {
  using namespace reg;
  return writes_to(fields, {offsetr, coarser, finer, offsetg, coarseg, fineg, offsetb, coarseb,
                            fineb, phaseb, reg::control, vco, phasea, divider});
}

register_file::register_file(variant part) : implemented_bits_(implemented_bits(part)) {
  reset();
}

void register_file::reset() {
  active_ = {};
  values_ = encode(active_);
}

void register_file::write(unsigned subaddress, std::uint8_t value) {
  values_.at(subaddress) = value & implemented_bits_.at(subaddress);
  const unsigned latched = active_.divider;
  active_ = decode(values_);
  if (subaddress != reg::divider) active_.divider = latched;
}

}  // namespace afesim::tda8752
