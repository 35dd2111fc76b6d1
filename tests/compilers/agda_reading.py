"""Turns the oracle's token ranges into the spans of operator applications.

Not operator applications, for the oracle as for mixfix: `_+_ a b`, `→`, `λ`, and the `_>>=_` that
the compiler makes out of a `do` block.
"""

import re
from collections.abc import Iterator
from itertools import accumulate

from corpus import Reading
from oracle_cache import Answer

Range = tuple[int, int]
"""Code points from 0."""

TOKEN = re.compile(
    r"""--.* | \{- | "(?:\\.|[^"\\])*" | '(?:\\.[^'\s]*|[^'\\])' | [(){}] | [^\s(){};.@"]+""",
    re.VERBOSE,
)
COMMENT_MARK = re.compile(r"\{-|-\}")
ABSURD = re.compile(r"\s*(\(\s*\)|\{\s*\})")
OPENING = frozenset("({⦃⦇")
CLOSING = frozenset(")}⦄⦈")


def reading(text: str, answer: Answer) -> Reading:
    (kind, tree), *rows = answer
    if kind == "ERR":
        return Reading(frozenset(), "error", clean=False, complaint=tree)
    at = list(accumulate((len(char.encode()) for char in text), initial=0))
    partners = _partners(text)
    whole = (_extent(text, partners, tokens) for tokens in _applications(text, rows))
    spans = frozenset((at[start], at[end]) for start, end in whole)
    unseen = frozenset((at[start], at[end]) for start, end in _idioms(text, partners))
    return Reading(spans, tree, clean=True, unseen=unseen)


def _idioms(text: str, partners: dict[int, int]) -> Iterator[Range]:
    """The whole inside of each idiom bracket.

    The scope checker turns `⦇ a ∷ b ⦈` into `pure _∷_ <*> a <*> b`, so the outermost operator is
    gone from the tree. The applications in its operands are still judged.
    """
    for start, end in partners.items():
        if text[start] == "⦇":
            inside = text[start + 1 : end]
            yield end - len(inside.lstrip()), start + 1 + len(inside.rstrip())


def _applications(text: str, rows: Answer) -> Iterator[list[Range]]:
    for kind, *fields in rows:
        if kind == "PAT":
            name, holes, head, *arguments = fields
            written = " ".join(text[start:end] for start, end in _ranges(head))
            # A name written whole is in prefix form. For `...` the compiler copies the patterns
            # of the clause above, where they are counted.
            if holes == "0" or written in ("", "...", "…") or f".{written}".endswith(f".{name}"):
                continue
            # In `(f ∘ g) x`, the last argument is no operand.
            fields = [head, *arguments[: int(holes)]]
        if fields[0]:  # Code that the compiler generates has no position.
            yield [token for field in fields for token in _ranges(field)]


def _ranges(field: str) -> list[Range]:
    return [(int(start) - 1, int(end) - 1) for start, end in re.findall(r"(\d+)-(\d+)", field)]


def _extent(text: str, partners: dict[int, int], tokens: list[Range]) -> Range:
    """The compiler gives `(a) + f {b}` as `a) + f {b`: takes in the other half of each pair.

    A pair round the whole application has neither half inside, so it stays out.
    """
    start, end = min(start for start, _ in tokens), max(end for _, end in tokens)
    # The range of `λ ()` holds only the `λ`.
    if text[end - 1] in "λ\\" and (absurd := ABSURD.match(text, end)):
        end = absurd.end()
    end = _past_later_statements(text, tokens, end)
    halves = [partners[at] for at in range(start, end) if at in partners]
    return min([start, *halves]), max([end, *(half + 1 for half in halves)])


def _past_later_statements(text: str, tokens: list[Range], end: int) -> int:
    """Agda 2.8 ends the range of a `do` block at the first of several `let` statements."""
    line = text.rfind("\n", 0, end) + 1
    margin = re.compile(r" +(?=let )").match(text, line)
    if not margin or (margin.end(), margin.end() + len("let")) not in tokens:
        return end
    statements = re.compile(rf"(?:\n{margin[0]}let .*)(?:\n{margin[0]}.*)*").match(text, end)
    return statements.end() if statements else end


def _partners(text: str) -> dict[int, int]:
    """The other half of each bracket in code."""
    partners: dict[int, int] = {}
    opened: list[int] = []
    at = 0
    while token := TOKEN.search(text, at):
        at = token.end()
        if token[0] == "{-":
            at = _comment_end(text, token.start())
        elif token[0] in OPENING:
            opened.append(token.start())
        elif token[0] in CLOSING:
            start = opened.pop()
            partners[start], partners[token.start()] = token.start(), start
    return partners


def _comment_end(text: str, start: int) -> int:
    depth = 0
    for mark in COMMENT_MARK.finditer(text, start):
        depth += 1 if mark[0] == "{-" else -1
        if not depth:
            return mark.end()
    return len(text)
