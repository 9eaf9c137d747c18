"""afesim's chips from cocotb, under Icarus Verilog.

"afesim hdl icarus --python" prints the folder of this file.
"""

import itertools
from typing import Protocol

from cocotb.handle import LogicArrayObject
from cocotb.triggers import Lock

_requests = itertools.count(1)
_one_at_a_time = Lock()


class Chip(Protocol):
    """An instance of one of afesim's chip modules, such as dut.adc."""

    requested_register: LogicArrayObject
    requested_value: LogicArrayObject
    requests: LogicArrayObject
    answers: LogicArrayObject


async def write_register(chip: Chip, register: str | int, value: int) -> None:
    """Writes a register, given by its name or its address, without the bus. It takes no time."""
    if isinstance(register, str):
        register = int.from_bytes(register.encode()[:29], "big")
    async with _one_at_a_time:
        chip.requested_register.value = register
        chip.requested_value.value = value
        chip.requests.value = next(_requests)
        await chip.answers.value_change
