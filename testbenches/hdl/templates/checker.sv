
// Judges a pixel stream against the picture that a chip's SCENARIO plays, and writes the output
// folder. Connect one of the three forms.
module afesim_picture_checker #(
    parameter SET = "",  // expect.*, trace.* and run.frames, over the chip's keys
    parameter SCENARIO = "",  // these two choose the chip, if several play a picture
    parameter CHIP = "",
    parameter FOLDER = "afesim-out",
    parameter DATA_WIDTH = 24,
    parameter COUNTER_WIDTH = 16
) (
    input wire clock,
    input wire [DATA_WIDTH-1:0] data,  // the first plane in the highest bits
    input wire de, hsync, vsync,
    input wire tvalid, tready, tuser, tlast,
    input wire valid,
    input wire [COUNTER_WIDTH-1:0] line, pixel,
    input wire hold,  // while high, it does not begin
    output wire done, passed
);
  timeunit 1ps; timeprecision 1ps;
  /*verilator no_inline_module*/
  // An unconnected input is Z, and counts as low.
  wire unknown = de === 1'bx || hsync === 1'bx || vsync === 1'bx || hold === 1'bx || tvalid === 1'bx ||
      valid === 1'bx || (tvalid === 1 && ^{tready, tuser, tlast} === 1'bx) || (valid === 1 && ^{line, pixel} === 1'bx);
  wire [8:0] controls = {unknown, valid, tlast, tuser, tready, tvalid, vsync, hsync, de};
  reg [1:0] verdict = 0;
  assign {passed, done} = verdict;

`ifdef __ICARUS__
  initial $afesim_checker(SCENARIO, SET, CHIP, FOLDER);
  always @(posedge clock) if ($time != 0) $afesim_take_pixel(verdict, controls, data, line, pixel);
  initial #1ps while (verdict == 0) begin
    $afesim_poll_checker(verdict, hold);
    #10us;
  end
`else
  import "DPI-C" function int afesim_add_checker(string path, string scenario, string keys, string chip, string folder);
  import "DPI-C" function int afesim_take_pixel(int id, longint time_ps, int controls, int data, int line, int pixel);
  import "DPI-C" function int afesim_poll_checker(int id, longint time_ps, int hold);
@DPI_COMMON@
  int id = afesim_add_checker($sformatf("%m"), string'(SCENARIO), string'(SET), string'(CHIP), string'(FOLDER));

`ifdef VERILATOR
  // Its $fatal and $stop abort, which runs no final block.
`systemc_imp_header
extern "C" void afesim_finish();
`verilog
  initial $c("Verilated::addExitCb([](void*) { afesim_finish(); }, nullptr);");
`endif

  task automatic take(int answer);
    if (answer < 0) fail();
    verdict = answer[1:0];
  endtask

  always @(posedge clock) begin
    if ($time != 0) take(afesim_take_pixel(id, now_ps(), {$isunknown(data), controls}, data, line, pixel));
  end
  initial #1ps while (verdict == 0) begin
    take(afesim_poll_checker(id, now_ps(), hold));
    repeat (10) #1us;  // a longer delay may overflow 32 bits of the precision
  end
`endif
endmodule
