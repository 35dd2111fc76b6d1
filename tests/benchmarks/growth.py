"""How time and memory grow with the input, and what the most extreme inputs cost."""

from collections.abc import Callable, Mapping
from pathlib import Path

import program
from folders import scratch
from measure import MEGABYTE, Cost, median_seconds, once
from peers import corpora
from report import Report
from samples import LANGUAGES, Language


def single(make: Callable[[Language, int], str]) -> Callable[[Language, int], dict[str, str]]:
    return lambda language, count: {"Main" + language.suffix: make(language, count)}


DIMENSIONS: dict[str, tuple[int, Callable[[Language, int], dict[str, str]]]] = {
    "lines": (10_000, single(Language.of_lines)),
    "operators in one expression": (10_000, single(Language.of_chain)),
    "operators declared": (1_000, single(Language.of_operators)),
    "files": (200, Language.of_files),
}


def allowance(source: int) -> int:
    return 20 * MEGABYTE + 15 * source


def cost_of_check(language: Language, files: Mapping[str, str]) -> Cost:
    with scratch() as folder:
        # It marks the folder as a workspace of its own.
        (folder / "mixfix.toml").write_text(language.settings, encoding="utf-8")
        for name, text in files.items():
            (folder / name).write_text(text, encoding="utf-8")
        # A program that cannot read the sample would be fast too.
        if (said := program.run("check", folder).stdout) != "":
            raise SystemExit(f"the sample is not read cleanly:\n{said[:2000]}")
        arguments: list[str | Path] = ["check", "--jobs", "1", folder]
        return Cost(median_seconds(*arguments, runs=5), once(*arguments).memory)


def growth(report: Report) -> None:
    for language in LANGUAGES:
        for dimension, (count, make) in DIMENSIONS.items():
            files = make(language, 10 * count)
            small = cost_of_check(language, make(language, count))
            large = cost_of_check(language, files)
            time, space = large.seconds / small.seconds, large.memory / small.memory
            limit = allowance(sum(len(text.encode()) for text in files.values()))
            report.check(
                time <= 12 and space <= 12 and large.memory <= limit,
                f"growth: {language.name}, {count:,} to {10 * count:,} {dimension}: "
                f"{time:.1f} times the time ({large.seconds * 1000:.0f} ms) and "
                f"{space:.1f} times the memory, of 12 allowed; "
                f"{large.memory / MEGABYTE:.0f} MB, of {limit / MEGABYTE:.0f} allowed",
            )


def memory(report: Report) -> None:
    suffixes = {".pl", ".hs", ".agda", ".sml", ".ML", ".sig", ".v"}
    for name, folder in corpora().items():
        source = sum(file.stat().st_size for file in folder.rglob("*") if file.suffix in suffixes)
        peak = once("check", folder).memory
        report.check(
            peak <= allowance(source),
            f"memory: {name}, {source / MEGABYTE:.1f} MB of source: "
            f"{peak / MEGABYTE:.0f} MB, of {allowance(source) / MEGABYTE:.0f} allowed",
        )


def extremes(report: Report) -> None:
    commands = (
        ["check"],
        ["explain"],
        ["explain", "--format", "json"],
        ["fmt", "--check", "--style", "explicit"],
        ["fmt"],
    )
    for language in LANGUAGES:
        costs: dict[str, Cost] = {}
        for name, text in language.extremes().items():
            with scratch() as folder:
                (folder / "mixfix.toml").write_text(language.settings, encoding="utf-8")
                file = folder / f"Main{language.suffix}"
                file.write_text(text, encoding="utf-8")
                costs |= {f"{' '.join(each)} on {name}": once(*each, file) for each in commands}
        slowest = max(costs, key=lambda name: costs[name].seconds)
        peak = max(cost.memory for cost in costs.values())
        report.check(
            costs[slowest].seconds < 3 and peak < 2_000 * MEGABYTE,
            f"extremes: {language.name}: {costs[slowest].seconds:.2f} s at most ({slowest}), "
            f"of 3 allowed; {peak / MEGABYTE:.0f} MB at most, of 2,000 allowed",
        )
