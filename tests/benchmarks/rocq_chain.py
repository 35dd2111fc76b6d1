"""What the last file of a Rocq library costs, where each file exports some of those before it."""

import random
from pathlib import Path

import program
from folders import scratch
from measure import in_turns, run
from report import Report

FEW, MANY = 1_000, 4_000
ALLOWED = 5


def text_of(number: int, chance: random.Random) -> str:
    """It always exports the file before it, so the chain is as long as the library."""
    recent = range(max(0, number - 20), number)
    exported = {*recent[-1:], *chance.sample(recent, min(3, len(recent)))}
    lines = [f"Require Export Lib.F{other}." for other in sorted(exported)]
    lines += [f"Definition d{number}_{each} (a b : nat) := a + b * {each}." for each in range(20)]
    if number % 4 == 0:
        lines.append(f'Notation "a <+{number}+> b" := (a + b) (at level 40, left associativity).')
    return "\n".join(lines) + "\n"


def write_library(folder: Path, count: int) -> Path:
    """Gives its last file, which has a pair that only the first file's notation makes spare."""
    chance = random.Random(count)
    (folder / "mixfix.toml").touch()
    (folder / "_CoqProject").write_text("-Q . Lib\n", encoding="utf-8")
    for number in range(count):
        (folder / f"F{number}.v").write_text(text_of(number, chance), encoding="utf-8")
    last = folder / f"F{count - 1}.v"
    with last.open("a", encoding="utf-8") as file:
        file.write("Check (1 <+0+> 2) + 3.\n")
    # A program that gave up on the way down would be fast too.
    if "+Check 1 <+0+> 2 + 3." not in program.run("fmt", "--style=minimal", "--diff", last).stdout:
        raise SystemExit(f"the last of {count:,} files does not see the notation of the first")
    return last


def rocq_chain(report: Report) -> None:
    with scratch() as small, scratch() as large:
        last_of_few = write_library(small, FEW)
        last_of_many = write_library(large, MANY)
        few, many = in_turns(lambda: run("check", last_of_few), lambda: run("check", last_of_many))
    report.check(
        many <= ALLOWED * few,
        f"rocq-chain: the last of {FEW:,} to {MANY:,} files: "
        f"{many / few:.1f} times the time ({many * 1000:.0f} ms), of {ALLOWED} allowed",
    )
