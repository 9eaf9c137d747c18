// The camera of tda8784.toml, with the built-in timing generator's pulses.
`timescale 1ns / 100ps
module tb;
  reg sg = 0, v = 0, h = 0, rg = 0, shp = 0, shd = 0, clk = 1, clpdm = 0, clpob = 0, active = 0;
  wire [9:0] d;
  afesim_tda8784 #(.SCENARIO("board.toml")) adc (
      .source_sg(sg), .source_v(v), .source_h(h), .source_rg(rg), .shp(shp), .shd(shd), .clk(clk),
      .clpdm(clpdm), .clpob(clpob), .clpadc(clpob), .d(d));

  initial begin
    adc.write_register("CONTROL", 'h18);
    adc.write_register("CUTOFF", 0);
    adc.write_register("GAIN", 100);
    adc.write_register("CLAMP", 0);
    adc.write_register("OFD", 0);
  end

  // A line has 16 blank, 16 dummy, 40 black and 32 active pixels. The first frame is cut short.
  int column = 0, line = 0;
  initial forever begin
    sg = (line == 0 || line % 16 == 3) && column >= 3 && column < 5;
    v = column >= 5 && column < 7;
    h = column >= 16;
    clpdm = column >= 18 && column < 30;
    clpob = column >= 34 && column < 70;
    rg = 1;
    #12.5 rg = 0;
    #3.5 shp = 1;
    #14 clk = 0;
    #16 shp = 0;
    #4 h = 0;
    #5 shd = 1;
    #25 clk = 1;
    active = column >= 72;
    #10 shd = 0;
    #10 column = (column + 1) % 104;
    if (column == 0) line++;
  end

  reg [2:0] active_seen = 0, sg_seen = 0;
  always @(negedge clk) {active_seen, sg_seen} <= {active_seen[1:0], active, sg_seen[1:0], sg};

  wire done, passed;
  afesim_picture_checker #(.DATA_WIDTH(10)) check (
      .clock(!clk), .data(d), .de(active_seen[2]), .vsync(sg_seen[2]), .done(done), .passed(passed));

  initial begin
    wait (done);
    $display("all passed: %b", passed);
    $finish;
  end
endmodule
