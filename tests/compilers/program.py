"""Calls the mixfix binary: $MIXFIX, or else the release build."""

import json
import os
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from folders import REPOSITORY

BINARY = Path(os.environ.get("MIXFIX", REPOSITORY / "target/release/mixfix")).resolve()
STYLES = ("idiomatic", "minimal", "explicit")

Span = tuple[int, int]
"""Byte offsets of a start and an end."""


@dataclass(frozen=True)
class Explanation:
    """The operator of each application in a file, by span."""

    nodes: dict[Span, str]
    unknown: dict[Span, str]
    """The applications whose grouping rests on an assumption."""


def attempt(*args: str | Path, folder: Path | None = None) -> subprocess.CompletedProcess[str]:
    if not BINARY.is_file():
        raise SystemExit(f"{BINARY} does not exist: run `cargo build --release`, or set MIXFIX")
    return subprocess.run(
        [BINARY, *args], cwd=folder, capture_output=True, encoding="utf-8", timeout=300, check=False
    )


def run(*args: str | Path) -> subprocess.CompletedProcess[str]:
    """Exit 1 is a finding. Any other failure ends the suite."""
    done = attempt(*args)
    if done.returncode not in (0, 1):
        command = " ".join(map(str, args[:5]))
        raise SystemExit(f"`mixfix {command}` exited {done.returncode}:\n{done.stderr}")
    return done


def explain(file: Path) -> Explanation:
    answer = json.loads(run("explain", "--format", "json", file).stdout)
    nodes, unknown = (
        {(node["start"], node["end"]): node["operator"] for node in answer[key]}
        for key in ("nodes", "unknown")
    )
    return Explanation(nodes, unknown)


def errors(files: Sequence[Path]) -> list[str]:
    """One line for each diagnostic of severity error."""
    if not files:  # With no path, the program would walk the current folder.
        return []
    found = json.loads(run("check", "--format", "json", *files).stdout)
    line = "{file}:{line}:{column}: {code}: {message}"
    return [line.format_map(item) for item in found if item["severity"] == "error"]


def format_in_place(files: Sequence[Path], style: str) -> None:
    if files:
        run("fmt", "--style", style, *files)
