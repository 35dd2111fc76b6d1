#!/usr/bin/env python3
"""Judges imported yacc tables by bison: its parsers' trees, and its report on real grammars."""

import argparse
import json
import re
import shutil
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from random import Random

import bison_parser
import bison_tables
import packages
import program
from folders import REPOSITORY, scratch
from program import Span
from report import Report

TABLES = 80
SENTENCES = 50
REQUIRED = 3000
GRAMMARS = {
    "jq": "src/parser.y",
    "php8.2": "Zend/zend_language_parser.y",
    "postgresql-15": "src/backend/parser/gram.y",
}
PREDEFINED = ("$end", "error")
ASSOCIATIVITY = {"left": "left", "right": "right", "nonassoc": "none", "precedence": "unspecified"}

Level = tuple[int, str] | None
Grouping = list[Span] | None
"""The applications in one line, by column. None is a refusal."""


def their_grouping(words: Sequence[str], tree: bison_parser.Tree | None) -> Grouping:
    if tree is None:
        return None
    starts = list(accumulate((len(word) + 1 for word in words), initial=0))
    nodes = (node for node in tree.walk() if node.children and node.rhs != bison_tables.GROUP)
    return sorted((starts[node.start], starts[node.end] - 1) for node in nodes)


def our_groupings(grammar: str, lines: Sequence[str]) -> Iterator[Grouping]:
    header = 'import "table.y" (expr)\n'
    with scratch() as folder:
        (folder / "table.y").write_text(grammar)
        file = folder / "main.mixfix"
        file.write_text(header + "".join(f"{line}\n" for line in lines))
        found = json.loads(program.run("check", "--format", "json", file).stdout)
        spans = sorted(program.explain(file).nodes)
    refused = {item["line"] for item in found if item["severity"] == "error"}
    base = len(header)
    for number, line in enumerate(lines, start=2):
        inside = [(a - base, b - base) for a, b in spans if base <= a < base + len(line)]
        yield None if number in refused else inside
        base += len(line) + 1


def describe(line: str, grouping: Grouping) -> str:
    if grouping is None:
        return "refuses"
    opens, closes = Counter(a for a, _ in grouping), Counter(b for _, b in grouping)
    return "".join("{" * opens[i] + char + "}" * closes[i + 1] for i, char in enumerate(line))


def judge_tables(report: Report, seed: int) -> None:
    random = Random(seed)
    judged: list[Grouping] = []
    different = []
    for _ in range(TABLES):
        table = bison_tables.draw(random)
        drawn = (table.sentence(random, random.randint(2, 7)) for _ in range(SENTENCES))
        sentences = list(dict.fromkeys(map(tuple, drawn)))
        spelled = [[bison_tables.spelling(token) for token in tokens] for tokens in sentences]
        lines = [" ".join(words) for words in spelled]
        expected = list(map(their_grouping, spelled, bison_parser.parse(table.text, sentences)))
        judged += expected
        grammar = " ".join(table.text.split())
        different += [
            f"{line}: bison {describe(line, theirs)}, mixfix {describe(line, ours)}, in {grammar}"
            for line, theirs, ours in zip(
                lines, expected, our_groupings(table.text, lines), strict=True
            )
            if theirs != ours
        ]
    refused = judged.count(None)
    report.check(
        refused > 0 and len(judged) - refused >= REQUIRED,
        f"bison accepts {len(judged) - refused:,} expressions over {TABLES} tables"
        f" and refuses {refused:,} (seed {seed})",
    )
    report.check(
        not different,
        f"{len(judged) - len(different):,} of {len(judged):,} get the same tree or refusal",
        sorted(different, key=lambda example: example.index(": bison")),
    )


def their_levels(grammar: Path) -> Counter[tuple[str, Level]]:
    with scratch() as folder:
        header = folder / "tokens.h"
        xml = bison_parser.xml_report(grammar, f"--header={header}")
        # The report calls a token by its alias. Only the header has its name.
        declared = {n: name for name, n in re.findall(r"(?m)^ +(\w+) = (\d+)", header.read_text())}
    names: dict[str, str] = {}
    levels: dict[str, Level] = {}
    for terminal in xml.iter("terminal"):
        name, prec = terminal.attrib["name"], terminal.get("prec")
        aliased = name.startswith('"')
        names[name] = declared.get(terminal.attrib["token-number"], name) if aliased else name
        levels[name] = (int(prec), ASSOCIATIVITY[terminal.attrib["assoc"]]) if prec else None
    found = Counter((names[name], level) for name, level in levels.items())
    for rule in xml.iterfind("grammar/rules/rule"):
        lhs = rule.findtext("lhs", "")
        if lhs.startswith(("$", "@")):  # Bison's own rules: the start, and mid-rule actions.
            continue
        symbols = [symbol.text or "" for symbol in rule.iterfind("rhs/symbol")]
        last = next((symbol for symbol in reversed(symbols) if symbol in levels), "")
        rhs = " ".join(names.get(s, s) for s in symbols if not s.startswith(("$@", "@")))
        found[f"{lhs}: {rhs or '%empty'}", levels.get(rule.get("percent_prec", last))] += 1
    return found


def our_levels(grammar: Path) -> Counter[tuple[str, Level]]:
    found: Counter[tuple[str, Level]] = Counter()
    answer = json.loads(program.run("operators", grammar, "--format", "json").stdout)
    for item in answer["operators"]:
        side = item["right" if re.match(r"[\w.-]+: ", item["operator"]) else "left"]
        levelled = side and side["level"] is not None
        found[item["operator"], (side["level"], side["associativity"]) if levelled else None] += 1
    return found


def judge_levels(report: Report, package: str) -> None:
    grammar = packages.source(package) / GRAMMARS[package]
    theirs, ours = their_levels(grammar), our_levels(grammar)
    for name in PREDEFINED:
        del theirs[name, None], ours[name, None]
    levelled = sum(count for (_, level), count in theirs.items() if level)
    report.check(
        levelled > 0 and theirs == ours,
        f"{package}: {(theirs & ours).total():,} of {theirs.total():,} tokens and rules"
        f" agree with bison's report, where {levelled:,} have a level",
        [f"only bison: {item}" for item in theirs - ours]
        + [f"only mixfix: {item}" for item in ours - theirs],
    )


def judge_page(report: Report) -> None:
    """The page's own tests cannot run this example, because jq's grammar is not ours to ship."""
    page = (REPOSITORY / "docs/languages/yacc.md").read_text()
    section = page.partition("\n## jq\n")[2].partition("\n## ")[0]
    source, transcript = re.findall(r"(?ms)^```text\n(.*?)^```$", section)
    with scratch() as folder:
        shutil.copy(packages.source("jq") / GRAMMARS["jq"], folder)
        file = folder / "filters.mixfix"
        file.write_text(source)
        errors = program.errors([file])
        program.format_in_place([file], "explicit")
        found = f"$ mixfix fmt --style explicit {file.name}\n$ cat {file.name}\n{file.read_text()}"
    same = found == transcript
    report.check(
        same and not errors,
        "docs/languages/yacc.md shows how jq's parser.y groups its example",
        errors + ([] if same else found.splitlines()),
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--part", choices=("tables", "grammars"), help="the default is both")
    arguments = parser.parse_args()
    packages.install("bison", "gcc")
    report = Report()
    if arguments.part != "grammars":
        judge_tables(report, arguments.seed)
    if arguments.part != "tables":
        judge_page(report)
        for package in GRAMMARS:
            judge_levels(report, package)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
