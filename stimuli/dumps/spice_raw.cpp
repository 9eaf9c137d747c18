// The ASCII form of a raw file.

#include <fmt/core.h>

#include "stimuli/dumps/spice.hpp"
#include "stimuli/util/quantity.hpp"

namespace afesim {

namespace {

void read_ascii_points(token_stream& text, const spice::plot_header& plot,
                       spice::run_picker& runs) {
  std::size_t last_length = 0;
  const auto next_value = [&] {
    const std::string_view word = text.next_word();
    // SPICE writes every value with the same number of digits, so a shorter last one was cut.
    const std::size_t length = word.size() - (starts_with(word, "-") ? 1 : 0);
    constexpr std::size_t full_length = 12;
    const bool is_cut =
        text.last_was_unterminated() && last_length >= full_length && length < last_length;
    if (word.empty() || is_cut) text.truncated("in the middle of a point");
    last_length = length;
    return spice::number(text, word);
  };
  for (std::size_t point = 0; point < plot.point_count; ++point) {
    const std::string_view index = text.next_word();
    if (index.empty())
      text.truncated(fmt::format("after {} of {} points", point, plot.point_count));
    // The count may start again with each step.
    if (const auto count = number_in<std::size_t>(index);
        count != point && !(count && plot.has_flag("stepped")))
      text.refuse(fmt::format("{} stands where point {} should start", in_quotes(index), point));
    const bool is_kept = runs.take_time(next_value());
    for (std::size_t variable = 1; variable < plot.variables.size(); ++variable) {
      const double value = next_value();
      if (is_kept) runs.take_value(variable, value);
    }
  }
  if (const std::string_view word = text.next_word(); leading_number(word)) {
    text.refuse(fmt::format("more than the {} points that the header gives", plot.point_count));
  }
}

}  // namespace

sample_table read_spice_raw(token_stream& text, std::optional<unsigned> step) {
  spice::run_picker runs(step);
  while (const std::optional<spice::plot_header> plot = spice::next_header(text)) {
    if (runs.begin(*plot, text)) read_ascii_points(text, *plot, runs);
  }
  return runs.finish(text);
}

}  // namespace afesim
