// Sends the 13-bit words of a ROM to a TDA8784 after reset, at 1/64 of the clock.
module tda8784_serial_writer #(
    parameter int WORDS = 1,
    parameter logic [13*WORDS-1:0] ROM = '0  // the first word at the left
) (
    input  logic clk,
    input  logic reset,
    output logic sen,
    output logic sclk,
    output logic sdata
);
  logic [5:0] tick;
  logic [3:0] slot;  // 13 bits, then SEN rests
  logic [$clog2(WORDS+1)-1:0] words_left;
  logic [13*WORDS-1:0] shifter;
  wire sending = !reset && words_left != 0 && slot < 4'd13;

  always_ff @(posedge clk) begin
    {slot, tick} <= {slot, tick} + 10'd1;
    if (&tick && sending) shifter <= shifter << 1;
    if (&{slot, tick} && words_left != 0) words_left <= words_left - 1'b1;
    sen <= !sending;
    sclk <= sending && tick[5];
    sdata <= shifter[13*WORDS-1];
    if (reset) begin
      {slot, tick} <= '0;
      words_left <= $bits(words_left)'(WORDS);
      shifter <= ROM;
    end
  end
endmodule
