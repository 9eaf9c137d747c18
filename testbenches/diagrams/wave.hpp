#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace afesim {

inline constexpr double endless_s = std::numeric_limits<double>::infinity();
inline constexpr double unknown_real = std::numeric_limits<double>::quiet_NaN();

/// Whether every bit is z.
inline bool is_floating(std::string_view bits) {
  return bits.find_first_not_of('z') == std::string_view::npos;
}

enum class radix { hex, dec, signed_dec, oct, bin };

/// One signal's values in order of time. Index 0 is the initial value, at minus infinity.
class wave {
 public:
  /// Of a signal of texts, whose bits are the number of each.
  static constexpr unsigned text_bits = 32;

  /// A width of 0 makes a real.
  explicit wave(unsigned width = 1) : width_(width) {
    append(-endless_s, std::string(width, 'x'), unknown_real);
  }

  unsigned width() const { return width_; }
  bool is_real() const { return width_ == 0; }
  std::size_t size() const { return times_s_.size(); }

  /// Infinite for an index past the last value.
  double time_s(std::size_t index) const {
    if (index >= size()) return endless_s;
    return times_s_[index];
  }
  std::string_view bits(std::size_t index) const { return {&bits_[index * width_], width_}; }
  double real(std::size_t index) const { return reals_[index]; }
  bool is_known(std::size_t index) const {
    return is_real() ? std::isfinite(real(index))
                     : bits(index).find_first_of("xz") == std::string_view::npos;
  }

  /// The index of the value at a time, including a change at exactly that time.
  std::size_t index_at(double time_s) const {
    const auto later = std::upper_bound(times_s_.begin() + 1, times_s_.end(), time_s);
    return static_cast<std::size_t>(later - times_s_.begin()) - 1;
  }

  /// Appends a value, replacing any other at the same time. Repeated bits are dropped, but a
  /// repeated real is kept, as it is a breakpoint of a curve.
  void set(double time_s, std::string_view new_bits, double new_real) {
    if (times_s_.back() == time_s) erase(size() - 1, 1);
    if (is_real() || times_s_.empty() || bits(size() - 1) != new_bits) {
      append(time_s, new_bits, new_real);
    }
  }

  bool has_texts() const { return !texts_.empty(); }
  void set_text(double time_s, std::string_view text);
  /// A text, or else the bits as a number.
  std::string text(std::size_t index, radix base) const;

  /// Drops the oldest values in batches, so that at least `count` stay.
  void keep_last(std::size_t count) {
    if (size() < 2 * count + 64) return;
    erase(0, size() - count);
    times_s_.front() = -endless_s;
    for (; texts_.size() > 2 * size() + 64; ++first_text_) texts_.pop_front();
  }

 private:
  void append(double time_s, std::string_view new_bits, double new_real) {
    times_s_.push_back(time_s);
    bits_ += new_bits;
    if (is_real()) reals_.push_back(new_real);
  }

  void erase(std::size_t first, std::size_t count) {
    const auto erase_from = [&](std::vector<double>& all) {
      const auto start = all.begin() + static_cast<std::ptrdiff_t>(first);
      all.erase(start, start + static_cast<std::ptrdiff_t>(count));
    };
    erase_from(times_s_);
    if (is_real()) erase_from(reals_);
    bits_.erase(first * width_, count * width_);
  }

  unsigned width_;
  std::vector<double> times_s_;
  std::string bits_;
  std::vector<double> reals_;
  std::deque<std::string> texts_;
  std::size_t first_text_ = 0;  // the number of the oldest that is kept
};

/// Formats bits of 0, 1, x and z as a number. A digit with an x or z bit is X or Z.
std::string value_text(std::string_view bits, radix base);

/// A real's value, or a bus's as an unsigned number; NaN if it has none.
double number_at(const wave& values, std::size_t index);

}  // namespace afesim
