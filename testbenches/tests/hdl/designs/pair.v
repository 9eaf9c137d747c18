// Takes two pixels a clock from two TDA8752s, which share the picture of capture.toml.
module pair (
    input             ckadco,
    input             slave_ckadco,
    input             ckrefo,
    input             source_vsync,
    input      [23:0] even,
    input      [23:0] odd,
    output reg [47:0] m_tdata,
    output reg        m_tvalid,
    output reg        m_tuser,
    output reg        m_tlast
);
  reg [9:0] x = 0, y = 0;
  reg [23:0] first, second;
  reg ckrefo_was = 1;
  wire line_starts = ckrefo_was && !ckrefo;

  always @(posedge slave_ckadco) second <= odd;
  always @(posedge ckadco) begin
    ckrefo_was <= ckrefo;
    x <= line_starts ? -10'd37 : x + 1'b1;
    y <= source_vsync ? -10'd9 : y + {9'b0, line_starts};
    first <= even;
    m_tdata <= {second, first};
    m_tvalid <= x < 160 && y < 48;
    m_tuser <= x == 0 && y == 0;
    m_tlast <= x == 159;
  end
endmodule
