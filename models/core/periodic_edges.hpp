#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "afesim/periodic_signal.hpp"

#include "models/core/timebase.hpp"

namespace afesim {

/// Works out the edges of up to eight periodic_signals of one rate, in time order and in batches.
/// They come in the same order in every period, so the pattern is sorted only once.
class periodic_edges {
 public:
  enum class kind { all, rising };
  /// The levels are those after each edge, a bit for each signal. Edges at one time are one edge.
  using sink =
      std::function<void(const ticks* times, const std::uint8_t* levels, std::size_t count)>;

  periodic_edges(std::vector<const periodic_signal*> signals, kind wanted);

  /// Hands on the edges before a time that it has not handed on yet.
  void pass(ticks until, const sink& take) {
    while (due_ < until) pass_batch(until, take);
  }

 private:
  /// An edge's place in the pattern, over a batch and a period more.
  struct pattern {
    std::vector<double> periods, fractions;
    std::vector<std::uint8_t> levels;
  };

  void pass_batch(ticks until, const sink& take);
  void find_times(std::size_t count, ticks* times) const;
  std::uint8_t levels_at(ticks time) const;

  std::vector<const periodic_signal*> signals_;
  kind wanted_;
  pattern pattern_;
  std::size_t per_period_ = 0;
  bool may_tie_ = false;
  double whole_from_ = 0;  // the period from which every signal has begun
  double period_ = 0;
  std::size_t place_ = 0;
  ticks due_ = 0;
  std::uint8_t levels_ = 0;  // as last handed on, while the edges go one by one
};

}  // namespace afesim
