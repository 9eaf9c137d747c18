#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "stimuli/dumps/number_column.hpp"

namespace afesim {

/// Signals that were sampled together, by an instrument or a circuit simulator.
struct sample_table {
  struct column {
    /// A number holds so many bits of a bus, and above them a mark for each that is x or z.
    static constexpr unsigned word_bits = 24;

    std::string name;                           ///< with a bus's range, as in a VCD
    std::string scope = {};                     ///< each part followed by a dot
    std::vector<std::string> other_names = {};  ///< "column2" or the like first
    std::string unit = {};                      ///< "V", "A" or "s"; empty if the file does not say
    unsigned width = 0;                         ///< of logic; 0 for a real
    unsigned words = 1;                         ///< numbers in each row, the lowest bits first
    bool has_unknowns = false;
    number_column values = {};  ///< finite
    /// Of a column of names, whose values are their indexes.
    std::vector<std::string> texts = {};

    bool is_logic() const { return width != 0; }
    bool is_text() const { return !texts.empty(); }
    /// 0, 1, x or z. `bit` counts from the right.
    char bit_at(std::size_t row, unsigned bit) const;
    /// Takes at most `words` × `word_bits` of those, the leftmost first. They are extended as in a
    /// VCD.
    void push_bits(std::string_view bits);
  };

  number_column times_s;  ///< at least one; never decreasing; may start below zero
  bool has_times = true;  ///< if not, those only give the order
  std::vector<column> columns;
  std::string time_base;             ///< where the times came from, in words
  std::vector<std::string> skipped;  ///< the headings of columns without numbers
  double interval_s = 0;             ///< at which the signals were sampled, if they were
  /// Whether the rows' spacing, the file's notes or the user gave that.
  enum class source { spacing, notes, user } interval_source = source::spacing;
  std::vector<std::size_t> restarts;  ///< rows that came an unknown time after the one before
};

}  // namespace afesim
