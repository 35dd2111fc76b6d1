"""Asks Poly/ML for its reading of Standard ML files."""

import hashlib
import os
import re
import subprocess
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from corpus import Reading
from folders import ORACLES

FIXITY_DECLARATION = re.compile(r'\[+"infixr?""\d"')


@dataclass(frozen=True)
class Answer:
    reading: Reading
    changed_fixities: Sequence[str]
    """The names to which the file gives a new fixity at top level."""


def ask(root: Path, files: Sequence[Path], prelude: Path | None = None) -> list[Answer]:
    """The top-level fixities of `prelude` hold in every file."""
    environment = os.environ | ({"SML_PRELUDE": str(root / prelude)} if prelude else {})
    paths = "".join(f"{root / file}\n" for file in files)
    command: list[str | Path] = ["poly", "--script", ORACLES / "sml.sml"]
    done = subprocess.run(
        command,
        input=paths,
        env=environment,
        stdout=subprocess.PIPE,
        encoding="utf-8",
        timeout=300,
        check=False,
    )
    *answers, rest = re.split(r"(?m)^end\n", done.stdout)
    answers = answers[1:] if prelude else answers
    if done.returncode or rest or len(answers) != len(files):
        raise SystemExit(f"the oracle stopped after {len(answers)} files:\n{rest[-2000:]}")
    return [_answer(text) for text in answers]


def _answer(text: str) -> Answer:
    facts = defaultdict(list)
    for line in text.splitlines():
        kind, _, value = line.partition(" ")
        facts[kind].append(value)
    spans = frozenset((int(start), int(end)) for start, end in map(str.split, facts["application"]))
    clean = not facts["error"]
    trees = [tree for tree in facts["tree"] if not FIXITY_DECLARATION.match(tree)]
    digest = hashlib.sha256(repr((trees, clean)).encode()).hexdigest()
    return Answer(Reading(spans, digest, clean), facts["fixity"])
