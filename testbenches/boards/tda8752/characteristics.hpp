#pragma once

namespace afesim::tda8752 {

/// The Characteristics and Table 13 of both data sheets, for read_characteristics(). B is the
/// TDA8752B, and 8 and 6 are the plain part's grades.
inline constexpr const char* characteristics = R"(
   | V_CCA | analog supply | | 4.75 | 5.0 | 5.25 | V | omit supply
   | V_CCD | digital supply | | 4.75 | 5.0 | 5.25 | V | omit supply
   | V_DDD | logic supply | | 4.75 | 5.0 | 5.25 | V | omit supply
   | V_CCO | output supply | | 4.75 | 5.0 | 5.25 | V | omit supply
   | I_CCA | analog supply current | | | 120 | | mA | omit power
   | I_DDD | logic supply current | | | 1.0 | | mA | omit power
   | I_CCD | digital supply current | | | 40 | | mA | omit power
B  | I_CCO | output supply current | ramp, 110 MHz | | 26 | | mA | omit power
86 | I_CCO | output supply current | ramp, 100 MHz | | 6 | | mA | omit power
   | I_CCO(PLL) | PLL output supply current | | | 5 | | mA | omit power
   | I_CCA(PLL) | PLL analog supply current | | | 28 | | mA | omit power
   | ΔV_CC | supply difference | V_CCA to V_CCD | -0.25 | | +0.25 | V | omit supply
   | ΔV_CC | supply difference | V_CCO to V_CCD, V_DDD | -0.25 | | +0.25 | V | omit supply
   | ΔV_CC | supply difference | V_CCA, V_CCD to V_DDD | -0.25 | | +0.25 | V | omit supply
   | ΔV_CC | supply difference | V_CCA to V_CCO | -0.25 | | +0.25 | V | omit supply
B  | P_tot | power | ramp, 110 MHz | | 1.1 | | W | omit power
86 | P_tot | power | ramp, 100 MHz | | 1.0 | | W | omit power
   | P_pd | power in power-down | | | 87 | | mW | omit power
   | B | bandwidth | -3 dB | 250 | | | MHz | measure bandwidth
   | t_set | settling time | 1 to 99 %, 0.5 ns edge | | 4.5 | 6 | ns | compare settling 25% | The amplifier is one pole at 250 MHz with no slew limit, and settles sooner.
   | G_NCOARSE | coarse gain | code 32 | | -1.67 | | dB | measure gain_32 0.1 | Mean of the channels.
   | G_NCOARSE | coarse gain | code 99 | | 8 | | dB | measure gain_99 0.1 | Mean of the channels.
   | G_FINE | fine gain | code 0 | | 0 | | dB | measure fine_0 0.1 | Against Table 4's 0.825.
   | G_FINE | fine gain | code 31 | | -0.5 | | dB | compare fine_31 0.1 | The model follows Table 4, in which the gain rises by 0.54 dB.
   | ΔG_amp/T | gain drift | 0 to 70 °C, VREF 100 ppm/°C | | | 200 | ppm/°C | measure gain_drift | VREF drifts either way in turn.
   | I_GC | gain current | | | ±20 | | µA | omit | its effect is t_stab
   | t_stab | gain slew rate | HSYNC active, 22 nF | | 25 | | mdB/µs | measure gain_slew 5%
   | V_i(p-p) | full-scale input, lowest | highest gain codes | | | 0.4 | V | measure least_input | The data sheet's minimum must be within reach. Mean of the channels.
   | V_i(p-p) | full-scale input, highest | lowest gain codes | 1.2 | | | V | measure most_input | So must its maximum. Mean of the channels.
   | t_r(Vi) | input rise time | square wave | | | 2.5 | ns | omit | any edge is accepted, and a slow one shows in the codes
   | t_f(Vi) | input fall time | square wave | | | 2.5 | ns | omit | any edge is accepted, and a slow one shows in the codes
   | G_E(rms) | gain matching | highest gain | | 1 | | % | measure mismatch_99 25%
   | G_E(rms) | gain matching | lowest gain | | 2 | | % | measure mismatch_32 25%
   | P_CLP | clamp precision | 10 mV RMS on black | -1 | | +1 | LSB | measure clamp_error | Mean of 256 lines, at the AGC pins. In the codes, the INL at that level adds to it.
   | t_COR1 | clamp correction to 10 mV | ±100 mV, 4.7 nF | | | 300 | ns | measure clamp_time
   | t_COR2 | clamp correction to 1 LSB | ±100 mV, 500 ns pulses | | | 10 | lines | measure clamp_lines
   | t_W(CLP) | clamp pulse width | | 500 | | 2000 | ns | check clp_width
   | CLP_E | clamp matching | | -1 | | +1 | LSB | measure clamp_matching
   | | clamp droop | 15 kHz line, highest gain | | | 1 | LSB | measure clamp_droop | From the data sheet's text.
   | A_off | clamp level | code 0 | | -63.5 | | LSB | measure clamp_0 0.5
   | A_off | clamp level | code 255 | | 64 | | LSB | measure clamp_255 0.5
B  | A_off | clamp level | code 367 | | 120 | | LSB | measure clamp_367 0.5
B  | A_off | clamp level | code 398 | | 136 | | LSB | compare clamp_398 0.5 | 31 half steps from 120 end at 135.5.
B  | j_PLL(p-p) | jitter, 6 σ | 110 MHz | | 0.67 | | ns | measure jitter_pp_110MHz 25% | At 1650 clocks a line.
86 | j_PLL(rms) | jitter | 60 MHz | | 450 | | ps | measure jitter_60MHz 25% | At 1248 clocks a line.
8  | j_PLL(rms) | jitter | 100 MHz | | 360 | | ps | measure jitter_sun 25%
   | DR | divider ratio | | 100 | | 4095 | | check divider_range
   | f_ref | reference frequency | | 15 | | 280 | kHz | check reference_range
B  | f_PLL | PLL frequency | | 12 | | 110 | MHz | check vco_range
86 | f_PLL | PLL frequency | | 12 | | 100 | MHz | check vco_range
   | t_COAST(max) | coast time | | | | 40 | lines | check coast_length
   | t_recap | recapture time | each Table 13 mode | | 3 | | lines | compare recapture 25% | After 40 lines of COAST, CKREF returns a clock late; until within ¼ clock. The data sheet names no disturbance.
   | t_cap | capture time | each Table 13 mode | | | 5 | ms | measure capture | From power-down, until within ¼ clock for good.
   | Φ_step | phase step | all 31 | | 11.25 | | deg | measure phase_step 5%
B  | f_s | sampling rate | | 110 | | | MHz | check ckext_rate
8  | f_s | sampling rate | TDA8752/8 | 100 | | | MHz | check ckext_rate
86 | f_s | sampling rate | TDA8752/6 | 60 | | | MHz | check ckext_rate
   | INL | integral non-linearity | ramp, fastest clock | | ±0.5 | ±1.5 | LSB | measure inl 25%
   | DNL | differential non-linearity | ramp, fastest clock | | ±0.5 | ±1.0 | LSB | measure dnl 25%
   | ENOB | effective bits | 10 kHz, highest gain | | 7.4 | | bits | measure enob 0.3 | 7.4 bits are 46.3 dB, more than the data sheet's own S/N.
   | S/N | signal to noise | highest gain | | 45 | | dB | measure snr_99 1 | A 4.4 MHz sine, as for the next rows.
   | S/N | signal to noise | lowest gain | | 44 | | dB | measure snr_32 1
   | | SINAD | both gains | | | | dB | measure sinad | Not in the data sheet.
   | SFDR | spurious-free range | highest gain | | 60 | | dB | measure sfdr_99 3
   | SFDR | spurious-free range | lowest gain | | 60 | | dB | measure sfdr_32 3
   | η_ext | clock duty cycle | each Table 13 mode | 45 | 50 | 55 | % | measure duty 5%
B  | f_CLK(max) | output clock frequency | | 110 | | | MHz | measure fastest_clock
8  | f_CLK(max) | output clock frequency | | 100 | | | MHz | measure fastest_clock
B  | f_CLK(max) | CKEXT frequency | | 110 | | | MHz | check ckext_rate
8  | f_CLK(max) | CKEXT frequency | | 100 | | | MHz | check ckext_rate
   | t_CPH | CKEXT high time | | 3.6 | | | ns | check ckext_high
   | t_CPL | CKEXT low time | | 4.5 | | | ns | check ckext_low
B  | t_d(CLKO) | CKEXT to CKADCO | INV low | 9.5 | 10.1 | 10.7 | ns | measure ckext_delay 5%
B  | t_d(CLKO) | CKEXT to CKADCO | INV high, less half a period | | 10.1 | | ns | measure inverted_delay 5%
86 | t_d(CLKO) | CKEXT to CKADCO | INV low | 13.6 | 14.7 | 15.2 | ns | measure ckext_delay 5%
86 | t_d(CLKO) | CKEXT to CKADCO | INV high, less half a period | | 14.7 | | ns | measure inverted_delay 5% | The figure is assumed: that cell is illegible in our copy.
   | Δt_d(CLKO) | the same, between parts | 8 successive seeds | | 0.1 | 0.3 | ns | measure delay_spread 25%
   | t_d(s) | sampling delay | | | | | ns | omit | the data sheet gives no figure, and the model has none
B  | t_d(o) | output delay | from the next edge at 110 MHz | | -2 | -1.5 | ns | measure output_delay 5%
B  | t_h(o) | output hold | | 1.5 | 2.3 | | ns | measure output_hold 5%
86 | t_d(o) | output delay | from the next edge at 100 MHz | | -3.3 | -2.6 | ns | measure output_delay 5%
86 | t_h(o) | output hold | | 4.6 | 5.5 | | ns | measure output_hold 5%
   | t_dZH | output enable, high | | | 12 | | ns | measure enable_high 5%
   | t_dZL | output enable, low | | | 10 | | ns | measure enable_low 5%
   | t_dHZ | output disable, high | | | 50 | | ns | measure disable_high 5%
   | t_dLZ | output disable, low | | | 65 | | ns | measure disable_low 5%
B  | V_OL | clock output, low | 1 mA | | 0.3 | 0.4 | V | omit levels
86 | V_OL | clock output, low | 1 mA | | 0.3 | 0.8 | V | omit levels
   | V_OH | clock output, high | -1 mA | 2.4 | 3.5 | | V | omit levels
   | I_OL | clock output current, low | 0.4 V | | 2 | | mA | omit loading
   | I_OH | clock output current, high | 2.7 V | | -0.4 | | mA | omit loading
B  | V_OL | data output, low | 1 mA | | 0 | 0.4 | V | omit levels
86 | V_OL | data output, low | 1 mA | | 0 | 0.8 | V | omit levels
   | V_OH | data output, high | -1 mA | 2.4 | V_CCD | | V | omit levels
   | I_OL | data output current, low | 0.4 V | | 2 | | mA | omit loading
B  | I_OH | data output current, high | 2.7 V | | -0.4 | | mA | omit loading
86 | I_OH | data output current, high | 2.7 V | | -0.5 | | mA | omit loading
   | V_IL | input, low | | | | 0.8 | V | omit levels
   | V_IH | input, high | | 2.0 | | | V | omit levels
   | I_IL | input current, low | 0.4 V | 400 | | | µA | omit loading
   | I_IH | input current, high | 2.7 V | | | 100 | µA | omit loading
   | Z_i | input impedance | | | 4 | | kΩ | omit loading
   | C_i | input capacitance | | | 4.5 | | pF | omit loading
   | t_rst | 3-wire reset time | | | 600 | | ns | check three_wire_reset
   | t_su | 3-wire set-up | | | 100 | | ns | check three_wire_setup
   | t_h | 3-wire hold | | | 100 | | ns | check three_wire_hold
   | f_SCL | I²C clock | | 0 | | 100 | kHz | check i2c_scl_rate
   | t_BUF | I²C bus free | | 4.7 | | | µs | check i2c_bus_free
   | t_HD;STA | I²C start hold | | 4.0 | | | µs | check i2c_start_hold
   | t_SU;STA | I²C start set-up | repeated start | 4.7 | | | µs | check i2c_start_setup
   | t_CKL | I²C clock low | | 4.7 | | | µs | check i2c_scl_low
   | t_CKH | I²C clock high | | 4.0 | | | µs | check i2c_scl_high
   | t_SU;DAT | I²C data set-up | | 250 | | | ns | check i2c_data_setup
   | t_HD;DAT | I²C data hold | | 0 | | | ns | omit | data that moves before SCL falls is a START or a STOP
   | t_r | I²C rise time | | | | 1.0 | µs | omit edges
   | t_f | I²C fall time | | | | 300 | ns | omit edges
   | t_SU;STOP | I²C stop set-up | | 4.0 | | | µs | check i2c_stop_setup
   | C_L(bus) | I²C bus load | | | | 400 | pF | omit loading
B  | Table 13 | jitter, RMS | CGA, 14.3 MHz | | 593 | | ps | measure jitter_cga 25%
B  | Table 13 | jitter, RMS | VGA, 25.18 MHz | | 255 | | ps | measure jitter_vga 25%
B  | Table 13 | jitter, RMS | VGA, 38.4 MHz | | 173 | | ps | measure jitter_fast_vga 25%
B  | Table 13 | jitter, RMS | SVGA, 50 MHz | | 200 | | ps | measure jitter_svga 25%
B  | Table 13 | jitter, RMS | XGA, 78.75 MHz | | 122 | | ps | measure jitter_xga 25%
B  | Table 13 | jitter, RMS | SUN, 100 MHz | | 115 | | ps | measure jitter_sun 25%
B  | Table 13 | jitter, RMS | SXGA, 108 MHz | | 112 | | ps | measure jitter_sxga 25%
B  | Table 13 | jitter, 6 σ | CGA | | 3.56 | | ns | measure jitter_pp_cga 25%
B  | Table 13 | jitter, 6 σ | VGA, 25.18 MHz | | 1.53 | | ns | measure jitter_pp_vga 25%
B  | Table 13 | jitter, 6 σ | VGA, 38.4 MHz | | 1.04 | | ns | measure jitter_pp_fast_vga 25%
B  | Table 13 | jitter, 6 σ | SVGA | | 1.2 | | ns | measure jitter_pp_svga 25%
B  | Table 13 | jitter, 6 σ | XGA | | 0.73 | | ns | measure jitter_pp_xga 25%
B  | Table 13 | jitter, 6 σ | SUN | | 0.69 | | ns | measure jitter_pp_sun 25%
B  | Table 13 | jitter, 6 σ | SXGA | | 0.67 | | ns | measure jitter_pp_sxga 25%
86 | Table 13 | jitter, RMS | CGA, 14.3 MHz | | | | ps | measure jitter_cga | The data sheet gives no figure.
86 | Table 13 | jitter, RMS | VGA, 25.2 MHz | | 610 | | ps | measure jitter_vga 25%
86 | Table 13 | jitter, RMS | SVGA, 50 MHz | | 480 | | ps | measure jitter_svga 25%
8  | Table 13 | jitter, RMS | XGA, 78.8 MHz | | 380 | | ps | measure jitter_xga 25%
8  | Table 13 | jitter, RMS | SUN, 100 MHz | | 360 | | ps | measure jitter_sun 25%
86 | Table 13 | jitter, 6 σ | VGA | | 3.6 | | ns | measure jitter_pp_vga 25%
86 | Table 13 | jitter, 6 σ | SVGA | | 2.9 | | ns | measure jitter_pp_svga 25%
8  | Table 13 | jitter, 6 σ | XGA | | 2.3 | | ns | measure jitter_pp_xga 25%
8  | Table 13 | jitter, 6 σ | SUN | | 2.2 | | ns | measure jitter_pp_sun 25%
86 | Table 13 | phase drift, 0 to 70 °C | CGA, VGA, SVGA, XGA, SUN | | 1.2, 0.7, 0.55, 0.3, 0.3 | | ns | omit | temperature moves only the gain
)";

}  // namespace afesim::tda8752
