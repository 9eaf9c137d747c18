#pragma once

#include <bitset>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "models/tda8752/evidence.hpp"
#include "testbenches/boards/examiners.hpp"
#include "testbenches/causes/sampling.hpp"

namespace afesim::tda8752 {

/// Looks at one chip, from the roots of a fault towards what follows from them.
class chip_examiner {
 public:
  /// A master has its `slave`, if there is one.
  chip_examiner(inquiry& search, const chip& device, const played_video* played, bool is_slave,
                const chip* slave = nullptr);

  void run();

 private:
  /// Writes that a driver meant to make, and that did not land.
  struct lost_writes {
    std::string message;
    std::bitset<reg::count> registers;  ///< that may be among them
    bool is_evident = false;            ///< even if no other fault follows from them
    bool bars_writes = false;           ///< so that a cure's would be lost too
  };

  // In examine_control.cpp.
  bool is_disabled();
  void examine_bus(std::size_t first_suspect);
  std::optional<lost_writes> silent_bus() const;
  std::optional<lost_writes> cut_transfer() const;
  std::optional<std::string> why_unreached() const;
  suspect::cure_maker setting(std::function<void(settings&)> change) const;

  // In examine_sync.cpp.
  bool examine_coast();
  bool examine_odd_line();

  // In examine_clock.cpp.
  bool has_clock();
  void examine_clock();

  bool examine_divider();
  bool examine_lock();
  void examine_phase();
  void examine_edge();
  void blame_divider(standing kind, unsigned wanted, const std::string& evidence);
  std::optional<settings> designed_loop(unsigned divider) const;
  suspect::cure_maker clock_for(const settings& loop, bool redesigns);
  bool offer_designed_loop(suspect& about) const;
  double sync_jitter_s() const;
  step_errors errors_on(const std::vector<video_inputs::edge>& steps, double pixel_s) const;
  sampling_case clock_case(double period_s);

  // In examine_levels.cpp.
  void examine_calibration();
  void examine_clamp();
  void examine_gain_and_offset();
  void examine_clipping();
  bool examine_reference();

  double lines_in(double time_s) const { return time_s / (line_s_ > 0 ? line_s_ : 64e-6); }
  double lines_seen() const { return lines_in(now_s_ - since_s_); }
  /// False while the driver may be on its way.
  bool has_seen_enough() const;
  bool has_video() const;
  bool uses_pll() const { return !is_slave_ && (!fields_.cka || fields_.ckb); }
  double gain_of(std::size_t channel) const {
    return seen_.channels.at(channel)->amplifier.loop().target();
  }

  /// The registers as the cures so far leave them.
  std::shared_ptr<settings> cured_;
  inquiry& search_;
  const chip& device_;
  evidence& seen_;
  const played_video* played_;
  bool is_slave_;
  const chip* slave_;
  settings fields_;
  timebase time_;
  double now_s_, since_s_;  // since the registers last changed what the pulses mean
  // As the registers take them, and the shorter pulses of HSYNC, or else of CKREF.
  pulse_train ckref_, hsync_, clp_, sync_;
  double line_s_;
  video_inputs video_;
  bool is_clock_far_off_ = false, has_stray_syncs_ = false;
};

}  // namespace afesim::tda8752
