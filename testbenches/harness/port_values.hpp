#pragma once

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "testbenches/harness/wiring.hpp"
#include "testbenches/trace/traced_word.hpp"

namespace afesim::rtl {

/// The present values of a design's ports, a word at a time.
class port_values {
 public:
  struct word : traced_word {
    explicit word(const port_word& where) : place(where) {}

    /// What a flip-flop takes that is clocked at this time.
    const logic_word& before(ticks now) const { return changed_at == now ? earlier : bits; }

    /// Returns false if it had that value already.
    bool change(const logic_word& to, ticks now) {
      if ((bits ^ to) == 0) return false;
      if (std::exchange(changed_at, now) != now) earlier = bits;
      set(to);
      return true;
    }

    port_word place;
    logic_word earlier;
    ticks changed_at = never;
  };

  /// At most 32 bits of a port, which may lie across two words.
  struct slice {
    std::size_t word = 0;
    unsigned shift = 0, width = 0;
    std::uint32_t mask = 0, inversion = 0;

    bool is_split() const { return shift + width > 32; }
  };

  explicit port_values(const std::vector<design_port>& ports) {
    for (const port_word& each : words_of(ports)) words_.push_back(std::make_unique<word>(each));
  }

  std::size_t size() const { return words_.size(); }
  word& operator[](std::size_t index) const { return *words_[index]; }

  /// For an inout, `to_drive` chooses the word that pulls it low.
  slice slice_of(const bit_field& bits, bool to_drive = false) const {
    std::size_t index = 0;
    while (words_[index]->place.port != bits.port) ++index;
    const bool pulls = to_drive && !words_[index]->place.goes_in;
    const std::uint32_t mask = bits.width >= 32 ? ~0U : (1U << bits.width) - 1;
    return {index + bits.low / 32 + (pulls ? 1 : 0), bits.low % 32, bits.width, mask,
            bits.is_inverted != pulls ? mask : 0};
  }

  /// With `now`, as they were before that time step.
  logic_word read(const slice& bits, ticks now = never - 1) const {
    const logic_word& low = words_[bits.word]->before(now);
    const logic_word& high = bits.is_split() ? words_[bits.word + 1]->before(now) : low;
    const auto plane = [&](std::uint32_t logic_word::*which) {
      return static_cast<std::uint32_t>((std::uint64_t{high.*which} << 32 | low.*which) >>
                                        bits.shift) &
             bits.mask;
    };
    return {plane(&logic_word::value) ^ bits.inversion, plane(&logic_word::unknown),
            plane(&logic_word::floating)};
  }

  /// Calls changed(index) for each word that this changes.
  template <class Changed>
  void write(const slice& bits, const logic_word& given, ticks now, Changed changed) {
    for (unsigned half = 0; half < (bits.is_split() ? 2U : 1U); ++half) {
      word& target = *words_[bits.word + half];
      const auto placed = [&](std::uint32_t plane) {
        return static_cast<std::uint32_t>(std::uint64_t{plane & bits.mask} << bits.shift >>
                                          32 * half);
      };
      const std::uint32_t kept = ~placed(bits.mask);
      const logic_word to{
          (target.bits.value & kept) | placed((given.value ^ bits.inversion) & ~given.floating),
          (target.bits.unknown & kept) | placed(given.unknown),
          (target.bits.floating & kept) | placed(given.floating)};
      if (target.change(to, now)) changed(bits.word + half);
    }
  }

 private:
  std::vector<std::unique_ptr<word>> words_;
};

}  // namespace afesim::rtl
