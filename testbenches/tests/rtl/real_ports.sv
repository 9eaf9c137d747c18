// A behavioural block with real ports, for the test of the adapters.
module real_ports (
    input  real measured,
    output real vref,
    output logic is_high
);
  assign vref = 2.125;
  assign is_high = measured > 0.45;
endmodule
