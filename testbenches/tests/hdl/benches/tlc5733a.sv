// The board of tlc5733a.toml: two fields, marked by DE and VSYNC.
`timescale 1ps / 1ps
module tb;
  wire sync;
  wire [7:0] y, u, v;
  reg clk = 0;
  afesim_tlc5733a #(.SCENARIO("board.toml")) adc (
      .source_sync(sync), .extclp(sync), .clpen(1'b1), .mode0(1'b1), .clk(clk),
      .ad(y), .bd(u), .cd(v));

  // It samples 4 ns after each rising edge, nine tenths into a pixel.
  localparam real HZ = 4 * 315e6 / 88, START = (0.9 / HZ - 4e-9) * HZ;
  longint edges = 0;
  initial forever begin
    #(longint'((edges / 2.0 + START) / HZ * 1e12) - $time) clk = !clk;
    edges++;
  end

  // The frame starts after a front porch of 22 pixels, and a code comes 7 clocks after its sample.
  int count = -29;
  always @(posedge clk) count <= count + 1;
  wire [31:0] column = count % 910 - 136, line = count / 910 % 525 % 263 - 19;

  wire done, passed;
  afesim_picture_checker check (
      .clock(clk), .data({y, u, v}), .de(column < 752 && line < 240), .vsync(line == -10),
      .done(done), .passed(passed));

  initial begin
    wait (done);
    $display("all passed: %b", passed);
    $finish;
  end
endmodule
