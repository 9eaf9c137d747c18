// Captures 640x480@60 from a TDA8752B as AXI4-Stream video. A FIFO rides out the receiver's stalls.
module axis_capture #(
    parameter int FIFO_BITS = 8
) (
    input logic       ckadco,
    input logic       reset,
    input logic       ckrefo,
    input logic       vsync_n,
    input logic [7:0] r,
    input logic [7:0] g,
    input logic [7:0] b,

    output logic [23:0] m_axis_tdata,
    output logic        m_axis_tuser,
    output logic        m_axis_tlast,
    output logic        m_axis_tvalid,
    input  logic        m_axis_tready
);
  localparam logic [9:0] FIRST_X = 144, WIDTH = 640, FIRST_Y = 34, HEIGHT = 480;

  // x is the pixel whose code is on the pins, if phase A is 8 or more. y counts from the end of VSYNC.
  logic [9:0] x, y;
  logic ckrefo_was;
  wire line_starts = ckrefo_was && !ckrefo;
  wire [9:0] column = x - FIRST_X, row = y - FIRST_Y;

  logic [25:0] fifo[2**FIFO_BITS];
  logic [FIFO_BITS-1:0] head, tail;
  wire is_full = head + 1'b1 == tail;
  assign m_axis_tvalid = head != tail;
  assign {m_axis_tuser, m_axis_tlast, m_axis_tdata} = fifo[tail];

  always @(posedge ckadco) begin
    ckrefo_was <= ckrefo;
    x <= line_starts ? '0 : x + 10'(x != '1);
    y <= !vsync_n ? '0 : y + 10'(line_starts);
    if (column < WIDTH && row < HEIGHT && !is_full) begin
      fifo[head] <= {column == 0 && row == 0, column == WIDTH - 1'b1, r, g, b};
      head <= head + 1'b1;
    end
    if (m_axis_tvalid && m_axis_tready) tail <= tail + 1'b1;
    if (reset) {head, tail, x, y} <= '0;
  end
endmodule
