#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "testbenches/causes/inquiry.hpp"

namespace afesim {

/// Works out how a bus is wired, from words that went in and those that came out.
class data_wires {
 public:
  static constexpr std::size_t most_words = 1800;

  struct fault {
    const char* id;
    std::string message;
    std::optional<unsigned> bit;  ///< one that shows it
  };

  /// `moving` has the bits that came out both ways anywhere in the frame.
  data_wires(const inquiry& search, unsigned planes, std::uint32_t moving)
      : search_(search), planes_(planes), plane_bits_(planes == 1 ? 10 : 8), moving_(moving) {}

  void add(std::uint32_t given, std::uint32_t shown);
  /// The fewest faults that explain every wire. None if some wire stays unexplained.
  std::vector<fault> faults() const;
  std::string bit_name(unsigned bit) const;

 private:
  using signature = std::bitset<most_words>;  // what a wire carried in each word

  /// What happened to a plane as a whole, and what is left to say of single bits.
  struct plane_guess {
    unsigned origin = 0;
    int shift = 0;  // to the left
    bool is_reversed = false;
    double cost = 0;
    std::vector<unsigned> stuck = {}, inverted = {};
    std::vector<std::pair<unsigned, unsigned>> crossed = {};  // a bit, and whose it carries
  };

  bool carries(unsigned bit, const signature& wanted) const;
  bool complete(unsigned plane, plane_guess& guess) const;
  std::optional<plane_guess> best_guess(unsigned plane) const;
  std::string plane_name(unsigned plane) const;

  const inquiry& search_;
  unsigned planes_, plane_bits_;
  std::uint32_t moving_;
  std::size_t count_ = 0;
  signature all_;
  std::array<signature, 24> given_, shown_;
};

}  // namespace afesim
