// Programs a TDA8752B for the picture of capture.toml over its 3-wire bus, and does nothing else.
module three_wire (
    input      clk,
    output reg sen = 0,
    output reg scl = 0,
    output reg sda = 0
);
  localparam WRITES = 10;
  wire [16*WRITES-1:0] writes = 160'h0135_021A_0435_051A_0735_081A_0906_0AC8_0C0A_0BC8;

  integer sent = 0, step = 0;
  wire [15:0] write = writes[16*(WRITES-sent)-1-:16];
  wire [17:0] frame = {write[15:8], 1'b0, write[7:0], 1'b0};
  always @(posedge clk)
    if (sent < WRITES) begin
      step <= step == 39 ? 0 : step + 1;
      if (step == 39) sent <= sent + 1;
      sen <= step < 38;
      scl <= step < 36 && step[0];
      if (step < 36 && !step[0]) sda <= frame[17-step/2];
    end
endmodule
