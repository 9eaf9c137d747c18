#include "stimuli/dumps/csv_survey.hpp"

#include <algorithm>
#include <cmath>

#include "stimuli/util/text.hpp"

namespace afesim::csv {

namespace {

/// So many different values in hex have no letter less than once in a million times.
constexpr std::size_t telling_values = 32;

std::bitset<256> set_of(std::string_view letters) {
  std::bitset<256> all;
  for (const char each : letters) all.set(static_cast<unsigned char>(each));
  return all;
}

/// Without the _ or blank between groups of digits.
std::string ungrouped(std::string_view cell) {
  std::string digits = replaced(replaced(std::string(cell), "_", ""), " ", "");
  return has_only(digits, hex_letters) ? digits : std::string(cell);
}

template <class Test>
void drop_radixes(std::vector<unsigned>& bases, Test test) {
  bases.erase(std::remove_if(bases.begin(), bases.end(), test), bases.end());
}

}  // namespace

bool depends_on_radix(std::string_view cell) {
  const std::string digits = ungrouped(cell);
  if (is_unknown(digits) || !has_only(digits, hex_letters) ||
      (digits.size() > 2 && matches("0x*", digits)))
    return false;
  return digits.find_first_not_of('0') < digits.size() - 1;
}

void cell_survey::take(std::string_view written) {
  if (written.empty() || written == last_) return;
  last_ = written;
  const std::string cell = ungrouped(written);
  if (is_unknown(cell)) {
    unknown_length_ = std::max(unknown_length_, cell.size());
    return;
  }
  letters_ |= set_of(cell);
  shortest_ = std::min(shortest_, cell.size());
  longest_ = std::max(longest_, cell.size());
  const bool is_numeric = is_number(written);
  has_number_ |= is_numeric;
  has_only_numbers_ &= is_numeric;
  has_whole_number_ |= csv::has_only(written, decimal_digits);
  has_leading_zero_ |= cell.size() > 1 && cell[0] == '0';
  depends_on_radix_ = depends_on_radix_ || csv::depends_on_radix(cell);
  drop_radixes(fitting_, [&](unsigned base) {
    if (base == 0) {
      // printf's %#x leaves zero without its mark.
      if (cell == "0") return false;
      const unsigned own = marked_radix(cell);
      if (mark_ == 0) mark_ = own;
      if (own == 0 || own != mark_) return true;
    } else if (base != 16 && !csv::has_only(cell, "0123456789xXzZ-")) {
      return true;
    }
    return bits_in(cell, {base, width_}).empty();
  });
  if (!fitting_.empty() && values_.size() < telling_values) values_.emplace(cell);
}

bool cell_survey::has_only(std::string_view letters) const {
  return (letters_ & ~set_of(letters)).none();
}

bool cell_survey::has_any(std::string_view letters) const {
  return (letters_ & set_of(letters)).any();
}

bool cell_survey::is_padded() const {
  return length() > 1 && (has_leading_zero_ || unknown_length_ == length());
}

bool cell_survey::fits(unsigned base) const {
  return std::find(fitting_.begin(), fitting_.end(), base) != fitting_.end();
}

/// True if each cell has just as many digits as the bus's largest value.
bool cell_survey::fills_width(unsigned base) const {
  return width_ && static_cast<double>(length()) == std::ceil(*width_ / std::log2(base));
}

/// The b and d of b0, d5 and 0d10 are hex digits too.
std::vector<unsigned> cell_survey::marked_radixes(notes::maker tool) const {
  if (mark_ == 16 || !fits(16) || tool == notes::maker::digilent) return {0};
  if (tool == notes::maker::vivado || fills_width(16)) return {16};
  if (length() == 0 || (mark_ == 2 && length() > 2)) return {0};
  return {16, mark_};
}

std::vector<unsigned> cell_survey::radixes(notes::maker tool) const {
  if (mark() != 0) return marked_radixes(tool);
  std::vector<unsigned> left = fitting_;
  drop_radixes(left, [](unsigned base) { return base == 0; });
  const auto narrow_to = [&left](auto test) {
    if (std::any_of(left.begin(), left.end(), test))
      drop_radixes(left, [&](unsigned base) { return !test(base); });
  };
  if (is_padded()) narrow_to([&](unsigned base) { return fills_width(base); });
  // Vivado pads every radix but decimal.
  if (tool == notes::maker::vivado && has_known())
    narrow_to([&](unsigned base) { return base == 10 || fills_width(base); });
  // Octal is too rare to be suspected without a sign of it.
  narrow_to([&](unsigned base) { return base != 8 || has_leading_zero_ || fills_width(8); });
  if (values_.size() == telling_values) {
    narrow_to([](unsigned base) { return base == 2; });
    // A padded one may be BCD, shown in hex.
    if (!has_leading_zero_) narrow_to([](unsigned base) { return base != 16; });
  }
  return left;
}

}  // namespace afesim::csv
