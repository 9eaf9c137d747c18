// capture.v as AXI4-Stream video. Each `fault` breaks one of its rules.
module stream (
    input         ckadco,
    input         ckrefo,
    input         vsync,
    input  [ 7:0] r,
    input  [ 7:0] g,
    input  [ 7:0] b,
    input  [ 2:0] fault,
    output [23:0] m_tdata,
    output        m_tuser,
    output        m_tlast,
    output        m_tvalid,
    input         m_tready
);
  wire [23:0] rgb;
  wire de, vs;
  capture inner (ckadco, ckrefo, vsync, r, g, b, 4'd0, rgb, de, vs);

  reg [25:0] fifo[0:255];
  reg [7:0] head = 0, tail = 0;
  reg [8:0] column = 0;
  reg is_first = 0, has_waited = 0;
  assign m_tvalid = head != tail && !(fault == 1 && has_waited) && !(fault == 3 && !m_tready);
  assign {m_tuser, m_tlast, m_tdata} = fifo[tail] ^ {25'd0, fault == 2 && !m_tready};

  always @(posedge ckadco) begin
    column <= de ? column + 1'b1 : 9'd0;
    is_first <= vs || (is_first && !de) || (fault == 5 && !de);
    if (de) fifo[head] <= {is_first, column == 319 && fault != 4, rgb};
    if (de) head <= head + 1'b1;
    if (m_tvalid && m_tready) tail <= tail + 1'b1;
    has_waited <= m_tvalid && !m_tready;
  end
endmodule
