#include "testbenches/harness/capture_timing.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "stimuli/util/text.hpp"

namespace afesim::rtl {
namespace {

/// The port on the first of a device's clocks that has one.
std::optional<bit_field> clock_port(const wiring& wires, const board_layout::device& device) {
  for (const std::string& name : device.clocks) {
    for (const std::vector<link>* links : {&wires.reads, &wires.drives}) {
      for (link each : *links) {
        if (wires.nets[each.net].name != device.prefix + name) continue;
        each.bits.is_inverted ^= !device.is_captured_rising;
        return each.bits;
      }
    }
  }
  return {};
}

}  // namespace

capture_timing::capture_timing(const wiring& wires, const board_layout& board,
                               const std::vector<design_port>& ports, const port_values& values)
    : values_(values), is_named_(wires.capture_clock), meters_(wires.nets.size()) {
  for (std::size_t device = 0; device < board.devices.size(); ++device) {
    std::optional<bit_field> bits =
        is_named_ ? wires.capture_clock : clock_port(wires, board.devices[device]);
    if (!bits) bits = clock_port(wires, board.devices.front());
    std::vector<std::size_t> nets;
    for (const link& each : wires.reads) {
      const net& wire = wires.nets[each.net];
      if (wire.device == device && wire.width() > 1) nets.push_back(each.net);
    }
    reads_data_ |= !nets.empty();
    if (!bits || nets.empty()) continue;
    for (const std::size_t each : nets) meters_[each].emplace();
    clocks_.push_back({values.slice_of(*bits), ports[bits->port].name, nets});
  }
}

bool capture_timing::is_clocked_by(std::size_t word) const {
  return std::any_of(clocks_.begin(), clocks_.end(),
                     [word](const clock& each) { return each.bits.word == word; });
}

void capture_timing::take_clock(std::size_t word, ticks now, bool counts) {
  for (clock& each : clocks_) {
    const bool level = values_.read(each.bits).value != 0;
    if (each.bits.word != word || std::exchange(each.level, level) == level) continue;
    for (const std::size_t net : each.nets) meters_[net]->take_edge(now, level, counts);
  }
}

void capture_timing::take_launch(ticks now) {
  if (clocks_.empty()) return;
  const port_values::word& word = values_[clocks_.front().bits.word];
  if (word.place.goes_in && word.changed_at == now) ++launches_[clocks_.front().level ? 1 : 0];
}

margins capture_timing::least(bool at_usual_edge) const {
  margins all;
  for (const std::optional<margin_meter>& each : meters_) {
    if (each) all.include(each->at(at_usual_edge));
  }
  return all;
}

std::string capture_timing::text_of(bool at_usual_edge) const {
  const margins found = least(at_usual_edge);
  const auto time_text = [](std::int64_t time) {
    return quantity_text(static_cast<double>(time) * timebase().tick_s(), "s", 4);
  };
  const bool rises = at_usual_edge == (clocks_.front().bits.inversion == 0);
  return fmt::format("set-up {} and hold {}, at the {} edge of {}", time_text(found.setup),
                     time_text(found.hold), rises ? "rising" : "falling", clocks_.front().port);
}

// The margins are better evidence than the picture that they spoil.
void capture_timing::blame_edge(outcome& result, bool at_usual_edge) const {
  std::vector<finding>& causes = result.causes;
  // Where the edge is only a guess, a wire that is plainly wrong stands.
  const auto follows = [&](const finding& each) {
    return is_among(each.id, {"capture_edge", "pixel_count", "unexplained"}) ||
           (each.id == "stuck_bit" && !each.image) || (each.id == "picture_shift" && is_named_);
  };
  const auto first = std::find_if(causes.begin(), causes.end(), follows);
  if (first == causes.end()) return;
  first->id = "capture_edge";
  first->message = fmt::format(
      "the logic takes the data while they change, with {}. {}", text_of(at_usual_edge),
      least(!at_usual_edge).is_met()
          ? "The other edge has " + text_of(!at_usual_edge) + ": capture there."
          : "Neither edge has time for them: change the delay of the clock or of the data.");
  causes.erase(std::remove_if(first + 1, causes.end(), follows), causes.end());
}

void capture_timing::describe(outcome& result) const {
  if (clocks_.empty() && reads_data_)
    result.summary.emplace_back("margins",
                                "unknown; name the clock that takes the data in rtl.capture_clock");
  // Logic that passes the words on unchanged does not take them inside the X window.
  const bool is_sound =
      result.halves && result.halves->behind_lsb == 0 && result.halves->before_lsb < 255;
  bool is_usual = is_named_ || launches_[1] > 0 || launches_[0] == 0;
  if (!is_named_ && is_sound && !least(is_usual).is_met() && least(!is_usual).is_met())
    is_usual = !is_usual;
  const margins found = least(is_usual);
  if (!found.is_known()) return;
  std::string text = text_of(is_usual);
  if (!found.is_met()) text += ", which takes the data while they change";
  if (!found.is_met() && result.halves && result.halves->behind_lsb != 0)
    blame_edge(result, is_usual);
  if (!is_named_) text += "\nif the logic captures on the other edge: " + text_of(!is_usual);
  result.summary.emplace_back("margins", text);
  result.facts.emplace_back("setup_margin_s",
                            static_cast<double>(found.setup) * timebase().tick_s());
  result.facts.emplace_back("hold_margin_s", static_cast<double>(found.hold) * timebase().tick_s());
}

}  // namespace afesim::rtl
