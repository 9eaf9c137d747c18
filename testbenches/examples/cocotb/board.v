// A TDA8752B that plays 800x600@60, and the logic that captures it. test_board.py is its processor.
`timescale 1ns / 1ps
module board;
  wire hsync, vsync, ckadco, ckrefo, clp, done, passed;
  wire [7:0] r, g, b;
  wire [31:0] violations;

  // The I2C master pulls a line low by writing 0.
  reg scl_o = 1, sda_o = 1;
  tri1 scl = scl_o ? 1'bz : 1'b0, sda = sda_o ? 1'bz : 1'b0;

  afesim_tda8752b #(.SCENARIO("demo"), .SET("source.mode=800x600@60")) adc (
      .source_hsync(hsync), .source_vsync(vsync), .ckref(hsync), .hsync(hsync), .clp(clp),
      .scl(scl), .sda(sda), .ckadco(ckadco), .ckrefo(ckrefo), .r(r), .g(g), .b(b),
      .violations(violations));

  wire late_hsync;
  assign #1000 late_hsync = hsync;
  assign clp = !hsync && late_hsync === 1;  // 1 us, on the back porch

  reg [10:0] x = 0, y = 0;
  reg ckrefo_was = 1;
  always @(posedge ckadco) begin
    ckrefo_was <= ckrefo;
    x <= ckrefo_was && !ckrefo ? 0 : x + 1;
    y <= vsync ? 0 : y + 11'(ckrefo_was && !ckrefo);
  end

  afesim_picture_checker check (
      .clock(ckadco), .data({r, g, b}), .vsync(vsync),
      .de(x >= 216 && x < 1016 && y >= 24 && y < 624), .done(done), .passed(passed));
endmodule
