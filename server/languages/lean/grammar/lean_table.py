#!/usr/bin/env python3
"""Writes table.txt, from the Lean that is on PATH. table.rs describes the format."""

import argparse
import json
import subprocess
from collections import defaultdict
from functools import cache
from pathlib import Path

HERE = Path(__file__).resolve().parent
HEAD = """\
# The grammar of {version}, as lean_table.py prints it. table.rs describes the format.
# It holds words, holes and levels of Lean 4, which is copyright Microsoft Corporation, Lean FRO and
# Lean's authors, under the Apache License, Version 2.0.
"""

# An antiquotation stands only in a quotation, which mixfix reads as one token.
SEEN_THROUGH = {
    "withAntiquot": 1,
    "withAntiquotSuffixSplice": 1,
    "tokenWithAntiquot": 0,
    "recover'": 0,
    "withResultOf": 0,
    "withSetOption": 0,
    "withSetOptionValue": 0,
    "withoutVersoSyntax": 0,
    "ifVerso": 1,
    "ifVersoModuleDocs": 1,
}
EMPTY = {"skip", "pushNone", "hygieneInfoNoAntiquot"}
ATOMS = {
    "identNoAntiquot": "name",
    "rawIdentNoAntiquot": "any-name",
    "numLitNoAntiquot": "number",
    "scientificLitNoAntiquot": "decimal",
    "hexnumNoAntiquot": "hex-digits",
    "strLitNoAntiquot": "string",
    "charLitNoAntiquot": "character",
    "nameLitNoAntiquot": "quoted-name",
    "commentBody": "comment-body",
    "mk": "field-number",
    "rawCh": "backtick",
    "checkWsBefore": "blank",
    "checkNoWsBefore": "no-blank",
    "checkLinebreakBefore": "line-break",
    "checkColGt": "right-of-column",
    "checkColGe": "not-left-of-column",
    "checkColEq": "in-column",
    "checkLineEq": "on-line",
    "checkStackTop": "after-name",
}
WRAPPERS = {
    "optionalNoAntiquot": "optional",
    "manyNoAntiquot": "many",
    "many1NoAntiquot": "some",
    "atomic": "atomic",
    "lookahead": "before",
    "notFollowedBy": "not-before",
    "withPosition": "block",
    "withPositionAfterLinebreak": "block-on-new-line",
    "withoutPosition": "no-block",
    "withoutForbidden": "allow-all",
    "withOpen": "opened",
    "withOpenDecl": "opened",
    "interpolatedStrNoAntiquot": "interpolated",
}
ONLY_FOR_ERRORS = {"Lean.Parser.Term.completion", "Lean.Parser.Term.pipeCompletion"}


class Unreadable(Exception):
    """A quotation, or a parser that only Lean's code can run."""


def quoted(field: str) -> str:
    return json.dumps(field.removeprefix("'"), ensure_ascii=False)


def short(kind: str) -> str:
    return kind.removeprefix("'").removeprefix("Lean.Parser.").replace(" ", "_")


class Printer:
    def __init__(self, parts: dict[str, list[str]], named: dict[str, str]) -> None:
        self.parts = parts
        self.lines: list[str] = []
        self.printed: set[str] = set()
        self.names: dict[str, str] = {}
        for name, part in sorted(named.items(), key=lambda each: (len(each[0]), each[0])):
            if len(self.in_a_row(part)) > 1:
                self.names.setdefault(self.core(part), name)

    def core(self, part: str) -> str:
        primitive, *arguments = self.parts[part]
        return self.core(arguments[SEEN_THROUGH[primitive]]) if primitive in SEEN_THROUGH else part

    def in_a_row(self, part: str, joint: str = "andthen") -> list[str]:
        part = self.core(part)
        primitive, *arguments = self.parts[part]
        if primitive == joint:
            return [each for argument in arguments for each in self.in_a_row(argument, joint)]
        return [] if primitive in EMPTY and joint == "andthen" else [part]

    def reference(self, part: str) -> str:
        """A part that has a name is printed once, before its first use."""
        part = self.core(part)
        name = self.names.get(part)
        if name is None:
            return self.one(part)
        if name not in self.printed:
            self.lines.append(f"piece {quoted(name)} {self.one(part)}")
            self.printed.add(name)
        return f"@{quoted(name)}"

    def row(self, part: str) -> list[str]:
        part = self.core(part)
        primitive, *arguments = self.parts[part]
        if primitive != "andthen":
            return [] if primitive in EMPTY else [self.one(part)]
        if node := self.node(part):
            return [node]
        return [
            each
            for argument in map(self.core, arguments)
            for each in (
                [self.reference(argument)] if argument in self.names else self.row(argument)
            )
        ]

    def levelled(self, part: str) -> tuple[list[str], list[str]] | None:
        """The levels of a node that checks and sets one, and the node."""
        nothing: list[list[str] | None] = [None, None]
        *checks, node, last = nothing + [self.parts.get(each) for each in self.in_a_row(part)]
        levels = [each[1] for each in checks if each and each[0] in ("checkPrec", "checkLhsPrec")]
        is_node = node and node[0] in ("node", "trailingNodeAux") and len(levels) == len(checks) - 2
        return (
            (levels, node)
            if node and is_node and levels and last and last[0] == "setLhsPrec"
            else None
        )

    def node(self, part: str) -> str | None:
        found = self.levelled(part)
        if found is None or found[1][0] != "node":
            return None
        levels, (_, kind, body) = found
        return f"(node {quoted(short(kind))} {levels[-1]} {self.inside(body)})"

    def inside(self, part: str) -> str:
        return self.reference(part) if self.core(part) in self.names else " ".join(self.row(part))

    def one(self, part: str) -> str:
        primitive, *arguments = self.parts[part]
        match primitive:
            case _ if primitive == "andthen" or primitive in EMPTY:
                row = self.row(part)
                return row[0] if len(row) == 1 else f"({' '.join(['row', *row])})"
            case _ if primitive in ATOMS:
                return ATOMS[primitive]
            case _ if primitive in WRAPPERS:
                return f"({WRAPPERS[primitive]} {self.inside(arguments[0])})"
            case "orelse":
                return f"(either {' '.join(map(self.reference, self.in_a_row(part, 'orelse')))})"
            case "symbolNoAntiquot":
                return quoted(arguments[0])
            case "unicodeSymbolNoAntiquot":
                return f"(either {quoted(arguments[0])} {quoted(arguments[1])})"
            case "nonReservedSymbolNoAntiquot":
                return f"&{quoted(arguments[0])}"
            case "categoryParser":
                return f"(hole {quoted(arguments[0])} {arguments[1]})"
            case "checkPrec":
                return f"(level {arguments[0]})"
            case "node":
                return f"(group {quoted(short(arguments[0]))} {self.inside(arguments[1])})"
            case "withForbidden":
                return f"(forbid {quoted(arguments[0])} {self.inside(arguments[1])})"
            case "sepByNoAntiquot" | "sepBy1NoAntiquot":
                least = int(primitive == "sepBy1NoAntiquot")
                item, separator = map(self.reference, arguments[:2])
                return f"(list {least} {arguments[2]} {item} {separator})"
        raise Unreadable(primitive)

    def rule(self, fields: list[str]) -> None:
        module, namespace, category, kind, side, priority, part = fields[:7]
        found = self.levelled(part)
        if found is None and side == "trailing":
            raise SystemExit(f"the levels of {kind} were not found")
        levels = [*found[0], "-"] if found else ["-", "-"]
        left = levels[1] if side == "trailing" else "-"
        body = self.inside(found[1][2]) if found else " ".join(self.row(part))
        names = " ".join(map(quoted, [module, namespace, category, short(kind)]))
        self.lines.append(f"rule {names} {priority} {levels[0]} {left} {body}")


def module_lines(imports: dict[str, list[str]], declaring: set[str]) -> list[str]:
    """For each module, which of the declaring ones its three kinds of importers see."""

    @cache
    def seen(module: str, only_public: bool) -> frozenset[str]:
        passed = [each for each in imports[module] if each.startswith("+") or not only_public]
        below = [seen(each.lstrip("+!"), only_public) for each in passed]
        return frozenset({module} & declaring).union(*below)

    @cache
    def seen_with_all(module: str) -> frozenset[str]:
        below = [
            seen_with_all(each.lstrip("+!")) if "!" in each else seen(each.lstrip("+"), True)
            for each in imports[module]
        ]
        return seen(module, True).union(*below)

    views: dict[frozenset[str], int] = {}
    modules = defaultdict(list)
    for module in imports:
        three = (seen(module, True), seen_with_all(module), seen(module, False))
        modules[tuple(views.setdefault(view, len(views)) for view in three)].append(module)
    order = [module for module in imports if module in declaring]
    lines = [f"declaring {' '.join(order)}"]
    for view in views:
        lines.append(
            f"view {' '.join(str(n) for n, module in enumerate(order) if module in view)}".strip()
        )
    return lines + [
        f"modules {' '.join(map(str, key))} {' '.join(names)}" for key, names in modules.items()
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--dump", type=Path, help="the output of LeanGrammar.lean, if it is at hand"
    )
    dump = parser.parse_args().dump
    command = ["lean", "--run", str(HERE / "LeanGrammar.lean"), "Std", "Lake", "Lake.CLI.Main"]
    text = dump.read_text() if dump else subprocess.check_output(command, text=True)
    rows = defaultdict(list)
    for line in text.split("\n"):
        kind, *fields = line.split("\t")
        rows[kind].append(fields)
    named = {short(name): part for name, part in rows["NAMED"]}
    printer = Printer({f"#{number}": fields for number, *fields in rows["PART"]}, named)
    for fields in sorted(
        rows["RULE"], key=lambda fields: fields[:4] if fields[0] == "-" else ["."]
    ):
        try:
            if fields[3] not in ONLY_FOR_ERRORS:
                printer.rule(fields)
        except Unreadable:
            continue
    # A rule can be named as a piece too, and the reader knows that.
    rules = {short(fields[3]) for fields in rows["RULE"]}
    for name, part in sorted(item for item in named.items() if item[0] not in rules):
        try:
            if (
                name not in printer.printed
                and (body := printer.reference(part)) != f"@{quoted(name)}"
            ):
                printer.lines.append(f"piece {quoted(name)} {body}")
        except Unreadable:
            continue
    words = defaultdict(list)
    for module, namespace, word in rows["TOKEN"]:
        words[module, namespace].append(word)
    lines = [f"category {quoted(name)} {behaviour}" for name, behaviour in sorted(rows["CATEGORY"])]
    declaring = {fields[0] for fields in rows["RULE"] + rows["TOKEN"]}
    lines += module_lines({name: rest for name, *rest in rows["MODULE"]}, declaring)
    lines += [f"words {' '.join(map(quoted, [*key, *sorted(all)]))}" for key, all in words.items()]
    version = subprocess.check_output(["lean", "--short-version"], text=True).strip()
    head = HEAD.format(version=f"Lean {version}") + f"version {version}\n"
    (HERE / "table.txt").write_text(head + "\n".join(lines + printer.lines) + "\n")


if __name__ == "__main__":
    main()
