"""Large projects: many files to check, and many documents open at once."""

import os
import re
import shutil
import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import program
from agda_oracle import built_library
from folders import scratch
from measure import median_seconds
from report import Report
from samples import LANGUAGES, Language
from session import Message, Session, session_in

PACKAGE = 20
KEYS = 7
PULLS_DIAGNOSTICS: Message = {
    "textDocument": {"diagnostic": {}},
    "workspace": {"diagnostic": {"refreshSupport": True}, "diagnostics": {"refreshSupport": True}},
}


def seconds_for_packages(language: Language, files: int) -> float:
    """Every package has files of the same names, which import one of them."""
    with scratch() as folder:
        (folder / "mixfix.toml").write_text(language.settings, encoding="utf-8")
        package = language.of_files(PACKAGE - 1)
        for number in range(files // PACKAGE):
            (folder / f"p{number}").mkdir()
            for name, text in package.items():
                (folder / f"p{number}" / name).write_text(text, encoding="utf-8")
        # A program that cannot read the sample would be fast too.
        if (said := program.run("check", folder).stdout) != "":
            raise SystemExit(f"the sample is not read cleanly:\n{said[:2000]}")
        return median_seconds("check", "--jobs", "1", folder, runs=3)


def many_files(report: Report) -> None:
    for language in LANGUAGES:
        small = seconds_for_packages(language, 2_000)
        large = seconds_for_packages(language, 20_000)
        report.check(
            large <= 12 * small,
            f"many-files: {language.name}: {large:.2f} s for 20,000 files: "
            f"{large / small:.1f} times that of 2,000, of 12 allowed",
        )


@contextmanager
def agda_library() -> Iterator[tuple[Path, list[Path]]]:
    """A copy of the library that `MIXFIX_AGDA_LIBRARY` names, or else of the standard one."""
    with scratch() as folder:
        original = os.environ.get("MIXFIX_AGDA_LIBRARY") or built_library()
        skipped = shutil.ignore_patterns("*.agdai", ".git")
        root = shutil.copytree(original, folder / "library", ignore=skipped)
        (root / "mixfix.toml").touch()
        files = sorted(
            file for file in root.rglob("*") if file.name.endswith((".agda", ".lagda.md"))
        )
        yield root, files


def spread(files: list[Path], count: int) -> list[Path]:
    return files[:: len(files) // count][:count]


def open_all(server: Session, root: Path, files: list[Path]) -> list[str]:
    return [
        server.open_saved(str(file.relative_to(root)), file.read_text(encoding="utf-8"))
        for file in files
    ]


def pull(server: Session, uri: str) -> Message:
    return server.request("textDocument/diagnostic", {"textDocument": {"uri": uri}})


def many_open(report: Report) -> None:
    """An editor that starts with 300 documents, against `check` on the same files."""
    with agda_library() as (root, files):
        chosen = spread(files, 300)

        def until_all_have_diagnostics() -> float:
            start = time.perf_counter()
            with session_in(root, {}) as server:
                for uri in open_all(server, root, chosen):
                    server.await_diagnostics(uri)
                return time.perf_counter() - start

        ours = statistics.median(until_all_have_diagnostics() for _ in range(5))
        batch = median_seconds("check", *chosen, runs=5)
    report.check(
        ours <= 2 * batch,
        f"many-open: 300 Agda documents have diagnostics after {ours * 1000:.0f} ms: "
        f"{ours / batch:.2f} times `check`, of 2 allowed",
    )


def most_imported(files: list[Path]) -> tuple[Path, int]:
    """Of the modules that define a plain name, the one with most importers, and that line."""
    texts = {file: file.read_text(encoding="utf-8") for file in files}
    imports = [name for text in texts.values() for name in re.findall(r"import (\S+)", text)]
    for module in sorted(set(imports), key=imports.count, reverse=True):
        stem = module.replace(".", "/")
        for file, text in texts.items():
            if re.search(rf"/{re.escape(stem)}\.l?agda", file.as_posix()):
                for line, row in enumerate(text.split("\n")):
                    if re.match(r"[a-z][a-z-]+ :", row):
                        return file, line
    raise SystemExit("no imported module defines a plain name")


def core_key(report: Report) -> None:
    """A key in a name of a core module, until it and 29 other open documents have diagnostics."""
    with agda_library() as (root, files), session_in(root, PULLS_DIAGNOSTICS) as server:
        core, line = most_imported(files)
        others = spread([file for file in files if file != core], 29)
        uris = open_all(server, root, [core, *others])

        def diagnose_all() -> float:
            start = time.perf_counter()
            for uri in uris:
                server.exchange(pull(server, uri))
            return time.perf_counter() - start

        first = diagnose_all()
        times = []
        for _ in range(KEYS):
            server.send(server.edit(uris[0], line, 1, 0, "x"))
            times.append(diagnose_all())
    key = statistics.median(times)
    report.check(
        key <= first / 2,
        f"core-key: a key in {core.name} costs {key * 1000:.0f} ms with 30 documents open: "
        f"{key / first:.2f} times their first diagnostics, of 0.5 allowed",
        [f"the first key, which also reads the saved version: {times[0] * 1000:.0f} ms"],
    )
