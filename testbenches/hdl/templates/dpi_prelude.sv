// The chips of afesim, and its picture checker, through IEEE 1800's DPI-C. See docs/hdl.md.
/* verilator lint_save */
/* verilator lint_off BLKSEQ */
/* verilator lint_off DECLFILENAME */
/* verilator lint_off MULTIDRIVEN */
/* verilator lint_off UNUSED */
/* verilator lint_off VARHIDDEN */
/* verilator lint_off WIDTH */
`define AFESIM_OPEN_V -1.0e300
`ifdef VERILATOR
`define AFESIM_OR_OPEN(level) /*verilator public_flat_rd*/
`define AFESIM_LEVEL(pin) $c32(pin)
`define AFESIM_USE(pin) afesim_use_output(id, pin)
`else
`define AFESIM_OR_OPEN(level) = level
`define AFESIM_LEVEL(pin) (pin === 1'bz ? 2 : pin === 1'bx ? 3 : int'(pin))
`define AFESIM_USE(pin) 1
`endif
