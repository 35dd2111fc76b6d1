"""Runs a program and takes its time and its peak memory."""

import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import packages
from program import BINARY

RUNS = 9
MEGABYTE = 1_000_000


@dataclass(frozen=True)
class Cost:
    seconds: float
    memory: int
    """Peak resident bytes."""


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def run(*args: str | Path, before: tuple[str | Path, ...] = ()) -> None:
    """Exit 1 is a finding. Any other failure ends the benchmark."""
    done = subprocess.run(
        [*before, BINARY, *args], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=False
    )
    if done.returncode not in (0, 1):
        raise SystemExit(f"`mixfix {args[0]}` exited {done.returncode}:\n{done.stderr.decode()}")


def in_turns(*actions: Callable[[], object]) -> list[float]:
    """The median time of each. They alternate, so that a change in the machine's load meets all."""
    turns = [[seconds(action) for action in actions] for _ in range(2 * RUNS)]
    return [statistics.median(times) for times in zip(*turns, strict=True)]


def median_seconds(*args: str | Path, runs: int = RUNS) -> float:
    return statistics.median(seconds(lambda: run(*args)) for _ in range(runs))


def once(*args: str | Path) -> Cost:
    """GNU time starts it, since a child of this process would count Python's memory as its own."""
    if not Path("/usr/bin/time").exists():
        packages.install("time")
    with tempfile.NamedTemporaryFile("r") as figures:
        taken = seconds(lambda: run(*args, before=("/usr/bin/time", "-qf%M", "-o", figures.name)))
        return Cost(taken, int(figures.read()) * 1024)
