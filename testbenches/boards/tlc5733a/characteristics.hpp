#pragma once

namespace afesim::tlc5733a {

/// The recommended operating conditions, then the electrical and operating characteristics, for
/// read_characteristics().
inline constexpr const char* characteristics = R"(
| V_CC | analog supply | | 4.75 | 5 | 5.25 | V | omit | there are no supply pins; `chip.supply` takes this range
| DV_DD | digital supply | | 4.75 | 5 | 5.25 | V | omit supply
| QnDV_DD | output supplies | | 2.7 | 3.3 | 5.25 | V | omit supply
| | AGND to DGND | | -100 | 0 | 100 | mV | omit supply
| V_ref(RT) | top reference | | RB + 2 | | V_CC | V | check reference_span
| V_ref(RB) | bottom reference | | 0 | | RT - 2 | V | check reference_range
| V_I | analog input | | 0 | | RT | V | check input_range
| V_IH | input, high | | 2 | | | V | omit levels
| V_IL | input, low | | | | 0.8 | V | omit levels
| t_w(H) | clock high time | | 25 | | | ns | check clk_high
| t_w(L) | clock low time | | 25 | | | ns | check clk_low
| t_su1 | INIT set-up | | 5 | | | ns | check init_setup
| T_A | temperature | | -20 | | 75 | °C | omit | no figure has a temperature coefficient
| | clamp accuracy | 16 and 128, 64 lines | -1 | | +1 | LSB | measure clamp_error | The data sheet's typical ±1, held as a limit.
| R_ref | reference resistor | RT to RB | 160 | 220 | 350 | Ω | omit loading
| C_i | analog input capacitance | | | 16 | | pF | omit loading
| I_IH | input current, high | | | | 5 | µA | omit loading
| I_IL | input current, low | | | | 5 | µA | omit loading
| V_OH | output, high | -1 mA | QnDV_DD - 0.7 | | | V | omit levels
| V_OL | output, low | 2 mA | | | 0.8 | V | omit levels
| I_OH(lkg) | output leakage, high | | | | 16 | µA | omit loading
| I_OL(lkg) | output leakage, low | | | | 16 | µA | omit loading
| I_CC | supply current | ramp, 20 MHz | | 50 | 75 | mA | omit supply
| E_ZS | zero-scale error | 2 V reference | -68 | -43 | -18 | mV | measure zero_scale 5% | The first transition, less its ideal voltage.
| E_FS | full-scale error | 2 V reference | -20 | 0 | 20 | mV | measure full_scale 2 | The same for the last.
| E_L | integral non-linearity | ramp, 20 MHz | | ±0.4 | ±0.75 | LSB | measure inl 25%
| E_L | integral non-linearity | -20 to 75 °C | | ±0.4 | ±1 | LSB | omit | the thresholds do not move with temperature
| E_D | differential non-linearity | ramp, 20 MHz | | ±0.3 | ±0.5 | LSB | measure dnl 25%
| E_D | differential non-linearity | -20 to 75 °C | | ±0.3 | ±0.75 | LSB | omit | the thresholds do not move with temperature
| f_C | conversion rate | | 20 | | | MHz | check clk_rate
| BW | bandwidth | -1 dB | | 14 | | MHz | measure bandwidth 5%
| t_pd | output delay | | | 18 | 30 | ns | measure output_delay 5%
| | differential gain | 40 IRE, 14.3 MHz | | 1 | | % | compare differential_gain 25% | It is whatever a channel's INL makes it.
| | differential phase | 40 IRE, 14.3 MHz | | 0.7 | | deg | measure differential_phase 25%
| | aperture jitter | RMS | | 30 | | ps | measure aperture_jitter 25%
| | sampling delay | mid-scale | | 4 | | ns | measure sampling_delay 5%
| | S/N | 1 MHz | | | | dB | measure snr | Not in the data sheet, nor are the next three.
| | SINAD | 1 MHz | | | | dB | measure sinad
| | SFDR | 1 MHz | | | | dB | measure sfdr
| | effective bits | 1 MHz | | | | bits | measure enob
)";

}  // namespace afesim::tlc5733a
