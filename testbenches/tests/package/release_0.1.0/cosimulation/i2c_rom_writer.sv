// Sends one fixed I2C write after reset: START, the bytes of a ROM, STOP.
module i2c_rom_writer #(
    parameter int BYTES = 1,
    parameter logic [8*BYTES-1:0] ROM = '0  // the address byte first, at the left
) (
    input  logic clk,       // 4 times the SCL rate, at most 400 kHz
    input  logic reset,
    output logic scl,
    input  logic sda,
    output logic sda_pull,
    output logic done,
    output logic nack
);
  typedef enum logic [1:0] {START, SEND, STOP, DONE} state_t;

  state_t state;
  logic [1:0] quarter;
  logic [3:0] bit_count;
  logic [$clog2(BYTES+1)-1:0] bytes_left;
  logic [8*BYTES-1:0] shifter;
  wire ack_slot = bit_count == 4'd8;

  assign done = state == DONE;

  // SCL is low in quarters 0 and 1, and SDA moves between them.
  always_ff @(posedge clk) begin
    quarter <= quarter + 2'd1;
    if (reset) begin
      state <= START;
      quarter <= '0;
      bit_count <= '0;
      bytes_left <= $bits(bytes_left)'(BYTES);
      shifter <= ROM;
      {scl, sda_pull, nack} <= 3'b100;
    end else if (state == START) begin
      if (quarter == 2'd2) sda_pull <= 1'b1;
      if (quarter == 2'd3) state <= SEND;
    end else if (state == DONE) begin
      if (quarter == 2'd0) sda_pull <= 1'b0;
    end else begin
      unique case (quarter)
        2'd0: scl <= 1'b0;
        2'd1: sda_pull <= state == STOP || (!ack_slot && !shifter[8*BYTES-1]);
        2'd2: scl <= 1'b1;
        2'd3:
        if (state == STOP) begin
          state <= DONE;
        end else if (ack_slot) begin
          nack <= nack || sda;
          bit_count <= '0;
          bytes_left <= bytes_left - 1'b1;
          if (bytes_left == 1) state <= STOP;
        end else begin
          shifter <= shifter << 1;
          bit_count <= bit_count + 4'd1;
        end
      endcase
    end
  end
endmodule
