// A design in another style than the examples': Verilog 2001, an inout SDA, an active-low reset, and a
// clock domain of its own behind a FIFO. It takes the picture of capture.toml from a TDA8752B.
`timescale 1ns / 100ps
module grabber (
    input             sys_clk_50,
    input             sys_rst_n,
    output            i2c_scl,
    inout             i2c_sda,
    input             adc_pclk,
    input             adc_line_ref,
    input             vga_vs,
    input      [ 7:0] adc_red,
    input      [ 7:0] adc_grn,
    input      [ 7:0] adc_blu,
    output reg        adc_clamp,
    output reg [23:0] out_rgb,
    output reg        out_valid,
    output reg [ 8:0] out_col,
    output reg [ 5:0] out_row
);
  grabber_setup setup (sys_clk_50, sys_rst_n, i2c_scl, i2c_sda);

  reg [9:0] x, y;
  reg ref_was, is_locked;
  reg [38:0] fifo[0:15];
  reg [3:0] head, head_gray, seen_1, seen_2, tail;
  wire [3:0] next_head = head + 1'b1;
  wire line_starts = ref_was && !adc_line_ref;

  always @(posedge adc_pclk or negedge sys_rst_n)
    if (!sys_rst_n) begin
      {x, y, ref_was, is_locked, head, head_gray, adc_clamp} <= 0;
    end else begin
      ref_was <= adc_line_ref;
      x <= line_starts ? -10'd72 : x + 1'b1;
      y <= vga_vs ? -10'd9 : y + {9'b0, line_starts};
      if (line_starts) is_locked <= x == 327;
      adc_clamp <= is_locked && x >= -10'd36 && x < -10'd16;
      if (x < 320 && y < 48) begin
        fifo[head] <= {y[5:0], x[8:0], adc_red, adc_grn, adc_blu};
        head <= next_head;
        head_gray <= next_head ^ next_head >> 1;
      end
    end

  wire has_pixel = seen_2 != (tail ^ tail >> 1);
  always @(posedge sys_clk_50 or negedge sys_rst_n)
    if (!sys_rst_n) begin
      {seen_2, seen_1, tail, out_valid} <= 0;
    end else begin
      {seen_2, seen_1} <= {seen_1, head_gray};
      out_valid <= has_pixel;
      {out_row, out_col, out_rgb} <= fifo[tail];
      if (has_pixel) tail <= tail + 1'b1;
    end
endmodule

// Sends one I2C frame at 100 kHz, and starts again if a byte is not acknowledged.
module grabber_setup (
    input      clock,
    input      reset_n,
    output reg scl,
    inout      sda
);
  localparam BYTES = 21;
  wire [8*BYTES-1:0] frame = 168'h98_0135_021A_0435_051A_0735_081A_0906_0AC8_0C0A_0BC8;

  reg [6:0] timer;
  reg [1:0] quarter;
  reg [3:0] place;  // 0 to 7 are a byte's bits, and 8 is its acknowledge
  reg [4:0] sent;
  reg starts, failed, pulls;
  wire stops = sent == BYTES || (failed && place == 0);
  assign sda = pulls ? 1'b0 : 1'bz;

  always @(posedge clock or negedge reset_n)
    if (!reset_n) begin
      {timer, quarter, place, sent, failed, pulls} <= 0;
      {scl, starts} <= 2'b11;
    end else if (timer != 124) begin
      timer <= timer + 1'b1;
    end else if (sent <= BYTES) begin
      timer <= 0;
      quarter <= quarter + 1'b1;
      if (starts) begin
        pulls <= quarter >= 1;
        if (quarter == 3) {scl, starts} <= 0;
      end else if (quarter == 0) begin
        pulls <= stops || (place != 8 && !frame[8*(BYTES-sent)-1-place]);
      end else if (quarter == 1) begin
        scl <= 1;
      end else if (quarter == 3 && stops) begin
        {pulls, failed, starts} <= 3'b001;
        sent <= failed ? 5'd0 : BYTES + 1'b1;
      end else if (quarter == 3) begin
        scl <= 0;
        place <= place == 8 ? 4'd0 : place + 1'b1;
        if (place == 8) {sent, failed} <= {sent + 1'b1, sda};
      end
    end
endmodule
