// Programs a TDA8784, clocks it and a 128x64 CCD, and captures the pixels.
module tda8784_controller #(
    parameter logic [7:0] SHP_SLOTS = 8'b0110_0000,  // the eighths of a pixel, the first at the left
    parameter logic [7:0] SHD_SLOTS = 8'b0000_0110
) (
    input  logic clk,  // 8 times the pixel rate
    input  logic reset,
    output logic sen,
    output logic sclk,
    output logic sdata,

    output logic sg,
    output logic v,
    output logic h,
    output logic rg,

    output logic       shp,
    output logic       shd,
    output logic       clpdm,
    output logic       clpob,
    output logic       adc_clk,
    input  logic [9:0] d,

    output logic       valid,
    output logic [5:0] line,
    output logic [6:0] pixel,
    output logic [9:0] code
);
  localparam logic [7:0] DUMMY_X = 16, BLACK_X = 32, FIRST_X = 72, LAST_X = 199;
  // A pixel is sampled in the next pixel's time, and taken three sampling edges after that.
  localparam logic [7:0] LATENCY = 4;
  localparam logic [2:0] SAMPLING_SLOT = 3;

  // CONTROL with all pulses active high, then CUTOFF, GAIN and CLAMP.
  tda8784_serial_writer #(
      .WORDS(4),
      .ROM  ({3'd3, 10'h018, 3'd1, 10'd0, 3'd2, 10'd0, 3'd4, 10'd0})
  ) writer (
      .clk, .reset, .sen, .sclk, .sdata
  );

  logic [2:0] slot;
  logic [7:0] x, taken_x;
  logic [5:0] y, taken_y;
  logic [1:0] frames;  // the clamps have the first two to settle

  always_ff @(posedge clk) begin
    slot <= slot + 3'd1;
    if (&slot) begin
      x <= x == LAST_X ? '0 : x + 8'd1;
      if (x == LAST_X) y <= y + 6'd1;
      taken_x <= x == LATENCY - 8'd1 ? '0 : taken_x + 8'd1;
      if (x == LATENCY - 8'd1) taken_y <= y;
      if (x == LATENCY - 8'd1 && y == 0 && !(&frames)) frames <= frames + 2'd1;
    end
    if (reset) {slot, x, y, frames} <= '0;

    sg <= x == 2 && y == 0;
    v <= x == 6;
    rg <= slot == 0;
    h <= x >= DUMMY_X && slot < 4;
    shp <= SHP_SLOTS[~slot];
    shd <= SHD_SLOTS[~slot];
    adc_clk <= slot - SAMPLING_SLOT >= 3'd4;
    clpdm <= x >= DUMMY_X + 8'd2 && x < BLACK_X - 8'd2;
    clpob <= x >= BLACK_X + 8'd2 && x < FIRST_X - 8'd2;

    valid <= slot == SAMPLING_SLOT && &frames && taken_x >= FIRST_X;
    line <= taken_y;
    pixel <= 7'(taken_x - FIRST_X);
    code <= d;
  end
endmodule
