"""Finds the grouping pairs of Agda and Haskell texts, whose oracles do not print them."""

import re
from collections.abc import Iterator

from program import Span

LITERAL = r""""(?:\\[\s\S]|[^"\\])*" | '(?:\\.[^'\s]*|[^'\\])'"""
AGDA_TOKEN = re.compile(rf"--.* | \{{- | {LITERAL} | [^\s(){{}};.@\"]+ | \S", re.VERBOSE)
SYMBOLS = r"[-!#$%&*+./<=>?@\\^|~:]+"
HASKELL_TOKEN = re.compile(
    rf"--+(?!{SYMBOLS}).* | ^\#.* | \{{- | {LITERAL}"
    rf" | (?:[A-Z][\w']*\.)*(?:\w[\w']*|{SYMBOLS}) | \S",
    re.VERBOSE | re.MULTILINE,
)
HASKELL_OPERATOR = re.compile(rf"(?:[A-Z][\w']*\.)*{SYMBOLS}|`")
HASKELL_LISTS = re.compile(
    r"^(?:import|module)\b.*(?:\n[ \t].*|\n(?=\n))*|deriving.*", re.MULTILINE
)
COMMENT_MARK = re.compile(r"\{-|-\}")


def agda_pairs(source: bytes) -> list[Span]:
    """Not `()`, a typed binder, or the list of an import."""
    return [
        span
        for span, before, inside in _pairs(source.decode(), AGDA_TOKEN)
        if inside and ":" not in inside and before not in ("using", "hiding", "renaming")
    ]


def haskell_pairs(source: bytes) -> list[Span]:
    """Not a tuple, a section, an operator's name, a view pattern, or a list of names."""

    def groups(inside: list[str]) -> bool:
        starts_well = inside[0] in ("\\", "-") or not HASKELL_OPERATOR.fullmatch(inside[0])
        return starts_well and "," not in inside and not HASKELL_OPERATOR.fullmatch(inside[-1])

    text = HASKELL_LISTS.sub(lambda found: re.sub("[()]", " ", found[0]), source.decode())
    return [span for span, _, inside in _pairs(text, HASKELL_TOKEN) if inside and groups(inside)]


def _pairs(text: str, token: re.Pattern[str]) -> Iterator[tuple[Span, str, list[str]]]:
    """Each pair, the token before it, and its tokens but for those in inner brackets."""
    outer: list[tuple[int, list[str]]] = []
    inside = [""]
    for found in _tokens(text, token):
        if found[0] in ("(", "[", "{") and (found[0] != "[" or token is HASKELL_TOKEN):
            outer.append((found.start(), inside))
            inside = []
            continue
        if outer and text[outer[-1][0]] + found[0] in ("()", "[]", "{}"):
            start, before = outer.pop()
            if found[0] == ")":
                span = len(text[:start].encode()), len(text[: found.end()].encode())
                yield span, "".join(before[-1:]), inside
            inside = before
        inside.append(found[0])


def _tokens(text: str, token: re.Pattern[str]) -> Iterator[re.Match[str]]:
    at = depth = 0
    while found := (COMMENT_MARK if depth else token).search(text, at):
        at = found.end()
        if depth or found[0] == "{-":
            depth += 1 if found[0] == "{-" else -1
        elif not found[0].startswith("--"):
            yield found
