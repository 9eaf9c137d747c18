#pragma once

namespace afesim::tda8784 {

/// The Characteristics, for read_characteristics().
inline constexpr const char* characteristics = R"(
| V_CCA | analog supply | | 4.75 | 5 | 5.25 | V | omit supply
| V_CCD | digital supply | | 4.75 | 5 | 5.25 | V | omit supply
| V_CCO | output supply | | 2.5 | 3 | 5.25 | V | omit | there are no supply pins; `chip.vcco` takes this range
| I_CCA | analog supply current | | | 78 | 85 | mA | omit power
| I_CCD | digital supply current | | | 18 | 20 | mA | omit power
| I_CCO | output supply current | ramp, 20 pF | | 1 | | mA | omit supply
| V_IL | CLK, low | | 0 | | 0.8 | V | omit levels
| V_IH | CLK, high | | 2.0 | | V_CCD | V | omit levels
| I_IL | CLK current, low | 0.8 V | -1 | | +1 | µA | omit loading
| I_IH | CLK current, high | 2.0 V | | | 20 | µA | omit loading
| Z_i | CLK impedance | 18 MHz | | 46 | | kΩ | omit loading
| C_i | CLK capacitance | 18 MHz | | 1 | | pF | omit loading
| V_IL | SHP and SHD, low | | 0 | | 0.8 | V | omit levels
| V_IH | SHP and SHD, high | | 2.0 | | V_CCD | V | omit levels
| I_IL | SHP and SHD current, low | 0.6 V | | -6 | | µA | omit loading
| I_IH | SHP and SHD current, high | 2.2 V | | 0 | | µA | omit loading
| V_IL | other inputs, low | | 0 | | 0.8 | V | omit levels
| V_IH | other inputs, high | | 2.0 | | V_CCD | V | omit levels
| I_i | other inputs' current | | -2 | | +2 | µA | omit loading
| V_i(CDS)(p-p) | input amplitude | | | 400 | 1200 | mV | check input_amplitude
| I_CPCDS | leakage of CPCDS, INP and IND | | -2 | | +2 | µA | measure leakage | At CPCDS, from the droop of AGCOUT.
| t_CDS(min) | SHP and SHD width | | 12 | | | ns | check shp_width
| t_hd1 | INP hold time | | | 1 | | ns | measure hold_inp 5%
| t_hd2 | IND hold time | | | 1 | | ns | measure hold_ind 5%
| t_set(CDS) | CDS settling time | code 0 | | 12 | | ns | measure settling_0 5% | 1.2 V to 1 part in 1024, at AMPOUT.
| t_set(CDS) | CDS settling time | code 1 | | 25 | | ns | measure settling_1 5%
| t_set(CDS) | CDS settling time | code 2 | | 45 | | ns | measure settling_2 5%
| t_set(CDS) | CDS settling time | code 3 | | 55 | | ns | measure settling_3 5%
| t_set(CDS) | CDS settling time | code 4 | | 105 | | ns | measure settling_4 5%
| t_set(CDS) | CDS settling time | code 7 | | 140 | | ns | measure settling_7 5%
| t_set(CDS) | CDS settling time | code 8 | | 270 | | ns | measure settling_8 5%
| t_set(CDS) | CDS settling time | code 11 | | 300 | | ns | measure settling_11 5%
| t_set(CDS) | CDS settling time | code 15 | | 365 | | ns | measure settling_15 5%
| G_AMPOUT | AMPOUT gain | | | 6 | | dB | measure ampout_gain 0.1
| Z_AMPOUT | AMPOUT impedance | | | 300 | | Ω | omit loading
| V_AMPOUT(p-p) | AMPOUT swing | | | 2.4 | | V | measure ampout_swing 1%
| V_AMPOUT(bl) | AMPOUT black level | | | 1.5 | | V | measure ampout_black 1%
| V_AGCOUT(p-p) | AGCOUT swing | | | 2000 | | mV | measure agcout_swing 1%
| V_AGCOUT | AGCOUT black level, less V_ref | V_ref on DACOUT | | 0 | | mV | measure agcout_black 2
| Z_AGCOUT | AGCOUT impedance | 10 kHz | | 5 | | Ω | omit loading
| I_AGCOUT | AGCOUT drive | | | | 1 | mA | omit loading
| G_AGC(min) | lowest gain | code 0 | | 4.5 | | dB | measure gain_low 0.1
| G_AGC(max) | highest gain | codes 319 and 511 | | 34.5 | | dB | measure gain_high 0.1
| f_cut(AGC) | AGC cut-off | code 0 | | 54 | | MHz | measure cutoff_0 5% | AGCOUT over AMPOUT.
| f_cut(AGC) | AGC cut-off | code 1 | | 40 | | MHz | measure cutoff_1 5%
| f_cut(AGC) | AGC cut-off | code 15 | | 4 | | MHz | measure cutoff_15 5%
| g_m(ADC) | ADC clamp transconductance | | | 7 | | mS | measure adc_clamp 5% | The capacitor over the time constant.
| g_m(CDS) | CDS clamp transconductance | | | 1.5 | | mS | measure cds_clamp 5%
| f_CLK(max) | clock frequency | | 18 | | | MHz | check clk_rate
| t_CPH | clock high time | | 15 | | | ns | check clk_high
| t_CPL | clock low time | | 15 | | | ns | check clk_low
| SR_CLK | clock slew rate | | 0.5 | | | V/ns | omit edges
| V_i(ADC)(p-p) | ADC range | | | 2 | | V | measure adc_range 1%
| V_RB | level of code 0 | | | 1.5 | | V | measure adc_bottom 1% | At AGCOUT, so with the offset error.
| V_RT | level of code 1023 | | | 3.5 | | V | measure adc_top 1%
| I_ADCIN | ADCIN current | | -2 | | +120 | µA | omit loading
| INL | integral non-linearity | ramp, 18 MHz | | ±0.6 | ±1.5 | LSB | measure inl 25%
| DNL | differential non-linearity | ramp, 18 MHz | | ±0.2 | ±0.75 | LSB | measure dnl 25%
| t_d(s) | sampling delay | | | | 5 | ns | measure sampling_delay
| t_d | SHD to CLK | | | 40 | | ns | check shd_to_clk
| N_tot(rms) | output noise | 4.5 dB | | 0.125 | | LSB | measure noise_low 25%
| N_tot(rms) | output noise | 34.5 dB | | 1.6 | | LSB | measure noise_high 25%
| V_offset(fl-d) | dark offset | | -200 | | +200 | mV | check dark_offset
| V_n(i)(eq)(rms) | input noise | 34.5 dB | | 125 | | µV | compare input_noise_high 25% | That would be 3.4 LSB at the output. The model follows the 1.6 LSB above.
| V_n(i)(eq)(rms) | input noise | 4.5 dB | | 150 | | µV | measure input_noise_low 25%
| V_OFDOUT(p-p) | OFDOUT swing | | | 1.4 | | V | measure ofdout_swing 1%
| V_OFDOUT(0) | OFDOUT | code 0 | | 2.3 | | V | measure ofdout_low 1%
| V_OFDOUT(255) | OFDOUT | code 255 | | 3.7 | | V | measure ofdout_high 1%
| Z_OFDOUT | OFDOUT impedance | | | 2000 | | Ω | omit loading
| I_OFDOUT | OFDOUT drive | | | | 50 | µA | omit loading
| V_DACOUT(p-p) | DACOUT swing | | | 1 | | V | measure dacout_swing 1%
| V_DACOUT | DACOUT | code 0 | | 1.5 | | V | measure dacout_low 1%
| V_DACOUT | DACOUT | code 1023 | | 2.5 | | V | measure dacout_high 1%
| Z_DACOUT | DACOUT impedance | | | | 250 | Ω | omit loading
| I_DACOUT | DACOUT drive | | | | 50 | µA | omit loading
| OFE_LOOP | offset error | code 0 | | ±5 | | LSB | measure offset_0 25% | Its size.
| OFE_LOOP | offset error | code 1023 | | ±5 | | LSB | measure offset_1023 25%
| V_OH | output, high | -1 mA | V_CCO - 0.5 | | V_CCO | V | omit levels
| V_OL | output, low | 1 mA | 0 | | 0.5 | V | omit levels
| I_OZ | output leakage | 3-state | -20 | | +20 | µA | omit loading
| t_o(h) | output hold | | 8 | | | ns | measure output_hold
| t_o(d) | output delay | 5 V, 20 pF | | 17 | 23 | ns | measure delay_5V_20pF 5%
| t_o(d) | output delay | 5 V, 10 pF | | 15 | 21 | ns | measure delay_5V_10pF 5%
| t_o(d) | output delay | 3 V, 20 pF | | 20 | 29 | ns | measure delay_3V_20pF 5%
| t_o(d) | output delay | 3 V, 10 pF | | 17 | 25 | ns | measure delay_3V_10pF 5%
| t_o(d) | output delay | 2.5 V, 20 pF | | 22 | 33 | ns | measure delay_2.5V_20pF 5%
| t_o(d) | output delay | 2.5 V, 10 pF | | 18 | 28 | ns | measure delay_2.5V_10pF 5%
| f_SCLK(max) | serial clock | | 5 | | | MHz | check sclk_rate
)";

}  // namespace afesim::tda8784
