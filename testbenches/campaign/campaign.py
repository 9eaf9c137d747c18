"""Makes one random mistake on each of many random boards, and counts how well it is explained.

Each board runs sound, then with its mistake, and then with the writes of its cure, if it has any.
The exit status is 1 if a figure misses its goal.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from random import Random

from boards import Keys, Registers, mistake_on, sound_board

LEAST_RIGHT = 0.95
MOST_WRONG = 0.01


@dataclass
class Run:
    command: str
    is_wrong: bool
    passed: bool
    registers: Registers
    causes: list[str]
    cure: list[tuple[str, int]]


def run(program: str, folder: Path, keys: Keys, writes: list[tuple[str, int]]) -> Run:
    keys = {"run.level": "stream", "trace.enabled": "false"} | keys
    if writes:
        entries = (f'{{ register = "{name}", value = {value} }}' for name, value in writes)
        keys = {"program.derive": "true", "program.writes": f"[{', '.join(entries)}]"} | keys
    command = [program, "run"]
    for key, value in keys.items():
        command += ["--set", f"{key}={value}"] if value else []
    ended = subprocess.run([*command, "--out", folder], capture_output=True, text=True, check=False)
    if ended.returncode not in (0, 1):
        sys.exit(f"{shlex.join(command)}\n{ended.stderr}")
    report = json.loads((folder / "report.json").read_text())
    return Run(
        shlex.join(command),
        report.get("max_error_lsb", 0) > 1 + report.get("corner_error_lsb", 0),
        report["passed"] and not report["causes"],
        report["registers"],
        [cause["id"] for cause in report["causes"]],
        [(each["register"], each["value"]) for one in report["causes"] for each in one["writes"]],
    )


def trial(program: str, work: Path, flat_pictures: list[Path], seed: int) -> list[str]:
    """Returns the tallies that this board adds to, and prints what went amiss."""

    def amiss(tally: str, subject: Run, wanted: tuple[str, ...] = ()) -> list[str]:
        print(f"seed {seed}: {tally}: {subject.causes}, not {list(wanted)}\n  {subject.command}")
        return [tally]

    dice = Random(seed)
    with tempfile.TemporaryDirectory(dir=work) as name:
        folder = Path(name)
        board = sound_board(dice, flat_pictures)
        sound = run(program, folder, board, [])
        tallies = ["sound"] + (amiss("false alarm", sound) if sound.causes else [])
        # A mistake cannot be told from what was wrong before it.
        if sound.is_wrong:
            return tallies + amiss("wrong without a mistake", sound)

        mistake = mistake_on(dice, board, sound.registers)
        keys, writes = board | mistake.keys, list(mistake.writes.items())
        spoiled = run(program, folder, keys, writes)
        if not spoiled.is_wrong:
            return [*tallies, "harmless"]
        if spoiled.causes == ["unexplained"]:
            return tallies + amiss("unexplained", spoiled, mistake.causes)
        if not spoiled.causes or spoiled.causes[0] not in mistake.causes:
            return tallies + amiss("wrong", spoiled, mistake.causes)
        tallies.append("right")
        if len(spoiled.causes) > 1:
            tallies += amiss("with a second cause", spoiled, mistake.causes)
        if not spoiled.cure:
            return tallies
        cured = run(program, folder, keys, writes + spoiled.cure)
        return tallies + (["cured"] if cured.passed else amiss("not cured", cured))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the afesim to run")
    parser.add_argument("boards", type=int, nargs="?", default=1000)
    parser.add_argument("first_seed", type=int, nargs="?", default=1)
    given = parser.parse_args()

    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(os.cpu_count()) as pool:
        work = Path(name)
        flat_pictures = [work / "black.pgm", work / "white.pgm"]
        for picture, level in zip(flat_pictures, (0, 255), strict=True):
            picture.write_bytes(b"P5 4 3 255\n" + bytes([level] * 12))
        seeds = range(given.first_seed, given.first_seed + given.boards)
        trials = pool.map(lambda seed: trial(given.program, work, flat_pictures, seed), seeds)
        count = Counter(tally for tallies in trials for tally in tallies)

    spoiled = count["right"] + count["wrong"] + count["unexplained"]
    print(f"sound runs      {count['sound']}, {count['false alarm']} with a cause")
    print(f"left out        {count['wrong without a mistake']} of those, which were wrong already")
    print(f"wrong pictures  {spoiled}; {count['harmless']} more mistakes left the picture right")
    for tally in ("right", "wrong", "unexplained"):
        print(f"  {tally:<13} {count[tally]} ({count[tally] / max(spoiled, 1):.1%})")
    print(f"second causes   {count['with a second cause']}")
    print(f"cures           {count['cured']} pass, {count['not cured']} do not")
    is_met = (
        count["right"] >= LEAST_RIGHT * spoiled > 0
        and count["wrong"] <= MOST_WRONG * spoiled
        and count["false alarm"] == 0
    )
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
