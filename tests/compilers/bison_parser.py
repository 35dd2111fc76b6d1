"""Builds a parser with bison, and asks it for the trees of token sequences."""

import re
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from folders import scratch

_PROLOGUE = "%code { int yylex(void); void yyerror(const char *); }\n"

# Each sentence is a run of token numbers that ends in 0.
_DRIVER = r"""%%
#include <stdio.h>
static int ended;
int yylex(void) {
  int token = 0;
  if (!ended && scanf("%d", &token) != 1) token = 0;
  ended = !token;
  return token;
}
void yyerror(const char *message) { (void) message; }
int main(void) {
  static char buffer[1 << 16];
  setvbuf(stderr, buffer, _IOFBF, sizeof buffer);
  yydebug = 1;
  for (char c; scanf(" %c", &c) == 1;) {
    ungetc(c, stdin);
    ended = 0;
    fputs(yyparse() ? "Refused\n" : "Accepted\n", stderr);
    while (!ended) yylex();
  }
}
"""

_STEP = re.compile(r"^(?:Shifting token|Reducing stack by rule (\d+)|Accepted|Refused)", re.M)


@dataclass(frozen=True)
class Tree:
    """One reduction, over the tokens from `start` up to `end`."""

    lhs: str
    rhs: tuple[str, ...]
    start: int
    end: int
    children: tuple["Tree", ...]
    """One for each nonterminal of `rhs`."""

    def walk(self) -> Iterator["Tree"]:
        yield self
        for child in self.children:
            yield from child.walk()


def xml_report(grammar: Path, *options: str) -> ElementTree.Element:
    """Bison's account of the symbols, the rules and the automaton."""
    with scratch() as folder:
        return _generate(grammar, folder, *options)


def conflicts(text: str) -> int:
    """How many actions bison drops because no declaration settles a conflict."""
    with scratch() as folder:
        (folder / "grammar.y").write_text(text, encoding="utf-8")
        report = _generate(folder / "grammar.y", folder)
    return len(report.findall(".//reduction[@enabled='false']"))


def parse(text: str, sentences: Sequence[Sequence[str]]) -> list[Tree | None]:
    """The tree of each sentence, or None if the parser refuses it.

    Tokens are named as bison names them: `'+'`, `NUM`, or `"<="` for one that has an alias.
    The grammar's epilogue is left out.
    """
    declarations, rules, *_ = re.split(r"(?m)^%%", text)
    with scratch() as folder:
        grammar = folder / "grammar.y"
        grammar.write_text(f"{_PROLOGUE}{declarations}%%{rules}\n{_DRIVER}", encoding="utf-8")
        report = _generate(grammar, folder, "--debug")
        subprocess.run(["cc", "-w", "-o", "parser", "parser.c"], cwd=folder, check=True)
        numbers = {t.attrib["name"]: t.attrib["token-number"] for t in report.iter("terminal")}
        lines = (" ".join([*(numbers[token] for token in tokens), "0\n"]) for tokens in sentences)
        trace = subprocess.run(
            [folder / "parser"],
            input="".join(lines).encode(),
            capture_output=True,
            timeout=300,
            check=True,
        ).stderr.decode(errors="replace")
    trees = list(_replay(trace, report))
    if len(trees) != len(sentences):
        raise SystemExit(f"the parser answered {len(trees)} of {len(sentences)} sentences")
    return trees


def _generate(grammar: Path, folder: Path, *options: str) -> ElementTree.Element:
    report, parser = folder / "parser.xml", folder / "parser.c"
    command = ["bison", "-Wnone", *options, f"--xml={report}", f"--output={parser}", str(grammar)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(f"bison refuses {grammar}:\n{done.stderr}")
    return ElementTree.parse(report).getroot()


def _replay(trace: str, report: ElementTree.Element) -> Iterator[Tree | None]:
    """Rebuilds the trees from the debug trace, so that the rules need no actions."""
    rules = {
        rule.attrib["number"]: (
            rule.findtext("lhs", ""),
            tuple(symbol.text or "" for symbol in rule.iterfind("rhs/symbol")),
        )
        for rule in report.iterfind("grammar/rules/rule")
    }
    stack: list[tuple[int, Tree | None]] = []
    shifted = 0
    for step in _STEP.finditer(trace):
        if step[1]:
            lhs, rhs = rules[step[1]]
            base = len(stack) - len(rhs)
            start = stack[base][0] if rhs else shifted
            children = tuple(tree for _, tree in stack[base:] if tree)
            stack[base:] = [(start, Tree(lhs, rhs, start, shifted, children))]
        elif step[0] == "Shifting token":
            stack.append((shifted, None))
            shifted += 1
        else:
            yield stack[0][1] if step[0] == "Accepted" else None
            stack, shifted = [], 0
