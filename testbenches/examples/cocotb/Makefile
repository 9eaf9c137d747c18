# With cocotb's environment active, and afesim on the PATH: make
SIM = icarus
VERILOG_SOURCES = $(CURDIR)/board.v
COCOTB_TOPLEVEL = board
COCOTB_TEST_MODULES = test_board

COMPILE_ARGS += $(shell afesim hdl icarus --compile)
SIM_ARGS += $(shell afesim hdl icarus --run)
export PYTHONPATH := $(shell afesim hdl icarus --python):$(PYTHONPATH)

include $(shell cocotb-config --makefiles)/Makefile.sim
