#pragma once

#include <array>
#include <utility>

#include "afesim/tlc5733a.hpp"

#include "models/core/path_block.hpp"
#include "models/tlc5733a/corner.hpp"
#include "models/tlc5733a/datasheet.hpp"

namespace afesim::tlc5733a {

/// The codes of channels A, B and C.
using sample_codes = std::array<unsigned, 3>;

/// Lays samples out on AD, BD and CD, a clock at a time (Tables 6 to 8).
class format_sequence {
 public:
  /// `codes` leave the pipeline on this clock, while `init` goes with the sample that enters it.
  std::array<logic_word, 3> step(const sample_codes& codes, bool init, format layout) {
    restarts_ |= init && !init_ ? 1U : 0U;
    init_ = init;
    phase_ = (restarts_ >> pipeline_clocks & 1) != 0 ? 0 : (phase_ + 1) % 4;
    restarts_ <<= 1;
    if (phase_ == 0) first_of_four_ = codes;
    if (phase_ % 2 == 0) first_of_two_ = codes;

    switch (layout) {
      case format::yuv411: {
        const auto pair = [&](std::size_t from) {
          return first_of_four_[from] << 2 * phase_ & 0xc0;
        };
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

 private:
  static logic_word flags(unsigned place, unsigned group_size) {
    return {(place == 0 ? first_flag : 0) | (place + 1 == group_size ? last_flag : 0), 0, 0x3f};
  }

  bool init_ = false;
  unsigned restarts_ = 1;  // a bit for each sample in the pipeline; the first clock is clock 0
  unsigned phase_ = 1;     // so that the flags are in step before that sample comes out
  sample_codes first_of_four_{};
  sample_codes first_of_two_{};
};

/// The output multiplexer, with INIT and the three buses' buffers.
class format_mux : public path_block {
 public:
  input<bool> init{"init"}, mode0{"mode0"}, mode1{"mode1"};
  std::array<output_stage, 3> buffers;

  format_mux(const sc_core::sc_module_name& name, clock_engine& engine, const parameters& given)
      : path_block(name, engine),
        buffers{buffers_for("ad", given), buffers_for("bd", given), buffers_for("cd", given)} {
    for (unsigned bus = 0; bus < buffers.size(); ++bus)
      engine.add_outputs(buffers[bus], 8 * bus, 0xff);
    engine.pipeline_clocks = pipeline_clocks;
  }

  /// Rising edges of CLK, with the codes that they take from each pipeline. Delivers the words.
  void clock(const ticks* edges, std::size_t count,
             const std::array<batch<std::uint32_t>, 3>& codes) {
    const auto layout = static_cast<format>((mode1_.level ? 2 : 0) | (mode0_.level ? 1 : 0));
    checks_.at(edges[0], [&] { check_pins(edges[0], layout); });
    std::array<logic_word, 3> buses;
    const auto packed = [&](std::uint32_t logic_word::*bits) {
      return buses[0].*bits | buses[1].*bits << 8 | buses[2].*bits << 16;
    };
    batch<std::uint32_t> words;  // NOLINT(*-member-init)
    // After the clocks in which INIT acts, whole groups of 4:4:4 leave the sequence as it was. The
    // last group still goes through it, for the sake of a change of format.
    constexpr std::size_t group = 4, lead_in = 2 * group;
    const std::size_t plain = layout == format::yuv444 && count > lead_in + group
                                  ? (count - lead_in - group) / group * group
                                  : 0;
    for (std::size_t i = 0; i < count; i += i + 1 == lead_in ? plain + 1 : 1) {
      buses = sequence_.step({codes[0][i], codes[1][i], codes[2][i]}, init_.level, layout);
      words[i] = packed(&logic_word::value);
    }
    for_each_sample(plain, [into = &words[lead_in], a = &codes[0][lead_in], b = &codes[1][lead_in],
                            c = &codes[2][lead_in]](std::size_t i) {
      into[i] = a[i] | b[i] << 8 | c[i] << 16;
    });
    engine_.deliver(edges, words.data(), count, packed(&logic_word::unknown),
                    packed(&logic_word::floating));
  }

 private:
  // The data sheet has no hold time and no enable times: t_pd is assumed for all of them.
  static output_stage buffers_for(const char* name, const parameters& given) {
    const double t_pd = figure::output_delay.in(given.corner, given.errors.output_delay_s);
    return {name, given.timing, {t_pd, t_pd, t_pd, t_pd, t_pd, t_pd}, given.seed};
  }

  void check_pins(ticks edge, format layout) {
    if (std::exchange(checked_init_change_, init_.changed_at) != init_.changed_at) {
      checks_.check_duration(init_setup_, edge - init_.changed_at);
    }
    if (std::exchange(checked_layout_, layout) == layout || layout != format::unused) return;
    checks_.report("mode_unused", [] {
      return "MODE1 and MODE0 are both high, which selects no format, so the outputs are X";
    });
  }

  const latched<bool>& init_ = engine_.latch(init);
  const latched<bool>& mode0_ = engine_.latch(mode0);
  const latched<bool>& mode1_ = engine_.latch(mode1);
  limit init_setup_ = checks_.limit_of("init_setup");
  format_sequence sequence_;
  ticks checked_init_change_ = 0;  // what INIT does at time 0 is its initial level, not an edge
  format checked_layout_ = format::yuv411;
};

}  // namespace afesim::tlc5733a
