
// @SUMMARY@
module afesim_@PART@ #(
    parameter string SET = "",
    parameter string SCENARIO = ""
) (
@PORTS@
);
  timeunit 1ps; timeprecision 1ps;
  /*verilator no_inline_module*/
  import "DPI-C" function int afesim_add_chip(string path, string part, string scenario, string keys, int precision);
  import "DPI-C" function void afesim_set_level(int chip, int pin, int level);
  import "DPI-C" function void afesim_set_voltage(int chip, int pin, real volts);
  import "DPI-C" function void afesim_write_register(int chip, string name, int value);
  import "DPI-C" function longint afesim_advance(int chip, longint time_ps);
  import "DPI-C" function int afesim_next_change(int chip);
  import "DPI-C" function int afesim_bits(int chip, int pin);
  import "DPI-C" function int afesim_unknown_bits(int chip, int pin);
  import "DPI-C" function int afesim_floating_bits(int chip, int pin);
  import "DPI-C" function real afesim_voltage(int chip, int pin);
@DPI_COMMON@
  localparam longint NEVER = 64'h7fff_ffff_ffff_ffff;

  function automatic int add_chip(string path);
`ifdef VERILATOR
    // It has no Z, and no default for a port. So each input starts with a value that no driver
    // gives, and keeps it if it is unconnected.
@MARK_INPUTS@
    return afesim_add_chip(path, "@PART@", SCENARIO, SET, $c32("Verilated::threadContextp()->timeprecision()"));
`else
    return afesim_add_chip(path, "@PART@", SCENARIO, SET, -12);
`endif
  endfunction
  int id = add_chip($sformatf("%m"));

  function automatic logic [31:0] levels_of(int pin);
`ifdef VERILATOR
    return afesim_bits(id, pin);
`else
    return afesim_bits(id, pin) ^ (afesim_unknown_bits(id, pin) & 'x);
`endif
  endfunction

`ifdef VERILATOR
  // Being pure, the call is dropped for an output that nothing reads, and the chip spares that work.
  import "DPI-C" pure function int afesim_use_output(int chip, int pin);
`endif
  int data_changes = 0;
@SIGNALS@

  function automatic void copy_inputs();
@COPY_INPUTS@
  endfunction

  function automatic void copy_outputs();
    for (int pin = afesim_next_change(id); pin >= 0; pin = afesim_next_change(id)) begin
      case (pin)
@COPY_OUTPUTS@
        default: ;
      endcase
    end
  endfunction

  int writes = 0;
  task automatic send_write(string name, int value);
    afesim_write_register(id, name, value);
    writes++;
  endtask
@REGISTER_TASK@
  // Data follow their clock, as a non-blocking assignment does.
  always @(data_changes) begin
@LATE_OUTPUTS@
  end

  longint now, due = NEVER;
  task automatic advance(longint time_ps);
    now = time_ps;
    due = afesim_advance(id, time_ps);
    if (due < 0) fail();
    copy_outputs();
  endtask

  // A delay cannot be cancelled. The main timer serves a running clock, and a slower second one
  // serves whatever comes up before the main one ends.
  longint main_due = NEVER, early_due = 0, early_wake = 0, main_delay;
  int main_starts = 0;
  real early_delay;
  always @(early_due) if (early_due != 0) early_wake <= #(early_delay) early_due;
  initial forever begin
    while (due != NEVER) begin
      main_delay = due - now > 1_000_000 ? 1_000_000 : due - now;
      main_due = now + main_delay;
      if (PS == 1.0) #(main_delay);
      else #(main_delay * PS);
      advance(main_due);
    end
    main_due = NEVER;
    @(main_starts);
  end

  // The chips start in the fourth delta cycle, once the first levels have reached their inputs.
  bit [2:0] round = 0;
`ifdef VERILATOR
  always @(round, id) if (round < 4) round <= round + 1;  // it runs each such block at time 0
`else
  initial repeat (4) begin
    round <= round + 1;
    @(round);
  end
`endif
  initial copy_outputs();

  // One vector is quicker to watch than many bits.
  wire [63:0] levels = {@LOGIC_INPUTS@};
  always @(round, writes, early_wake, levels, @ANALOG_INPUTS@) begin
    if (round >= 3) copy_inputs();
    if (round == 4) begin
      advance(now_ps());
      if (main_due == NEVER) begin
        main_starts++;
      end else if (due < main_due) begin
        early_delay = (due - now) * PS;
        early_due = due;
      end
    end
  end
endmodule
