"""The server while someone types a new clause into a long Prolog file."""

import shutil
import statistics
from pathlib import Path

import packages
from folders import scratch
from prolog import LIBRARY
from report import Report
from session import Session, session_in

FILE = "clp/clpfd.pl"
CLAUSE = "within(X, Low, High) :- X #>= Low + 1, member(X, [a, b]), X #=< (High * 2) - 1."
ALLOWED_MILLISECONDS = 10


def line_for_new_clause(rows: list[str]) -> int:
    """The first empty line after the middle of the file that lies between two clauses."""
    for line in range(len(rows) // 2, len(rows) - 1):
        if not rows[line] and rows[line - 1].endswith(".") and rows[line + 1][:1].islower():
            return line
    raise SystemExit(f"{FILE} has no place for a new clause")


def press(server: Session, uri: str, line: int, column: int, key: str) -> None:
    """Types one key, and asks for all that an editor shows after it."""
    document = {"uri": uri}
    cursor = {"line": line, "character": column + 1}
    screen = {
        "start": {"line": line - 25, "character": 0},
        "end": {"line": line + 25, "character": 0},
    }
    hints = {"textDocument": document, "range": screen}
    actions = {
        "textDocument": document,
        "range": {"start": cursor, "end": cursor},
        "context": {"diagnostics": []},
    }
    server.send(server.edit(uri, line, column, 0, key))
    server.await_diagnostics(uri)
    for method, params in (("inlayHint", hints), ("codeAction", actions)):
        answer = server.exchange(server.request(f"textDocument/{method}", params))
        if "error" in answer:
            raise SystemExit(f"{method} has failed: {answer['error']}")


def costs_of_keys(library: Path) -> list[float]:
    """The processor time of each key, in milliseconds."""
    text = (library / FILE).read_text(encoding="utf-8")
    line = line_for_new_clause(text.split("\n"))
    costs = []
    with session_in(library, {}) as server:
        uri = server.open_saved(FILE, text)
        server.await_diagnostics(uri)
        for column, key in enumerate(CLAUSE):
            before = server.processor_seconds()
            press(server, uri, line, column, key)
            costs.append((server.processor_seconds() - before) * 1000)
    return costs


def unfinished_clause(report: Report) -> None:
    """Until it has its full stop, the new clause takes in the next one."""
    packages.install("swi-prolog-nox")
    with scratch() as parent:
        costs = costs_of_keys(shutil.copytree(LIBRARY, parent / "library"))
    mean = statistics.mean(costs)
    report.check(
        mean <= ALLOWED_MILLISECONDS,
        f"unfinished-clause: {FILE}: {mean:.1f} ms of processor time for a key, "
        f"of {ALLOWED_MILLISECONDS} allowed",
        [f"the dearest of {len(costs)} keys: {max(costs):.0f} ms"],
    )
