"""The standard library of a Debian suite as a corpus, read by that suite's Agda."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from agda_oracle import sources
from agda_reading import reading
from corpus import Corpus, Reading, Selection
from debian import Suite
from folders import ORACLES, cache
from oracle_cache import Answers, compiled_in, running

LIBRARY = Path("/usr/share/agda-stdlib")
FILES_FOR_ONE_PROCESS = 200
"""The interfaces that an oracle keeps would otherwise fill the memory."""


def corpus(suite: Suite, selection: Selection) -> Corpus:
    suite.install("ghc", "agda-bin", "agda-stdlib", "libghc-agda-dev")
    program = compiled_in(suite, ORACLES / "AgdaCurrentTree.hs", "Agda", "mtl", "ghc-heap")
    inside = suite.root / LIBRARY.relative_to("/")
    below = "src" if (inside / "src").is_dir() else "."
    root = cache(f"current/{suite.name}") / "agda-stdlib"
    shutil.copytree(
        inside / below,
        root,
        dirs_exist_ok=True,
        ignore=shutil.ignore_patterns("_build", "*.agdai", "*.agda-lib"),
    )

    def read(folder: Path, files: Sequence[Path]) -> list[Reading]:
        answers = Answers(cache(f"current/{suite.name}/{program.name}-answers"), folder)
        new = answers.absent(files)
        for start in range(0, len(new), FILES_FOR_ONE_PROCESS):
            with running(suite.command(program, LIBRARY / below, "+RTS", "-A128m"), folder) as ask:
                for file in new[start : start + FILES_FOR_ONE_PROCESS]:
                    answers.keep(file, "".join(ask(f"{LIBRARY / below / file}\t{folder / file}")))
        return [reading((folder / file).read_text("utf-8"), answers.of(file)) for file in files]

    title = (
        f"The standard library {suite.version('agda-stdlib')}, by Agda {suite.version('agda-bin')}"
    )
    return Corpus(title, root, selection.of(sources(root)), read, 0.995, unlisted=frozenset())
