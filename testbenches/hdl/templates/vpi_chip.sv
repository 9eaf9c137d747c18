
// @SUMMARY@
module afesim_@PART@ #(
    parameter SET = "",
    parameter SCENARIO = ""
) (
@PORTS@
);
  timeunit 1ps; timeprecision 1ps;
@SIGNALS@
  initial $afesim_chip("@PART@", SCENARIO, SET);

  task send_write(input string name, input integer value);
    $afesim_write_register(name, value);
  endtask
@REGISTER_TASK@

  // cocotb cannot call a task, so afesim.py fills these in, and waits for the answer.
  reg [231:0] requested_register = 0;
  integer requested_value = 0, requests = 0, answers = 0;
  always @(requests) if (requests != answers) begin
    write_register(requested_register, requested_value);
    answers = requests;
  end
endmodule
