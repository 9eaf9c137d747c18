#include "testbenches/causes/data_wires.hpp"

#include <cstdlib>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

std::string first_few(std::vector<std::string> faults) {
  constexpr std::size_t most = 4;
  if (faults.size() <= most) return joined(faults);
  const std::size_t more = faults.size() - most;
  faults.resize(most);
  return fmt::format("{}, and {} more such", joined(faults), more);
}

}  // namespace

void data_wires::add(std::uint32_t given, std::uint32_t shown) {
  for (unsigned bit = 0; bit < planes_ * plane_bits_; ++bit) {
    given_[bit][count_] = (given >> bit & 1) != 0;
    shown_[bit][count_] = (shown >> bit & 1) != 0;
  }
  all_[count_++] = true;
}

std::string data_wires::plane_name(unsigned plane) const {
  return fmt::format("plane {} ({})", plane, search_.plane_name(plane));
}

std::string data_wires::bit_name(unsigned bit) const {
  return fmt::format("bit {} of {}", bit % plane_bits_, plane_name(bit / plane_bits_));
}

bool data_wires::carries(unsigned bit, const signature& wanted) const {
  return (shown_[bit] ^ wanted).count() <= count_ / 1000;
}

bool data_wires::complete(unsigned plane, plane_guess& guess) const {
  const unsigned word_bits = planes_ * plane_bits_;
  const bool is_plain = guess.cost == 0;
  for (unsigned place = 0; place < plane_bits_; ++place) {
    const unsigned bit = plane * plane_bits_ + place;
    const unsigned from =
        guess.is_reversed ? plane_bits_ - 1 - place : place - static_cast<unsigned>(guess.shift);
    const signature wanted =
        from < plane_bits_ ? given_[guess.origin * plane_bits_ + from] : signature();
    if (carries(bit, wanted)) continue;
    guess.cost += 1;
    if ((moving_ >> bit & 1) == 0) {
      guess.stuck.push_back(bit);
      continue;
    }
    if (carries(bit, wanted ^ all_)) {
      guess.inverted.push_back(bit);
      continue;
    }
    // Of wires that carried the same, one that is out of place itself, and in this plane first.
    std::optional<unsigned> origin;
    for (unsigned step = 0; step < word_bits && !origin && is_plain; ++step) {
      const unsigned other = (plane * plane_bits_ + step) % word_bits;
      if (carries(bit, given_[other]) && !carries(other, given_[other])) origin = other;
    }
    if (!origin) return false;
    guess.crossed.emplace_back(bit, *origin);
  }
  return true;
}

std::optional<data_wires::plane_guess> data_wires::best_guess(unsigned plane) const {
  std::optional<plane_guess> best;
  const auto consider = [&](plane_guess guess) {
    if (complete(plane, guess) && (!best || guess.cost < best->cost)) best = guess;
  };
  consider({plane});
  const bool is_still = (moving_ >> plane * plane_bits_ & ((1U << plane_bits_) - 1)) == 0;
  if (is_still && best && best->stuck.size() == plane_bits_) return best;
  for (unsigned step = 0; step < planes_; ++step) {
    const unsigned origin = (plane + step) % planes_;
    const double cost = step == 0 ? 0 : 1.2;
    consider({origin, 0, false, cost});
    consider({origin, 0, true, cost + 1.3});
    for (const int shift : {-1, 1, -2, 2, -3, 3, -4, 4})
      consider({origin, shift, false, cost + 1.4});
  }
  return best;
}

std::vector<data_wires::fault> data_wires::faults() const {
  std::vector<std::string> stuck, crossed, origins, own;
  std::optional<unsigned> first_stuck, first_crossed;
  for (unsigned plane = 0; plane < planes_; ++plane) {
    const std::optional<plane_guess> guess = best_guess(plane);
    if (!guess) return {};
    const unsigned low = plane * plane_bits_;
    origins.push_back(search_.plane_name(guess->origin));
    own.push_back(search_.plane_name(plane));
    const auto cross = [&](unsigned bit, const std::string& text) {
      first_crossed = first_crossed.value_or(bit);
      crossed.push_back(text);
    };
    if (guess->is_reversed)
      cross(low, "the bits of " + plane_name(plane) + " are in reverse order");
    if (guess->shift != 0) {
      cross(low + plane_bits_ - 1,
            fmt::format("the bits of {} are {} too {}", plane_name(plane), std::abs(guess->shift),
                        guess->shift > 0 ? "high" : "low"));
    }
    for (const auto& [bit, origin] : guess->crossed)
      cross(bit, bit_name(bit) + " carries " + bit_name(origin));
    for (const unsigned bit : guess->inverted) {
      const bool is_whole = guess->inverted.size() == plane_bits_;
      if (!is_whole || bit == low)
        cross(bit, (is_whole ? plane_name(plane) : bit_name(bit)) + " is inverted");
    }
    for (const unsigned bit : guess->stuck) {
      const bool is_whole = guess->stuck.size() == plane_bits_;
      first_stuck = first_stuck.value_or(bit);
      if (!is_whole)
        stuck.push_back(fmt::format("{} is always {}", bit_name(bit), shown_[bit].any() ? 1 : 0));
      if (is_whole && bit == low) stuck.push_back("no bit of " + plane_name(plane) + " ever moves");
    }
  }

  std::vector<fault> found;
  if (origins != own) {
    found.push_back(
        {"swapped_planes",
         fmt::format("the logic puts out {} where {} belong. Check the order of its buses.",
                     joined(origins), joined(own)),
         {}});
  }
  if (first_crossed)
    found.push_back({"swapped_bits", first_few(crossed) + ". Check the order of the data wires.",
                     first_crossed});
  if (first_stuck) {
    found.push_back({"stuck_bit",
                     first_few(stuck) + ", though the chip's pins are right. Look for an open "
                                        "wire, or a bus that is too narrow.",
                     first_stuck});
  }
  return found;
}

}  // namespace afesim
