#!/usr/bin/env python3
"""Blanks one real pair of parentheses at a time, and asks whether a fix brings it back.

Few pairs are missed by the grammar, and compilers are slow. So mixfix sees many blanked pairs,
and the compiler a sample of those that were reported and of those that were not.
"""

import random
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import agda_oracle
import prolog
from corpus import Corpus, Selection, copy_of
from planted import corpora
from program import Span
from report import Report, excerpt
from session import Message, Session, session_in
from written_pairs import agda_pairs, haskell_pairs

PASS_MARK = 0.75
GROUPING_ERRORS = {
    "agda": agda_oracle.GROUPING_ERROR,
    "haskell": "Precedence parsing error|of a section|in function application",
    "prolog": "",
}
"""How each compiler words a refusal for grouping. Prolog's reader has no other refusals."""
CAPABILITIES = {
    "textDocument": {
        "diagnostic": {},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
    }
}
"""Without the second, fixes come as commands, whose edits cannot be seen."""


@dataclass(frozen=True)
class Case:
    """One blanked pair, and what mixfix says then."""

    file: Path
    source: bytes
    pair: Span
    codes: frozenset[str]
    """Those of the errors."""
    fixes: Sequence[str]
    """Their titles."""
    rank: int | None
    """The place of the author's pair among the fixes, from 0."""

    def __str__(self) -> str:
        return excerpt(self.file, self.source, self.pair)


def blanked(source: bytes, pair: Span) -> bytes:
    start, end = pair
    return b" ".join([source[:start], source[start + 1 : end - 1], source[end:]])


def pairs_in(language: str, corpus: Corpus) -> list[list[Span]]:
    """The grouping pairs of each file. mixfix has no say in them."""
    sources = [(corpus.root / file).read_bytes() for file in corpus.files]
    if language != "prolog":
        return list(map(agda_pairs if language == "agda" else haskell_pairs, sources))
    answers = prolog.ask_reader(["pairs"], corpus.root, corpus.files)
    return [
        [(at[start], at[end]) for start, end, _ in answer["pairs"]]
        for at, answer in zip(map(prolog.byte_offsets, sources), answers, strict=True)
    ]


def position(source: bytes, offset: int) -> tuple[int, int]:
    """A line, and a column as the protocol counts it."""
    before = source[source.rfind(b"\n", 0, offset) + 1 : offset]
    return source.count(b"\n", 0, offset), len(before.decode().encode("utf-16-le")) // 2


def fixed(text: str, action: Message) -> str:
    lines = [line.encode("utf-16-le") for line in text.split("\n")]
    (insertions,) = action["edit"]["changes"].values()
    for edit in reversed(insertions):
        line, at = edit["range"]["start"]["line"], 2 * edit["range"]["start"]["character"]
        lines[line] = lines[line][:at] + edit["newText"].encode("utf-16-le") + lines[line][at:]
    return "\n".join(line.decode("utf-16-le") for line in lines)


def errors(server: Session, uri: str) -> list[Message]:
    request = server.request("textDocument/diagnostic", {"textDocument": {"uri": uri}})
    return [each for each in server.exchange(request)["result"]["items"] if each["severity"] == 1]


def fixes(server: Session, uri: str, error: Message) -> list[Message]:
    context = {"diagnostics": [], "only": ["quickfix"]}
    params = {"textDocument": {"uri": uri}, "range": error["range"], "context": context}
    actions = server.exchange(server.request("textDocument/codeAction", params))["result"]
    return [each for each in actions or () if each["diagnostics"] == [error]]


def screen(server: Session, file: Path, source: bytes, pairs: Sequence[Span]) -> Iterator[Case]:
    uri = server.open(str(file), source.decode())
    # An error that is there from the start would count for every pair.
    for pair in [] if errors(server, uri) else pairs:
        ends = [position(source, pair[0]), position(source, pair[1] - 1)]
        server.send(*(server.edit(uri, *end, 1, " ") for end in ends))
        found = errors(server, uri)
        actions = [action for error in found for action in fixes(server, uri, error)]
        results = (fixed(blanked(source, pair).decode(), action).encode() for action in actions)
        is_original = [b"".join(each.split()) == b"".join(source.split()) for each in results]
        rank = is_original.index(True) if any(is_original) else None
        codes = frozenset(error["code"] for error in found)
        yield Case(file, source, pair, codes, [action["title"] for action in actions], rank)
        server.send(server.edit(uri, *ends[0], 1, "("), server.edit(uri, *ends[1], 1, ")"))
    server.send({"method": "textDocument/didClose", "params": {"textDocument": {"uri": uri}}})


def cases_of(language: str, corpus: Corpus, in_a_file: Selection) -> Iterator[Case]:
    with copy_of(corpus.root) as copy, session_in(copy, CAPABILITIES) as lsp:
        for file, pairs in zip(corpus.files, pairs_in(language, corpus), strict=True):
            source = (copy / file).read_bytes()
            # The protocol carries UTF-8 only, and a few old files are in Latin-1.
            if pairs and source.decode(errors="ignore").encode() == source:
                yield from screen(lsp, file, source, in_a_file.of(pairs))


def refusals(corpus: Corpus, cases: Sequence[Case]) -> dict[int, str]:
    """The compiler's complaint about each case that it refuses, by the case's index."""
    found: dict[int, str] = {}
    pending = list(enumerate(cases))
    with copy_of(corpus.root) as copy:
        while pending:
            # A file holds one case at a time, and the compiler starts once for each round.
            in_round = {case.file: (index, case) for index, case in pending}
            for file, (index, case) in in_round.items():
                (copy / file).write_bytes(blanked(case.source, case.pair))
                pending.remove((index, case))
            readings = zip(in_round.values(), corpus.read(copy, list(in_round)), strict=True)
            found |= {index: each.complaint for (index, _), each in readings if not each.clean}
    return found


def judge_fixes(report: Report, language: str, cases: Sequence[Case]) -> None:
    reported = [case for case in cases if case.codes]
    missed = [
        f"{case}, but {case.fixes or set(case.codes)}" for case in reported if case.rank is None
    ]
    found, first = len(reported) - len(missed), sum(case.rank == 0 for case in reported)
    report.check(
        bool(reported) and found >= PASS_MARK * len(reported),
        f"{language}: {len(reported):,} of {len(cases):,} blanked pairs are reported. The author's "
        f"is among the fixes for {found:,} ({found / max(len(reported), 1):.0%}, of "
        f"{PASS_MARK:.0%} required), and first for {first:,}",
        missed,
    )
    later = [f"{case}, after {case.fixes[: case.rank]}" for case in reported if case.rank]
    report.note(f"it comes later for {len(later):,}", later)


def judge_reports(report: Report, language: str, corpus: Corpus, cases: Sequence[Case]) -> None:
    refused = refusals(corpus, cases)
    wrong = []
    for index, case in enumerate(cases):
        complaint = refused.get(index)
        is_for_grouping = complaint is not None and re.search(GROUPING_ERRORS[language], complaint)
        if bool(case.codes) != bool(is_for_grouping):
            verdict = "takes it" if complaint is None else f"says: {complaint[:300]}"
            wrong.append(
                f"{case}: {', '.join(case.codes) or 'no error'}, and the compiler {verdict}"
            )
    reported = sum(bool(case.codes) for case in cases)
    report.check(
        not wrong,
        f"{corpus.name}: of {reported:,} reported and {len(cases) - reported:,} unreported cases, "
        f"the compiler judges {len(wrong):,} otherwise",
        wrong,
    )


def main() -> int:
    parser = Selection.parser(__doc__)
    parser.add_argument("languages", nargs="+", choices=GROUPING_ERRORS)
    parser.add_argument("--pairs", type=int, default=100, help="the most to blank in a file")
    parser.add_argument("--ask", type=int, default=10, help="cases of each kind for the compiler")
    parser.add_argument("--list", action="store_true", help="print every example")
    args = parser.parse_args()
    report = Report(None) if args.list else Report()
    rng = random.Random(args.seed)
    for language in args.languages:
        all_cases: list[Case] = []
        with corpora(language, Selection.from_arguments(args)) as found:
            for corpus in found:
                cases = list(cases_of(language, corpus, Selection(args.pairs, args.seed)))
                all_cases += cases
                rng.shuffle(cases)
                reported = [case for case in cases if case.codes][: args.ask]
                unreported = [case for case in cases if not case.codes][: args.ask]
                if args.ask:
                    judge_reports(report, language, corpus, reported + unreported)
        judge_fixes(report, language, all_cases)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
