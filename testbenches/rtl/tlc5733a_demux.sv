// Turns the TLC5733A's buses into Y, U and V for every pixel, three clocks after it takes that Y.
// U and V are repeated until the format has new ones.
module tlc5733a_demux (
    input  logic       clk,
    input  logic [1:0] mode,  // MODE1 and MODE0
    input  logic [7:0] ad,
    input  logic [7:0] bd,
    input  logic [7:0] cd,
    output logic [7:0] y,
    output logic [7:0] u,
    output logic [7:0] v
);
  localparam logic [1:0] FORMAT_411 = 2'b00, FORMAT_422 = 2'b10;

  logic [3:1][7:0] a, b, c;  // the words of 1, 2 and 3 clocks ago
  wire group_starts = c[3][7];  // CD8

  always_ff @(posedge clk) begin
    a <= {a[2:1], ad};
    b <= {b[2:1], bd};
    c <= {c[2:1], cd};
    y <= a[3];
    if (mode == FORMAT_411) begin
      if (group_starts) u <= {b[3][7:6], b[2][7:6], b[1][7:6], bd[7:6]};
      if (group_starts) v <= {b[3][5:4], b[2][5:4], b[1][5:4], bd[5:4]};
    end else if (mode == FORMAT_422) begin
      if (group_starts) {u, v} <= {b[3], b[2]};
    end else begin
      {u, v} <= {b[3], c[3]};
    end
  end
endmodule
