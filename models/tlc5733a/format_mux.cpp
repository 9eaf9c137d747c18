#include "models/tlc5733a/format_mux.hpp"

#include <utility>

#include "models/tlc5733a/corner.hpp"

namespace afesim::tlc5733a {

namespace {

logic_word flags(unsigned place, unsigned group_size) {
  return {(place == 0 ? first_flag : 0) | (place + 1 == group_size ? last_flag : 0), 0, 0x3f};
}

// The data sheet has no hold time and no enable times: t_pd is assumed for all of them.
output_stage buffers_for(const char* name, const parameters& given) {
  const double t_pd = figure::output_delay.in(given.corner, given.errors.output_delay_s);
  return {name, given.timing, {t_pd, t_pd, t_pd, t_pd, t_pd, t_pd}};
}

}  // namespace

std::array<logic_word, 3> format_sequence::step(const sample_codes& codes, bool init,
                                                format layout) {
  restarts_ |= init && !init_ ? 1U : 0U;
  init_ = init;
  phase_ = (restarts_ >> pipeline_clocks & 1) != 0 ? 0 : (phase_ + 1) % 4;
  restarts_ <<= 1;
  if (phase_ == 0) first_of_four_ = codes;
  if (phase_ % 2 == 0) first_of_two_ = codes;

  switch (layout) {
    case format::yuv411: {
      const auto pair = [&](std::size_t from) { return first_of_four_[from] << 2 * phase_ & 0xc0; };
      return {{{codes[0]}, {pair(1) | pair(2) >> 2, 0, 0x0f}, flags(phase_, 4)}};
    }
    case format::yuv444:
      return {{{codes[0]}, {codes[1]}, {codes[2]}}};
    case format::yuv422:
      return {{{codes[0]}, {first_of_two_[1 + phase_ % 2]}, flags(phase_ % 2, 2)}};
    default:
      return {{{0, 0xff}, {0, 0xff}, {0, 0xff}}};
  }
}

format_mux::format_mux(const sc_core::sc_module_name& name, const parameters& given,
                       checker& checks)
    : component(name),
      buffers{buffers_for("ad", given), buffers_for("bd", given), buffers_for("cd", given)},
      checks_(checks) {}

void format_mux::latch_pins() {
  // What INIT does at time 0 is its initial level, not an edge.
  if (init.read() != init_ && timebase::now() != 0) init_moved_ = timebase::now();
  init_ = init.read();
  layout_ = static_cast<format>((mode1.read() ? 2 : 0) | (mode0.read() ? 1 : 0));
  enabled_bits_ = 0;
  for (unsigned bus = 0; bus < buffers.size(); ++bus) {
    if (!buffers[bus].oe_n.read()) enabled_bits_ |= 0xffU << 8 * bus;
  }
}

void format_mux::clock(const ticks* edges, std::size_t count,
                       const std::array<batch<std::uint32_t>, 3>& codes, bool drives_pins,
                       std::uint32_t* words) {
  check_pins(edges[0]);
  std::array<logic_word, 3> buses;
  for (std::size_t i = 0; i < count; ++i) {
    buses = sequence_.step({codes[0][i], codes[1][i], codes[2][i]}, init_, layout_);
    words[i] = (buses[0].value | buses[1].value << 8 | buses[2].value << 16) & enabled_bits_;
  }
  for (std::size_t bus = 0; drives_pins && bus < buses.size(); ++bus)
    buffers[bus].launch(buses[bus]);
}

void format_mux::check_pins(ticks edge) {
  if (init_moved_ != never) {
    checks_.check_duration({"init_setup", "INIT set-up time t_su1", "s", min_init_setup_s},
                           edge - std::exchange(init_moved_, never), time_.seconds(edge));
  }
  if (std::exchange(clocked_layout_, layout_) == layout_ || layout_ != format::unused) return;
  const auto describe = [] {
    return "MODE1 and MODE0 are both high, which selects no format, so the outputs are X";
  };
  checks_.report("mode_unused", describe, time_.seconds(edge));
}

}  // namespace afesim::tlc5733a
