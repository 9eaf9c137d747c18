// Captures a sensor of 64 columns from a TDA8784. The board makes all the pulses.
module ccd_capture #(
    parameter FIRST_X = 68
) (
    input            clk,
    input            source_sg,
    input            source_v,
    input      [9:0] d,
    output reg [9:0] code,
    output reg       de,
    output reg       vs = 0
);
  integer x = 0;
  reg has_sg = 0;
  always @(posedge clk) begin
    x <= source_v ? 0 : x + 1;
    de <= x >= FIRST_X && x < FIRST_X + 64;
    code <= d;
    // The last line's words are still coming at SG, so the frame ends a little later.
    if (source_sg) has_sg <= 1;
    if (x == 0 && !source_v) {vs, has_sg} <= {has_sg, 1'b0};
    if (x == 4) vs <= 0;
  end
endmodule
