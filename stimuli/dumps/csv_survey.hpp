#pragma once

#include <bitset>
#include <set>

#include "stimuli/dumps/csv.hpp"

namespace afesim::csv {

inline constexpr std::string_view decimal_digits = "0123456789", binary_letters = "01xXzZ",
                                  hex_letters = "0123456789abcdefABCDEFxXzZ",
                                  logic_letters = "0123456789abcdefABCDEFxXzZhHoO'_- ";

inline bool has_only(std::string_view text, std::string_view letters) {
  return !text.empty() && text.find_first_not_of(letters) == std::string_view::npos;
}

/// False for a cell like 7 or 0x1f, which is the same in every radix that it fits.
bool depends_on_radix(std::string_view cell);

/// What a column's cells have in common, and which radixes they could be in.
class cell_survey {
 public:
  explicit cell_survey(std::optional<unsigned> width) : width_(width) {}

  void take(std::string_view written);

  bool has_known() const { return longest_ != 0; }
  bool has_unknown() const { return unknown_length_ != 0; }
  bool has_number() const { return has_number_; }
  bool has_only_numbers() const { return has_only_numbers_; }
  bool has_whole_number() const { return has_whole_number_; }
  // These three look only at the known cells.
  bool has_only(std::string_view letters) const;
  bool has_any(std::string_view letters) const;
  /// 0 unless all are equally long.
  std::size_t length() const { return shortest_ == longest_ ? longest_ : 0; }
  /// True if leading zeros, or an X for each digit, show that the writer fills a fixed length.
  bool is_padded() const;
  bool depends_on_radix() const { return depends_on_radix_; }
  /// The radix that every cell is marked with, or 0.
  unsigned mark() const { return fits(0) ? mark_ : 0; }

  /// The radixes that the column could be in; 0 stands for its marks. None if a cell is damaged.
  std::vector<unsigned> radixes(notes::maker tool) const;

 private:
  bool fits(unsigned base) const;
  bool fills_width(unsigned base) const;
  std::vector<unsigned> marked_radixes(notes::maker tool) const;

  std::optional<unsigned> width_;
  std::vector<unsigned> fitting_{0, 10, 16, 8, 2};
  unsigned mark_ = 0;
  std::bitset<256> letters_;
  std::set<std::string> values_;  // the first few different ones
  std::string last_;
  std::size_t shortest_ = std::string_view::npos, longest_ = 0, unknown_length_ = 0;
  bool has_number_ = false, has_only_numbers_ = true, has_whole_number_ = false;
  bool has_leading_zero_ = false, depends_on_radix_ = false;
};

}  // namespace afesim::csv
