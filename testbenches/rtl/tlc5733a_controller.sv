// Follows NTSC composite sync, starts the TLC5733A's clamps and format sequence, and captures its
// pixels. CLK has 910 periods in a line, give or take a few.
module tlc5733a_controller #(
    parameter bit CLOCK_INVERTED = 1'b0  // for a board with an inverter in front of this logic
) (
    input  logic       clk,
    input  logic       reset,
    input  logic [1:0] mode,
    input  logic       sync_n,
    output logic       init,
    output logic       clpen,
    input  logic [7:0] ad,
    input  logic [7:0] bd,
    input  logic [7:0] cd,

    output logic       valid,
    output logic [8:0] line,
    output logic [9:0] pixel,
    output logic [7:0] y,
    output logic [7:0] u,
    output logic [7:0] v
);
  localparam logic [9:0] LAST_X = 909, FIRST_X = 136, WIDTH = 752, BROAD_X = 200, HALF = 455;
  localparam logic [9:0] FIRST_LINE = 19, SECOND_FIELD = 263, FIELD_LINES = 240;
  localparam logic [9:0] LATENCY = 7 + 3;  // the chip's pipeline, then the demultiplexer's

  wire clock = clk ^ CLOCK_INVERTED;
  tlc5733a_demux demux (.clk(clock), .mode, .ad, .bd, .cd, .y, .u, .v);

  // x is the pixel that this edge samples.
  logic [9:0] x, frame_line, since_sync;
  logic sync_was, was_broad, in_frame;
  wire sync_falls = sync_was && !sync_n;
  // Only a pulse with none half a line before it is sure to start a line.
  wire line_sync = sync_falls && since_sync > HALF + 10'd100;
  wire second_field = frame_line >= SECOND_FIELD;
  wire [9:0] field_line = frame_line - (second_field ? SECOND_FIELD : '0) - FIRST_LINE;

  always_ff @(posedge clock) begin
    sync_was <= sync_n;
    since_sync <= sync_falls ? '0 : since_sync + 10'(since_sync != '1);
    x <= line_sync ? 10'd1 : x == LAST_X ? '0 : x + 10'd1;
    if (x == LAST_X || (line_sync && x > HALF)) frame_line <= frame_line + 10'd1;
    if (x == BROAD_X || x == BROAD_X + HALF) was_broad <= !sync_n;

    // The chip's line counter must start on a line sync, and not on a broad pulse in mid-line.
    if (x == BROAD_X && since_sync == BROAD_X - 10'd1 && sync_n && !was_broad) clpen <= 1'b1;
    // The first field's broad pulses start with a line.
    if (x == BROAD_X && !sync_n && !was_broad && clpen) {frame_line, in_frame} <= {10'd0, 1'b1};
    if (reset) {x, since_sync, clpen, in_frame} <= '0;

    // A line is no multiple of four clocks, so each one restarts the format sequence.
    init <= x == FIRST_X - 10'd1;
    valid <= in_frame && x - LATENCY - FIRST_X < WIDTH && field_line < FIELD_LINES;
    line <= {field_line[7:0], second_field};
    pixel <= x - LATENCY - FIRST_X;
  end
endmodule
