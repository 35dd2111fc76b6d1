#!/usr/bin/env python3
"""Judges the tables that are read from Happy, Menhir and lemon by the parsers that those make."""

import argparse
import json
import random
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import packages
import program
from folders import scratch
from report import Report

TABLES = 6
SENTENCES = 150
WORDS = {"P": "+", "M": "-", "S": "*", "D": "/", "C": "^", "L": "<"}
"""Each token's name starts with its letter."""


@dataclass(frozen=True)
class Rule:
    symbols: tuple[str, ...]
    """Tokens, and `e` for each operand."""
    level_of: str | None = None


@dataclass(frozen=True)
class Table:
    levels: list[tuple[str, list[str]]]
    rules: list[Rule]

    def directives(self, end: str = "") -> str:
        return "".join(f"%{side} {' '.join(tokens)}{end}\n" for side, tokens in self.levels)


def random_table(rng: random.Random) -> Table:
    """The rule with two tokens tells lemon, which goes by the first, from the others."""
    tokens = rng.sample([*WORDS, "U"], len(WORDS) + 1)
    cuts = [0, *sorted(rng.sample(range(1, len(tokens)), 4)), len(tokens)]
    sides = ("left", "left", "right", "nonassoc")
    levels = [(rng.choice(sides), tokens[cuts[n] : cuts[n + 1]]) for n in range(5)]
    rules = [Rule(("e", token, "e")) for token in "PMSD"]
    rules += [Rule(("e", "C", "L", "e")), Rule(("M", "e"), rng.choice(["U", None]))]
    return Table(levels, rules)


def sentence(rng: random.Random, table: Table, depth: int) -> list[str]:
    tokens: list[str] = []
    for symbol in rng.choice(table.rules).symbols:
        if symbol != "e":
            tokens.append(symbol)
        else:
            tokens += sentence(rng, table, depth - 1) if depth and rng.random() < 0.6 else ["A"]
    return tokens


def lines_of(command: Sequence[str | Path], folder: Path, given: str = "") -> list[str]:
    done = subprocess.run(command, cwd=folder, input=given, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout.splitlines()


def happy(table: Table, folder: Path, sentences: list[str]) -> tuple[str, list[str]]:
    def written(rule: Rule) -> str:
        parts = [f"${n}" if each == "e" else f'"{each}"' for n, each in enumerate(rule.symbols, 1)]
        level = f"%prec {rule.level_of}" if rule.level_of else ""
        return f'  | {" ".join(rule.symbols)} {level} {{ concat ["(", {", ".join(parts)}, ")"] }}\n'

    tokens = "".join(f"  {token} {{ '{token}' }}\n" for token in [*WORDS, "A"])
    text = "{\nmodule Main where\n}\n%name parse\n%tokentype { Char }\n%monad { Maybe }\n"
    text += f"%error {{ const Nothing }}\n%token\n{tokens}{table.directives()}%%\n"
    text += f'e :: {{ String }}\ne : A {{ "A" }} -- an atom\n{"".join(map(written, table.rules))}'
    text += (
        "{\nmain = interact (unlines . map (maybe \"\" id . parse . filter (/= ' ')) . lines)\n}"
    )
    (folder / "g.y").write_text(text + "\n")
    lines_of(["happy", "g.y"], folder)
    return "g.y", lines_of(["runghc", "g.hs"], folder, "\n".join(sentences))


def menhir(table: Table, folder: Path, sentences: list[str]) -> tuple[str, list[str]]:
    def written(rule: Rule) -> str:
        level = f"%prec {rule.level_of}" if rule.level_of else ""
        return f"  | {' '.join(rule.symbols)} {level} {{ () }}\n"

    text = f"%token {' '.join(WORDS)} A EOF\n{table.directives()}%start <unit> top\n%%\n"
    text += "top: e EOF { () }\n%inline op: P { () } | M { () } | S { () } | D { () }\n"
    text += "e:\n  | A { () } (* an atom *)\n  | x = e; op; e { x }\n"
    (folder / "g.mly").write_text(text + "".join(map(written, table.rules[4:])))
    command = ["menhir", "--interpret", "--interpret-show-cst", "g.mly"]
    output = "".join(lines_of(command, folder, "".join(f"{each} EOF\n" for each in sentences)))
    answers = output.replace("REJECT", "ACCEPT").split("ACCEPT")[1:]
    trees = ["".join(answer.split())[len("[top:") : -len("EOF]")] for answer in answers]
    plain = (tree.replace("[e:A]", "A").replace("[e:", "(").replace("]", ")") for tree in trees)
    return "g.mly", list(plain)


LEMON_DRIVER = """
%code {
int main(void) {
  const char *letters = "PMSDCLA";
  int tokens[] = { P, M, S, D, C, L, A };
  char line[999];
  while (fgets(line, sizeof line, stdin)) {
    void *parser = ParseAlloc(malloc);
    failed = 0;
    for (char *c = line; *c && !failed; c++)
      if (strchr(letters, *c)) Parse(parser, tokens[strchr(letters, *c) - letters], 0);
    if (!failed) Parse(parser, 0, 0);
    puts(failed ? "" : tree);
  }
}
}
"""


def lemon(table: Table, folder: Path, sentences: list[str]) -> tuple[str, list[str]]:
    def written(rule: Rule) -> str:
        symbols = [f"e(V{n})" if each == "e" else each for n, each in enumerate(rule.symbols)]
        form = "".join("%s" if each == "e" else each for each in rule.symbols)
        values = "".join(f", V{n}" for n, each in enumerate(rule.symbols) if each == "e")
        level = f"[{rule.level_of}]" if rule.level_of else ""
        action = f'char *made; asprintf(&made, "({form})"{values}); R = made;'
        return f"e(R) ::= {' '.join(symbols)}. {level} {{ {action} }}\n"

    text = "%include {\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n"
    text += "int failed; char *tree;\n}\n%token_type {char *}\n%syntax_error { failed = 1; }\n"
    text += f'{table.directives(".")}top ::= e(V). {{ tree = V; }}\ne(R) ::= A. {{ R = "A"; }}\n'
    (folder / "g.y").write_text(text + "".join(map(written, table.rules)) + LEMON_DRIVER)
    lines_of(["lemon", "-q", "g.y"], folder)
    lines_of(["cc", "-w", "-D_GNU_SOURCE", "-o", "g", "g.c"], folder)
    return "g.y", lines_of([folder / "g"], folder, "\n".join(sentences))


def our_trees(grammar: str, folder: Path, sentences: list[str]) -> list[str]:
    """In the same form as the parsers': empty for a sentence that is refused."""
    spellings = " ".join(f'{token}="{word}"' for token, word in WORDS.items())
    lines = (" ".join(WORDS.get(token, token) for token in each.split()) for each in sentences)
    file = folder / "uses.mixfix"
    file.write_text(f'import "{grammar}" (e) {spellings}\n' + "\n".join(lines) + "\n")
    found = json.loads(program.run("check", "--format", "json", file).stdout)
    refused = {each["line"] for each in found if each["severity"] == "error"}
    (folder / "mixfix.toml").write_text("line-width = 1000\n")
    program.format_in_place([file], "explicit")
    letters = str.maketrans({word: token for token, word in WORDS.items()} | {" ": ""})
    rows = enumerate(file.read_text().splitlines()[1:], 2)
    return ["" if number in refused else f"({row.translate(letters)})" for number, row in rows]


Generator = Callable[[Table, Path, list[str]], tuple[str, list[str]]]
GENERATORS: dict[str, Generator] = {"Happy": happy, "Menhir": menhir, "lemon": lemon}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    rng = random.Random(parser.parse_args().seed)
    packages.install("happy", "ghc", "menhir", "lemon", "gcc")
    report = Report()
    for name, generate in GENERATORS.items():
        differences = []
        trees = 0
        for _ in range(TABLES):
            table = random_table(rng)
            sentences = [" ".join(sentence(rng, table, 2)) for _ in range(SENTENCES)]
            with scratch() as folder:
                grammar, theirs = generate(table, folder, sentences)
                ours = our_trees(grammar, folder, sentences)
            trees += sum(map(bool, theirs))
            for text, one, other in zip(sentences, ours, theirs, strict=True):
                if one != other:
                    differences.append(f"{text}: ours {one!r}, its {other!r}: {table.levels}")
        figure = (
            f"{name}: {trees:,} trees of {TABLES * SENTENCES:,} texts, {len(differences)} differ"
        )
        report.check(trees > 0 and not differences, figure, differences)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
