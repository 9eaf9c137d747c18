"""Random sound boards, and the random mistakes that a fault campaign makes on them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from random import Random

Keys = dict[str, str]
Registers = dict[str, int]


@dataclass
class Mistake:
    """Scenario keys and raw writes that spoil a board, and the causes that would be right."""

    causes: tuple[str, ...]
    keys: Keys
    writes: Registers


Maker = Callable[[Random, Keys, Registers], Mistake]

# With their pixel clocks in MHz, and their clocks a line.
MODES = {
    "640x480@60": (25.175, 800),
    "720x400@85": (35.5, 936),
    "800x600@60": (40, 1056),
    "800x600@72": (50, 1040),
    "1024x768@43i": (44.9, 1264),
    "1024x768@60": (65, 1344),
    "1024x768@75": (78.75, 1312),
    "1280x1024@60": (108, 1688),
}
FASTEST_MHZ = {"tda8752b": 110, "tda8752/8": 100, "tda8752/6": 60}
PATTERNS = ["testcard", "bars", "ramp", "checkerboard", "noise"]


def sound_board(dice: Random, flat_pictures: list[Path]) -> Keys:
    part = dice.choice([*FASTEST_MHZ, "tda8752b", "tlc5733a", "tlc5733a", "tda8784", "tda8784"])
    keys = {
        "chip.part": part,
        "chip.corner": dice.choice(["ideal", "typical", "worst"]),
        "chip.seed": str(dice.randrange(1000)),
    }
    pictures: list[str | Path] = [*PATTERNS, *PATTERNS, *flat_pictures]
    picture = dice.choice(pictures)
    if isinstance(picture, Path):
        keys |= {"source.image": str(picture), "source.fit": "scale"}
    else:
        keys["source.pattern"] = picture
    if part == "tlc5733a":
        return keys | {
            "source.mode": dice.choice(["ntsc", "pal"]),
            "source.offset": f"{dice.uniform(-0.3, 0.3):.3f}V",
            "program.format": dice.choice(["4:4:4", "4:2:2", "4:1:1"]),
        }
    if part == "tda8784":
        return keys | {
            "source.width": "320",
            "source.height": "240",
            "source.pixel_rate": f"{dice.choice([8, 12, 18])}MHz",
            "source.dark_offset": f"{dice.uniform(0.02, 0.15):.3f}V",
            "source.reset_noise": "5mV",
            "program.clamp": str(dice.choice([32, 64, 128])),
            "program.gain": str(dice.randrange(10, 40)),
        }
    modes = [mode for mode, (mhz, _) in MODES.items() if mhz <= FASTEST_MHZ[part]]
    return keys | {
        "source.mode": dice.choice(modes),
        "source.sync": dice.choice(["separate", "separate", "composite", "on_green"]),
        "program.via": dice.choice(["i2c", "3wire", "tlm"]),
    }


def sized(dice: Random, least: float, most: float) -> float:
    """Small sizes are as likely as large ones."""
    return math.exp(dice.uniform(math.log(least), math.log(most)))


def off_by(dice: Random, least: float, most: float) -> int:
    return dice.choice([-1, 1]) * round(sized(dice, least, most))


def setting(cause: str, key: str, value_of: Callable[[Random, Keys], object]) -> Maker:
    return lambda dice, board, _: Mistake((cause,), {key: str(value_of(dice, board))}, {})


def flip(register: str, bit: int, *causes: str) -> Maker:
    return lambda _, __, values: Mistake(causes, {}, {register: values[register] ^ 1 << bit})


def nudge(cause: str, names: list[str], most: int, top: int) -> Maker:
    def make(dice: Random, _: Keys, values: Registers) -> Mistake:
        name = dice.choice(names)
        value = min(max(values[name] + off_by(dice, 1, most), 0), top)
        return Mistake((cause,), {}, {name: value})

    return make


def fixed(cause: str, keys: Keys) -> Maker:
    return lambda *_: Mistake((cause,), keys, {})


def wrong_loop(dice: Random, _: Keys, __: Registers) -> Mistake:
    current = dice.choice([6.25, 12.5, 25, 50, 100, 200, 400, 700])
    resistance = dice.choice([1, 2, 4, 8, 16, 32, 128])
    keys = {"program.current": f"{current}uA", "program.resistance": f"{resistance}kohm"}
    return Mistake(("pll_loop",), keys, {})


def wrong_vref(dice: Random, _: Keys, __: Registers) -> Mistake:
    volts = 2.5 * sized(dice, 1.02, 8) ** dice.choice([-1, -1, 0.3])
    keys = {"board.vref": f"{volts:.3f}V", "program.coarse": "53", "program.fine": "26"}
    return Mistake(("reference",), keys, {})


def sync_fault(dice: Random, _: Keys) -> str:
    kind = dice.choice(["missing", "doubled", "glitch"])
    return f'[{{ kind = "{kind}", line = {dice.randrange(60, 380)} }}]'


def echo(dice: Random, _: Keys, __: Registers) -> Mistake:
    keys = {
        "source.reflection": f"{off_by(dice, 2, 40) / 100}",
        "source.reflection_delay": f"{sized(dice, 45, 400):.0f}ns",
    }
    return Mistake(("reflection",), keys, {})


TDA8752: list[Maker] = [
    setting("sampling_phase", "program.phase", lambda dice, _: dice.randrange(32)),
    setting("sampling_phase", "program.phase", lambda dice, _: dice.randrange(32)),
    setting(
        "divider",
        "program.divider",
        lambda dice, board: MODES[board["source.mode"]][1] + off_by(dice, 1, 200),
    ),
    setting("gain", "program.coarse", lambda dice, _: 53 + off_by(dice, 1, 21)),
    nudge("gain", ["COARSER", "COARSEG", "COARSEB"], 21, 99),
    setting("offset", "program.offset", lambda dice, _: 127 + off_by(dice, 2, 127)),
    setting("clamp_position", "board.clamp_delay", lambda dice, _: f"{sized(dice, 1, 12):.2f}us"),
    wrong_loop,
    setting("pll_loop", "program.vco", lambda dice, _: dice.randrange(4)),
    fixed("coast", {"source.sync": "composite", "board.coast": "false"}),
    setting("coast", "source.faults", sync_fault),
    flip("CONTROL", 7, "coast"),
    flip("CONTROL", 6, "sync_polarity"),
    flip("CONTROL", 5, "sync_polarity"),
    flip("PHASEA", 5, "no_clock"),
    fixed("not_programmed", {"program.derive": "false"}),
    wrong_vref,
    setting("jitter", "source.jitter", lambda dice, _: f"{sized(dice, 0.3, 10):.2f}ns"),
    setting("clamp_droop", "chip.clamp_leakage", lambda dice, _: f"{sized(dice, 1, 30):.2f}uA"),
    setting("bandwidth", "source.bandwidth", lambda dice, _: f"{sized(dice, 5, 200):.1f}MHz"),
    setting("noise", "source.noise", lambda dice, _: f"{sized(dice, 1, 50):.1f}mV"),
    echo,
]


def late_pulse(dice: Random, _: Keys, __: Registers) -> Mistake:
    keys = {"board.clamp": "external", "board.clamp_delay": f"{sized(dice, 1, 40):.2f}us"}
    return Mistake(("clamp_position",), keys, {})


def wrong_clock(dice: Random, board: Keys) -> str:
    hz = 4 * (3579545.45 if board["source.mode"] == "ntsc" else 4433618.75)
    return f"{hz * (1 + dice.choice([-1, 1]) * sized(dice, 1e-5, 0.1)):.0f}Hz"


TLC5733A: list[Maker] = [
    late_pulse,
    setting(
        "tv_standard",
        "program.standard",
        lambda _, board: "pal" if board["source.mode"] == "ntsc" else "ntsc",
    ),
    fixed("no_clamp", {"board.clamp": "off"}),
    setting("gain", "source.amplitude", lambda dice, _: f"{2 + off_by(dice, 2, 80) / 100}V"),
    setting("reference", "board.rt", lambda dice, _: f"{2.5 + off_by(dice, 2, 80) / 100}V"),
    setting("divider", "board.clock", wrong_clock),
]


def in_pixel(causes: tuple[str, ...], key: str) -> Maker:
    def make(dice: Random, board: Keys, _: Registers) -> Mistake:
        pixel_ns = 1000 / float(board["source.pixel_rate"].removesuffix("MHz"))
        return Mistake(causes, {key: f"{dice.uniform(0, 0.99) * pixel_ns:.2f}ns"}, {})

    return make


TDA8784: list[Maker] = [
    in_pixel(("sample_pulses",), "board.shp_start"),
    # An SHD that has moved may still take the video, and only be too near to CLK.
    in_pixel(("sample_pulses", "clk_position"), "board.shd_start"),
    in_pixel(("clk_position",), "board.clk_sample"),
    setting("bandwidth", "program.cds_cutoff", lambda dice, _: dice.randrange(1, 16)),
    setting("bandwidth", "program.agc_cutoff", lambda dice, _: dice.randrange(1, 16)),
    fixed("no_clamp", {"board.clpob_width": "0"}),
    setting("clamp_position", "board.clpob_start", lambda dice, _: round(sized(dice, 1, 300))),
    setting("clamp_droop", "chip.leakage", lambda dice, _: f"{sized(dice, 1, 10):.2f}uA"),
    nudge("gain", ["GAIN"], 100, 319),
    nudge("offset", ["CLAMP"], 300, 1023),
    flip("CONTROL", 3, "sample_pulses"),
    flip("CONTROL", 4, "clamp_position"),
    # Where CLK's other edge has time to sample, it only moves the picture by a pixel.
    flip("CONTROL", 5, "clk_position", "picture_shift"),
    fixed("not_programmed", {"program.derive": "false", "program.gain": "", "program.clamp": ""}),
]


def mistake_on(dice: Random, board: Keys, registers: Registers) -> Mistake:
    makers = {"tlc5733a": TLC5733A, "tda8784": TDA8784}.get(board["chip.part"], TDA8752)
    return dice.choice(makers)(dice, board, registers)
