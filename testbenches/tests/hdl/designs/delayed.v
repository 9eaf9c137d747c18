// capture.v behind a delay of one frame. Its first DARK_FRAMES are black.
module delayed #(
    parameter DARK_FRAMES = 0
) (
    input             ckadco,
    input             ckrefo,
    input             vsync,
    input      [ 7:0] r,
    input      [ 7:0] g,
    input      [ 7:0] b,
    input      [ 3:0] fault,
    output reg [23:0] rgb,
    output reg        de,
    output reg        vs,
    output            is_dark
);
  localparam FRAME = 400 * 60;
  wire [25:0] now;
  capture inner (ckadco, ckrefo, vsync, r, g, b, fault, now[23:0], now[24], now[25]);

  reg [25:0] memory[0:FRAME-1];
  integer clocks = 0;
  assign is_dark = clocks < DARK_FRAMES * FRAME;
  always @(posedge ckadco) begin
    clocks <= clocks + 1;
    memory[clocks%FRAME] <= {now[25:24], is_dark ? 24'd0 : now[23:0]};
    {vs, de, rgb} <= memory[clocks%FRAME];
  end
endmodule
