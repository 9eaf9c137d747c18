#pragma once

#include <algorithm>
#include <cstddef>

#include <systemc>

namespace afesim {

/// A voltage as a function of time, in straight pieces. A chip asks it for the instant that it
/// samples, so the source needs no event for each pixel. Times start at 0, and the voltage is taken
/// as steady before that.
///
/// It must remember its past: a chip may ask for any past time, in any order, and must get the same
/// answer each time. It looks back more than 3 ms only in the search for causes, or if a clamp
/// stays closed or has a capacitor of microfarads. A chip asks for no time beyond the present plus
/// foresight_s(), except by its aperture jitter.
class waveform {
 public:
  struct piece {
    double start_s = 0;
    double end_s = 0;  ///< may be infinite
    double start_v = 0;
    double slope_v_per_s = 0;

    double volts_at(double time_s) const { return start_v + slope_v_per_s * (time_s - start_s); }
  };

  struct sampling {
    std::size_t count = 0;
    const double* times_s = nullptr;  ///< ascending
    const float* shifts_s = nullptr;  ///< jitter to add to them; may be null
    double tau_s = 0;
    double zero_v = 0;

    double time_s(std::size_t i) const {
      return shifts_s == nullptr ? times_s[i] : std::max(times_s[i] + shifts_s[i], 0.0);
    }
    sampling part(std::size_t first, std::size_t length) const {
      return {length, times_s + first, shifts_s == nullptr ? nullptr : shifts_s + first, tau_s,
              zero_v};
    }
  };

  virtual ~waveform() = default;

  /// The piece with start_s <= time_s < end_s.
  virtual piece piece_at(double time_s) const = 0;

  /// The voltage behind a one-pole low-pass filter. Override it only to make it faster.
  virtual double behind_pole(double time_s, double tau_s) const;
  /// The same for many samples, as volts above `request.zero_v`. In an override, a result must not
  /// depend on the other samples in the call.
  virtual void sample(const sampling& request, float* volts) const;

  /// How far ahead of the present it is already known, and will not change. A chip then converts
  /// ahead of its clock, which is faster.
  virtual double foresight_s() const { return 0; }
};

/// Carries a waveform to an sc_in<double>. read() gives the value at the present time. If a process
/// is sensitive to it, it has an event at each corner of the waveform; otherwise it has none.
class waveform_signal : public sc_core::sc_signal<double> {
 public:
  waveform_signal(const char* name, const waveform& wave);

  const waveform& wave() const { return wave_; }

  const double& read() const override;
  const double& get_data_ref() const override { return read(); }
  const sc_core::sc_event& value_changed_event() const override;
  const sc_core::sc_event& default_event() const override { return value_changed_event(); }

 private:
  void mark_corner();

  const waveform& wave_;
  mutable double present_v_ = 0;
  mutable bool has_listener_ = false;
  mutable sc_core::sc_event listener_came_;
};

}  // namespace afesim
