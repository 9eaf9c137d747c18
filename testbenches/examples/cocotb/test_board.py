"""Programs a TDA8752B over I2C, and checks a frame."""

import afesim
import cocotb
from cocotb.triggers import RisingEdge, Timer
from cocotbext.i2c import I2cMaster

ADDRESS = 0x4C
# Subaddress and value: CONTROL, VCO, PHASEA and DIVIDER, from "afesim pll --mode 800x600@60".
PLL = [0x09, 0x06, 0x0A, 0xAA, 0x0C, 0x10, 0x0B, 0x10]


@cocotb.test()
async def captures_the_test_card(board):
    # The gain for 0.7 V goes in without the bus.
    for colour in "RGB":
        await afesim.write_register(board.adc, "COARSE" + colour, 0x35)
        await afesim.write_register(board.adc, "FINE" + colour, 0x1A)

    # This master's clock runs at half its speed, and it holds a START for half a bit.
    master = I2cMaster(board.sda, board.sda_o, board.scl, board.scl_o, speed=100e3)
    await Timer(10, "us")
    await master.write(ADDRESS, PLL)
    await master.send_stop()

    await RisingEdge(board.done)
    await Timer(1, "ns")
    assert board.passed.value == 1, "see afesim-out/report.html"
    assert board.violations.value == 0
