// The board of tda8752.toml. Its pixels go to three checkers, one for each form of stream.
`timescale 1ns / 1ns
module tb;
  wire hsync, vsync, ckadco, ckrefo;
  wire [7:0] r, g, b;
  reg clp = 0;
  afesim_tda8752b #(.SCENARIO("board.toml")) adc (
      .source_hsync(hsync), .source_vsync(vsync), .ckref(hsync), .hsync(hsync), .clp(clp),
      .ckadco(ckadco), .ckrefo(ckrefo), .r(r), .g(g), .b(b));

  initial begin
    for (int channel = 0; channel < 3; channel++) begin
      adc.write_register(3 * channel + 1, 'h35);
      adc.write_register(3 * channel + 2, 'h1A);
    end
    adc.write_register("CONTROL", 'h06);
    adc.write_register("VCO", 'hC8);
    adc.write_register("PHASEA", 'h0A);
    adc.write_register("DIVIDER", 'hC8);
  end

  initial forever begin
    @(negedge hsync) #200 clp = 1;
    #1000 clp = 0;
  end

  reg [15:0] pixel = 0, line = 0;
  reg ckrefo_was = 1;
  wire line_starts = ckrefo_was && !ckrefo;
  always @(posedge ckadco) begin
    ckrefo_was <= ckrefo;
    pixel <= line_starts ? -16'd72 : pixel + 1;
    line <= vsync ? -16'd9 : line + 16'(line_starts);
  end
  wire de = pixel < 320 && line < 48;

  wire [2:0] done, passed;
  afesim_picture_checker with_de (
      .clock(ckadco), .data({r, g, b}), .de(de), .vsync(!vsync), .done(done[0]), .passed(passed[0]));
  afesim_picture_checker #(.FOLDER("axis")) with_axis (
      .clock(ckadco), .data({r, g, b}), .tvalid(de), .tready(pixel < 330),
      .tuser(pixel == 0 && line == 0), .tlast(pixel == 319), .done(done[1]), .passed(passed[1]));
  afesim_picture_checker #(.FOLDER("counters")) with_counters (
      .clock(ckadco), .data({r, g, b}), .valid(de), .line(line), .pixel(pixel),
      .done(done[2]), .passed(passed[2]));

  initial begin
    wait (&done);
    $display("all passed: %b", &passed);
    $finish;
  end
endmodule
