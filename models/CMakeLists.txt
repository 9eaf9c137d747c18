afesim_library(models
  blocks/analog_input.cpp
  blocks/checker.cpp
  blocks/i2c_slave.cpp
  blocks/i2c_timing.cpp
  blocks/output_stage.cpp
  blocks/pins.cpp
  blocks/pulse_check.cpp
  blocks/quantity_text.cpp
  blocks/shift_slave.cpp
  blocks/waveform.cpp

  tda8752/adc.cpp
  tda8752/calculator.cpp
  tda8752/chip.cpp
  tda8752/clamp.cpp
  tda8752/clocks.cpp
  tda8752/control.cpp
  tda8752/pll.cpp
  tda8752/pll_loop.cpp
  tda8752/pll_monitor.cpp
  tda8752/registers.cpp
  tda8752/serial_interface.cpp
  tda8752/vga.cpp)
target_link_libraries(afesim_models PUBLIC afesim::tlm)
