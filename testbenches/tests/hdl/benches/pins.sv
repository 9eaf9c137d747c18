// Chips of every part, without a scenario. It prints what it sees, as pins.vhd does.
`timescale 1ns / 1ns
module tb;
  reg clk = 0, oe_n = 0, init = 0;
  always #50 clk = !clk;
  real video = 1.0;
  wire [31:0] violations, plain_violations, quick_violations;

  // Two converters on one bus. The first has RB tied to 0 V, and the second its references open.
  wire [7:0] shared, second_b, quick_d;
  afesim_tlc5733a first (
      .clk(clk), .ain(video), .rt_a(2.0), .rb_a(0.0), .mode0(1'b1), .oe_a_n(oe_n), .ad(shared));
  afesim_tlc5733a second (.clk(clk), .ain(video), .bin(2.0), .oe_a_n(oe_n === 1'b0), .ad(shared), .bd(second_b));
  afesim_tlc5733a #(.SET("chip.timing=cycle  chip.seed=2")) quick (
      .clk(clk), .ain(video), .init(init), .ad(quick_d), .violations(quick_violations));
  always @(posedge clk) init <= !init;  // the chip must see it only at the next edge
  reg [7:0] taken, quick_taken;
  always @(posedge clk) {taken, quick_taken} <= {shared, quick_d};

  // Two chips on one I2C bus.
  reg scl = 1, pull = 0, clp = 0, late_reset, never_reset;
  wire sda = pull ? 1'b0 : 1'bz;
  pullup (sda);
  afesim_tda8752b adc (
      .scl(scl), .sda(sda), .clp(clp), .coast(late_reset), .ckext(never_reset), .violations(violations));
  afesim_tda8752 plain (.scl(scl), .sda(sda), .add1(1'b1), .inv(never_reset), .violations(plain_violations));
  task address(input [6:0] chip);
    #5000 pull = 1;
    for (int i = 8; i >= 0; i--) begin
      #5000 scl = 0;
      #1000 pull = i == 1 || (i > 1 && !chip[i-2]);
      #4000 scl = 1;
    end
    $display("seen: address %0d acknowledged %b", chip, !sda);
    #5000 scl = 0;
    #1000 pull = 1;
    #4000 scl = 1;
    #5000 pull = 0;
  endtask

  real ofd_v;
  afesim_tda8784 camera (.ofdout(ofd_v));

  initial begin
    #2000 late_reset = 0;
    $display("seen: first %0d", shared);
    oe_n = 1;
    second.write_register("STRAPS", 1);
    #1000 $display("seen: second %0d, its B %0d", shared, second_b);

    video = 1.5;
    repeat (7) @(posedge clk);
    #1 $display("seen: after 7 edges %0d %0d", taken, quick_taken);
    @(posedge clk);
    #1 $display("seen: after 8 edges %0d %0d", taken, quick_taken);

    $display("seen: OFDOUT %0d mV", int'(1000 * ofd_v));
    camera.write_register("OFD", 255);
    #100 $display("seen: OFDOUT %0d mV", int'(1000 * ofd_v));

    for (int chip = 'h4C; chip < 'h4F; chip++) address(7'(chip));

    #(400_000 - $time);
    repeat (3) begin
      clp = 1;
      #100 clp = 0;
      #900;
    end
    $display("seen: violations %0d %0d", violations, quick_violations);
`ifndef VERILATOR
    repeat (3) begin
      clp = 1'bx;
      #100 clp = 0;
      #900;
    end
    $display("four states: violations %0d %0d", violations, plain_violations);
    $display("four states: unused pins %b", quick.bd[3:0]);
    oe_n = 1'bz;
    #1000;
`endif
    $finish;
  end

`ifndef VERILATOR
  wire [9:0] d;
  afesim_tda8784 clocked (.clk(clk), .inp(3.0), .ind(3.0), .d(d));
  initial begin
    clocked.write_register("CONTROL", 'h18);
    #1000 clocked.write_register("CLAMP", 2);
    @(d) $display("four states: between words %b", d);
    @(d) $display("four states: then %b", d);
  end
`endif
endmodule
