// Brings up a cold TDA8752B for 800x600@60, makes its CLP and COAST, and captures its pixels.
module tda8752_controller #(
    // Subaddress and value: the gain for 0.7 V, then CONTROL, VCO, PHASEA, and DIVIDER last.
    parameter logic [159:0] INIT = 160'h0135_021A_0435_051A_0735_081A_0906_0AAA_0C08_0B10,
    parameter int CLAMP_CLOCKS = 40
) (
    input  logic       clk,  // 400 kHz
    input  logic       reset,
    output logic       scl,
    input  logic       sda,
    output logic       sda_pull,
    output logic       nack,

    input  logic       vsync,
    input  logic       ckadco,
    input  logic       ckrefo,
    input  logic [7:0] r,
    input  logic [7:0] g,
    input  logic [7:0] b,
    output logic       clp,
    output logic       coast,

    output logic       valid,
    output logic [9:0] line,
    output logic [9:0] pixel,
    output logic [7:0] red,
    output logic [7:0] green,
    output logic [7:0] blue
);
  localparam logic [10:0] LAST_X = 1055, CLAMP_X = 150, FIRST_X = 216, WIDTH = 800;
  localparam logic [9:0] COAST_Y = 626, FIRST_Y = 26, HEIGHT = 600;
  localparam logic [11:0] SETTLE_CLOCKS = 2800;  // 7 ms, for the PLL and the gain loops

  logic programmed;
  i2c_rom_writer #(
      .BYTES(21),
      .ROM  ({8'h98, INIT})
  ) writer (
      .clk, .reset, .scl, .sda, .sda_pull, .nack,
      .done(programmed)
  );

  logic [11:0] waited;
  logic settled;
  always_ff @(posedge clk) begin
    waited  <= reset || !programmed ? '0 : waited + 12'(!settled);
    settled <= !reset && waited >= SETTLE_CLOCKS;
  end

  // x is the pixel whose code is on the pins: with phase A at 8 or more, the first edge to see
  // CKREFO low samples pixel 0, and the next one takes it. y is 0 in the line after VSYNC's first.
  logic [10:0] x;
  logic [9:0] y;
  logic [1:0] settled_seen;
  logic [2:0] vsync_seen;
  logic ckrefo_was, running;
  wire frame_starts = vsync_seen[2:1] == 2'b01;
  wire line_starts = (ckrefo_was && !ckrefo && !coast) || x == LAST_X;

  always_ff @(posedge ckadco) begin
    settled_seen <= {settled_seen[0], settled};
    vsync_seen <= {vsync_seen[1:0], vsync};
    ckrefo_was <= ckrefo;
    running <= settled_seen[1] && (running || frame_starts);

    x <= line_starts ? '0 : x + 11'd1;
    if (frame_starts) y <= '1;
    else if (line_starts && x > LAST_X / 2) y <= y + 10'd1;

    // Composite sync is serrated during VSYNC, so COAST opens a line before it.
    coast <= vsync_seen[1] || (running && y >= COAST_Y);
    // Until the PLL has locked, a count of clocks is not a known time.
    clp <= settled_seen[1] && x - CLAMP_X < 11'(CLAMP_CLOCKS);

    valid <= running && x - FIRST_X < WIDTH && y - FIRST_Y < HEIGHT;
    line <= y - FIRST_Y;
    pixel <= 10'(x - FIRST_X);
    {red, green, blue} <= {r, g, b};
  end
endmodule
