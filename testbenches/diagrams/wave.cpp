#include "testbenches/diagrams/wave.hpp"

#include <cstdint>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

std::uint64_t unsigned_value(std::string_view bits) {
  std::uint64_t value = 0;
  for (const char bit : bits) value = value << 1 | (bit == '1' ? 1 : 0);
  return value;
}

char digit_of(std::string_view bits) {
  if (bits.find_first_of("xz") == std::string_view::npos) {
    return "0123456789ABCDEF"[unsigned_value(bits)];
  }
  return bits.find('x') == std::string_view::npos ? 'Z' : 'X';
}

}  // namespace

std::string value_text(std::string_view bits, radix base) {
  if (base == radix::dec || base == radix::signed_dec) {
    if (bits.find_first_of("xz") != std::string_view::npos) return {digit_of(bits)};
    const std::uint64_t value = unsigned_value(bits);
    if (base == radix::dec || bits.front() == '0') return std::to_string(value);
    const std::uint64_t all_ones = ~std::uint64_t{0} >> (64 - bits.size());
    return "-" + std::to_string(all_ones - value + 1);
  }
  const std::size_t per_digit = base == radix::hex ? 4 : (base == radix::oct ? 3 : 1);
  std::string text;
  while (!bits.empty()) {
    const std::size_t count = (bits.size() - 1) % per_digit + 1;
    text += digit_of(bits.substr(0, count));
    bits.remove_prefix(count);
  }
  return text;
}

void wave::set_text(double time_s, std::string_view text) {
  if (texts_.empty() || texts_.back() != text) texts_.emplace_back(text);
  set(time_s, fmt::format("{:032b}", static_cast<std::uint32_t>(first_text_ + texts_.size() - 1)),
      0);
}

std::string wave::text(std::size_t index, radix base) const {
  if (texts_.empty()) return value_text(bits(index), base);
  const std::size_t place = number_in<std::uint32_t>(bits(index), 2).value_or(0) - first_text_;
  return place < texts_.size() ? texts_[place] : "";
}

double number_at(const wave& values, std::size_t index) {
  if (!values.is_known(index)) return unknown_real;
  return values.is_real() ? values.real(index)
                          : static_cast<double>(unsigned_value(values.bits(index)));
}

}  // namespace afesim
