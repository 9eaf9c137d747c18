#include "models/tda8752/register_map.hpp"

#include "models/tda8752/datasheet.hpp"
#include "models/tda8752/description.hpp"

namespace afesim::tda8752 {

namespace {

register_values implemented_bits(variant part) {
  settings any;
  const field_table fields = fields_of(any);
  register_values bits{};
  for (unsigned address = 0; address < bits.size(); ++address) {
    bits[address] =
        static_cast<std::uint8_t>(stored_bits(fields, address, data_of(part).sheet.part()));
  }
  return bits;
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
  return encode_fields<register_values>(fields);
}

settings decode(const register_values& values) {
  return decode_fields<settings>(values);
}

std::vector<register_write> pll_writes(const settings& fields) {
  return writes_to(fields, {reg::control, reg::vco, reg::phasea, reg::divider});
}

std::vector<register_write> all_writes(const settings& fields) {
  using namespace reg;
  return writes_to(fields, {offsetr, coarser, finer, offsetg, coarseg, fineg, offsetb, coarseb,
                            fineb, phaseb, reg::control, vco, phasea, divider});
}

register_map::register_map(variant part) : implemented_bits_(implemented_bits(part)) {
  reset();
}

void register_map::reset() {
  active_ = {};
  values_ = encode(active_);
}

void register_map::write(unsigned subaddress, std::uint8_t value) {
  values_.at(subaddress) = value & implemented_bits_.at(subaddress);
  const unsigned latched = active_.divider;
  active_ = decode(values_);
  if (subaddress != reg::divider) active_.divider = latched;
}

}  // namespace afesim::tda8752
