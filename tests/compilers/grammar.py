#!/usr/bin/env python3
"""Judges `mixfix grammar --to bison` by the parser that bison generates from it."""

import argparse
import json
import random
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import bison_parser
import packages
import program
from folders import scratch
from program import Span
from report import Report

ATOM = "a"
SENTENCES = 100
KINDS = ("infixl", "infixl", "infixr", "infixr", "infix", "prefix", "prefix", "postfix", "closed")
PROLOG_KINDS = ("xfx", "xfy", "yfx", "fy", "fx", "xf", "yf")

Pattern = tuple[str, ...]
"""Words, and `_` for each hole."""


@dataclass
class Table:
    suffix: str
    lines: list[str] = field(default_factory=list)
    patterns: list[Pattern] = field(default_factory=list)


@dataclass
class Tally:
    trees: int = 0
    refusals: int = 0
    ladders: int = 0
    conflicts: list[str] = field(default_factory=list)
    differences: list[str] = field(default_factory=list)


def native_table(rng: random.Random) -> Table:
    table = Table(".mixfix")
    for n in range(rng.randint(2, 8)):
        kind = rng.choice(KINDS)
        plain, holed = (f"p{n}",), (f"p{n}", "_", rng.choice([f"q{n}", "end"]))
        words = holed if kind == "closed" else rng.choice([plain, plain, holed, (*plain, f"r{n}")])
        left = () if kind in ("prefix", "closed") else ("_",)
        right = () if kind in ("postfix", "closed") else ("_",)
        table.patterns.append((*left, *words, *right))
        level = "" if kind == "closed" else rng.randint(1, 6)
        table.lines.append(f"{kind} {level} {quoted(table.patterns[-1])}")
    if rng.random() < 0.2:
        table.patterns.append(("_", "_"))
        table.lines.append(f"infixl {rng.randint(4, 7)} __")
    elif rng.random() < 0.3:
        table.patterns += [("_", "-", "_"), ("-", "_")]
        table.lines += [f"infixl {rng.randint(1, 6)} _-_", f"prefix {rng.randint(1, 6)} -_"]
    befores = [pattern for pattern in table.patterns if pattern[-1] == "_"]
    afters = [pattern for pattern in table.patterns if pattern[0] == "_"]
    if befores and afters and rng.random() < 0.4:
        pairs = dict.fromkeys((rng.choice(befores), rng.choice(afters)) for _ in range(3))
        for x, y in pairs:
            table.lines.append(f"{rng.choice(['allow', 'forbid'])} {quoted(x)} in left {quoted(y)}")
    return table


def quoted(pattern: Pattern) -> str:
    return '"' + " ".join(pattern).replace("_ ", "_").replace(" _", "_") + '"'


def prolog_table(rng: random.Random) -> Table:
    """In Prolog a loose prefix operator may not begin the operand of a tighter one."""
    table = Table(".pl")
    for kind in PROLOG_KINDS:
        table.lines.append(f":- op({rng.choice([200, 400, 700])}, {kind}, {kind}).")
        table.patterns.append(tuple(kind if letter == "f" else "_" for letter in kind))
    return table


def sentence(rng: random.Random, patterns: Sequence[Pattern], depth: int) -> list[str]:
    tokens: list[str] = []
    for part in rng.choice([*patterns, ("(", "_", ")")]):
        if part != "_":
            tokens.append(part)
        elif depth and rng.random() < 0.6:
            tokens += sentence(rng, patterns, depth - 1)
        else:
            tokens.append(ATOM)
    return tokens


def applications(tree: bison_parser.Tree, tokens: Sequence[str], offset: int) -> set[Span]:
    def end_of(count: int) -> int:
        return offset + len(" ".join(tokens[:count]))

    nodes = (node for node in tree.walk() if node.rhs[0] not in ("ATOM", '"("'))
    return {(end_of(node.start) + bool(node.start), end_of(node.end)) for node in nodes}


def judge_ladder(
    file: Path,
    sentences: list[list[str]],
    trees: list[bison_parser.Tree | None],
    tally: Tally,
    shown: str,
) -> None:
    """A ladder gives the trees of the exact grammar. It refuses more only if it says so."""

    def shape(tree: bison_parser.Tree | None) -> set[tuple[int, int]] | None:
        return {(node.start, node.end) for node in tree.walk()} if tree else None

    done = program.attempt("grammar", file, "--to", "bison", "--ladder")
    if "in no single order" in done.stderr:
        return
    tally.ladders += 1
    if bison_parser.conflicts(done.stdout):
        tally.conflicts.append(f"the ladder of {shown}")
    may_refuse = done.stdout.startswith("// Unlike the table")
    for exact, own in zip(trees, bison_parser.parse(done.stdout, sentences), strict=True):
        if shape(own) != shape(exact) and not (may_refuse and own is None):
            tally.differences.append(f"the ladder reads a text otherwise: {shown}")


def judge(table: Table, rng: random.Random, folder: Path, tally: Tally) -> None:
    sentences = [sentence(rng, table.patterns, rng.randint(1, 3)) for _ in range(SENTENCES)]
    ending = " .\n" if table.suffix == ".pl" else "\n"
    head, shown = "".join(f"{line}\n" for line in table.lines), "; ".join(table.lines)
    lines = [" ".join(tokens) + ending for tokens in sentences]
    file = folder / f"table{table.suffix}"
    file.write_text(head + "".join(lines))

    grammar = program.run("grammar", file, "--to", "bison").stdout
    declares = any(f"%{word}" in grammar for word in ("left", "right", "nonassoc", "prec"))
    if declares or bison_parser.conflicts(grammar):
        tally.conflicts.append(shown)
    named = [["ATOM" if token == ATOM else f'"{token}"' for token in each] for each in sentences]
    trees = bison_parser.parse(grammar, named)

    nodes = program.explain(file).nodes
    found = json.loads(program.run("check", "--format", "json", file).stdout)
    refused = {item["line"] - len(table.lines) - 1 for item in found if item["severity"] == "error"}
    if any(index < 0 for index in refused):
        tally.differences.append(f"a declaration is refused: {shown}")
    judge_ladder(file, named, trees, tally, shown)
    offset = len(head)
    for index, (tokens, line, tree) in enumerate(zip(sentences, lines, trees, strict=True)):
        spans = {span for span in nodes if offset <= span[0] < offset + len(line)}
        ours = None if index in refused else spans
        theirs = applications(tree, tokens, offset) if tree else None
        if ours != theirs:
            tally.differences.append(f"{line.strip()}: ours {ours}, bison's {theirs}: {shown}")
        elif tree:
            tally.trees += 1
        else:
            tally.refusals += 1
        offset += len(line)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tables", type=int, default=40, help="how many native tables")
    options = parser.parse_args()
    packages.install("bison", "gcc")
    rng, report = random.Random(options.seed), Report()
    ladders = 0
    for name, make, count in (
        ("native", native_table, options.tables),
        ("Prolog", prolog_table, 1),
    ):
        tally = Tally()
        with scratch() as folder:
            for _ in range(count):
                judge(make(rng), rng, folder, tally)
        figure = f"{name}: {len(tally.conflicts)} of {count} grammars have a conflict"
        report.check(not tally.conflicts, figure, tally.conflicts)
        figure = (
            f"{name}: {tally.trees:,} trees are the same, both refuse {tally.refusals:,} "
            f"expressions, and {len(tally.differences):,} differ"
        )
        report.check(tally.trees > 0 and not tally.differences, figure, tally.differences)
        ladders += tally.ladders
    report.check(ladders > 0, f"{ladders} of the tables have a ladder")
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
