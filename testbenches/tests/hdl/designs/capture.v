// Captures the picture of capture.toml. `fault` plants a bug, with no need to compile again.
module capture #(
    parameter TEXT = "none"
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
    output reg        vs
);
  reg [9:0] x = 0, y = 0;
  reg ckrefo_was = 1;
  wire line_starts = ckrefo_was && !ckrefo;
  integer clocks = 0, spin = 0;

  initial $display("TEXT is <%0s>", TEXT);

  always @(posedge ckadco) begin
    ckrefo_was <= ckrefo;
    x <= line_starts ? -10'd72 : x + 1'b1;
    y <= vsync ? -10'd9 : y + {9'b0, line_starts};
    rgb <= {r, g, b[7:1], b[0] && fault != 1};
    de <= x < (fault == 2 ? 321 : 320) && y < (fault == 3 ? 49 : 48) && fault != 4 ||
        x < 320 && y == 56 && fault == 10;
    vs <= vsync;

    clocks <= clocks + 1;
    if (clocks == 1000) begin
      $write("%%Error rate: 0. ERROR: frame.count:12: ");  // is none, and leaves the line open
      if (fault == 5) $error("planted");
      if (fault == 6) $fatal(1, "planted");
      assert (fault != 7);
      if (fault == 8) $finish;
      while (fault == 9) spin = spin + $random;
    end
  end
endmodule
