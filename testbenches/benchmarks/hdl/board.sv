// The board of cosimulation.cpp, with HDL on top. It runs for +ms=N. With STUB defined, a stub that
// only moves the same pins takes the model's place. With CHECKER, the picture is checked too.
`timescale 1ns / 1ps
module tb;
  reg clk = 0, reset = 1;
  always #1250 clk = !clk;

  wire scl, sda_pull, nack, hsync, vsync, ckadco, ckrefo, clp, coast, valid;
  wire sda = sda_pull ? 1'b0 : 1'bz;
  pullup (sda);
  wire [7:0] r, g, b, red, green, blue;
  wire [9:0] line, pixel;
  tda8752_controller rtl (.*);

`ifdef STUB
  reg clock = 0, line_pulse = 1;
  reg [7:0] code = 0;
  always #12.5 clock = !clock;
  always @(posedge clock) code <= code + 1;
  initial forever begin
    #26_200 line_pulse = 0;
    #200 line_pulse = 1;
  end
  assign ckadco = clock, ckrefo = line_pulse, vsync = 0, r = code, g = code, b = code;
`else
  afesim_tda8752b #(
      .SCENARIO("demo"),
      .SET("source.mode=800x600@60 source.pattern=noise chip.timing=cycle chip.corner=typical")
  ) adc (
      .source_hsync(hsync), .source_vsync(vsync), .ckref(hsync), .hsync, .clp, .coast, .scl, .sda,
      .ckadco, .ckrefo, .r, .g, .b);
`endif
`ifdef CHECKER
  afesim_picture_checker #(.SET("run.frames=100 trace.enabled=false"), .COUNTER_WIDTH(10)) check (
      .clock(ckadco), .data({red, green, blue}), .valid, .line, .pixel);
`endif

  int ms = 0, clamps = 0;
  always @(posedge clp) clamps++;
  initial begin
    if (!$value$plusargs("ms=%d", ms)) $fatal(1, "give +ms=N");
    #10_000 reset = 0;
    repeat (ms) #1_000_000;
    if (clamps == 0) $fatal(1, "the RTL did not start");
    $finish;
  end
endmodule
