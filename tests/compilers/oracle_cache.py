"""Keeps the oracles that GHC builds, and their answers, on disk, since both take minutes."""

import hashlib
import os
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path

from folders import scratch

# Taken at the start, so that a compiler still runs while it is hidden from mixfix.
ENVIRONMENT = {**os.environ, "LC_ALL": "C.UTF-8"}

Answer = list[list[str]]
"""The fields of each line that an oracle prints for a file."""


def digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:32]


def compiled(store: Path, source: Path, version: str, flags: Sequence[str]) -> Path:
    """The program, built once for each text and each version of the compiler that it links."""
    program = store / digest(source.read_bytes(), version.encode())
    if not program.exists():
        with scratch() as folder:
            command = ["ghc", "-v0", "-dynamic", "-rtsopts", *flags]
            command += ["-outputdir", ".", "-o", "oracle", str(source)]
            subprocess.run(command, cwd=folder, env=ENVIRONMENT, check=True)
            (folder / "oracle").rename(program)
    return program


class Answers:
    """An oracle's answers, by the path and the content of the file."""

    def __init__(self, store: Path, folder: Path) -> None:
        self._store = store
        self._folder = folder

    def absent(self, files: Iterable[Path]) -> list[Path]:
        return [file for file in files if not self._entry(file).exists()]

    def keep(self, file: Path, answer: str) -> None:
        entry = self._entry(file)
        partial = entry.with_suffix(f".{os.getpid()}")
        partial.write_text(answer, encoding="utf-8")
        partial.rename(entry)

    def of(self, file: Path) -> Answer:
        lines = self._entry(file).read_text(encoding="utf-8").split("\n")
        return [line.split("\t") for line in lines if line]

    def _entry(self, file: Path) -> Path:
        return self._store / digest(bytes(file), (self._folder / file).read_bytes())
