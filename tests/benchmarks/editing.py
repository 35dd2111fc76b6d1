"""The server while someone types."""

import re
import shutil
import statistics
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from folders import scratch
from growth import allowance
from measure import MEGABYTE, run, seconds
from peers import corpora
from report import Report
from samples import LANGUAGES, Language
from session import Message, Session, session, session_in

KEYSTROKES = 2_000
SLOW_EDITS = 6
REPLAYED_LINES = 20
SOURCE_SUFFIXES = (".agda", ".hs", ".pl", ".sml", ".ML", ".v")


class Typist:
    """Edits one open file, and asks for a hover on the line in its middle."""

    def __init__(self, server: Session, language: Language, lines: int, head: str = "") -> None:
        text = language.of_block(head, lines) if head else language.of_lines(lines)
        rows = text.splitlines()
        self.server, self.size, self._language = server, len(text.encode()), language
        self.uri = server.open(f"Main{language.suffix}", text)
        self._line = len(rows) // 2
        self._column = rows[self._line].index("<*> b") + 4
        self._fixity = next(n for n, row in enumerate(rows) if "<*>" in row)
        self._level = next(n for n, c in enumerate(rows[self._fixity]) if c.isdigit())
        server.await_diagnostics(self.uri)

    def timed(self, edit: Message, is_right: Callable[[str], bool]) -> float:
        hover = self.server.hover(self.uri, self._line, self._column - 3)
        start = time.perf_counter()
        answer = self.server.exchange(edit, hover)
        taken = time.perf_counter() - start
        if not is_right(str(answer)):
            raise SystemExit(f"{self._language.name}: the hover does not show the edit: {answer}")
        return taken

    def asked(self, method: str) -> float:
        place = self.server.hover(self.uri, self._line, self._column - 3)["params"]
        request = self.server.request(method, place)
        start = time.perf_counter()
        if not self.server.exchange(request)["result"]:
            raise SystemExit(f"{self._language.name}: {method} has no answer")
        return time.perf_counter() - start

    def keystroke(self, turn: int) -> float:
        name = "ab"[turn % 2]
        edit = self.server.edit(self.uri, self._line, self._column, 1, name)
        return self.timed(edit, lambda hover: f"<*> {name})" in hover)

    def keystroke_to_tree(self, turn: int) -> float:
        edit = self.server.edit(self.uri, self._line, self._column, 1, "ab"[turn % 2])
        place = self.server.hover(self.uri, self._line, self._column)["params"]
        return seconds(
            partial(self.server.exchange, edit, self.server.request("mixfix/tree", place))
        )

    def refix(self, turn: int) -> float:
        declaration = self._language.declaration("<*>", 8 - turn % 2)
        level = declaration[self._level]
        edit = self.server.edit(self.uri, self._fixity, self._level, 1, level)
        return self.timed(edit, lambda hover: bool(re.search(rf"<\*>_? \(\D*{level}", hover)))

    def comment(self, _: int) -> float:
        """Opens a comment above the hover, which takes in the rest of the file, and undoes it."""
        opening, above = self._language.comment, self._line - 10
        edit = self.server.edit(self.uri, above, 0, 0, opening + " ")
        taken = self.timed(edit, lambda hover: "◀" not in hover)
        self.server.send(self.server.edit(self.uri, above, 0, len(opening) + 1, ""))
        return taken

    def with_pauses(self, edit: Callable[[int], float]) -> str:
        """The medians to the hover and to fresh diagnostics, for edits that are far apart."""
        hovers, reports = [], []
        for turn in range(SLOW_EDITS):
            time.sleep(0.05)
            start = time.perf_counter()
            hovers.append(edit(turn))
            self.server.await_diagnostics(self.uri)
            reports.append(time.perf_counter() - start)
        return f"{milliseconds(hovers)} to the hover, {milliseconds(reports)} to diagnostics"


def milliseconds(times: Sequence[float]) -> str:
    return f"{statistics.median(times) * 1000:.2f} ms"


def idle(server: Session) -> float:
    request = server.request("mixfix/nothing", {})
    return seconds(lambda: server.exchange(request))


def shading(report: Report) -> None:
    for language in LANGUAGES:
        with session(language.settings) as server:
            typist = Typist(server, language, 10_000)
            times: dict[str, list[float]] = {"mixfix/operands": [], "textDocument/hover": []}
            for _ in range(KEYSTROKES):
                for method, taken in times.items():
                    taken.append(typist.asked(method))
        shades, hovers = times.values()
        ratio = statistics.median(shades) / statistics.median(hovers)
        figure = f"{milliseconds(shades)}: {ratio:.2f} times a hover, of 1 allowed"
        report.check(ratio <= 1, f"shading: {language.name}: {figure}")


def typing(report: Report) -> None:
    for language in LANGUAGES:
        with session(language.settings) as one, session(language.settings) as other:
            short, long = Typist(one, language, 1_000), Typist(other, language, 100_000)
            small, large, nothing = list[float](), list[float](), list[float]()
            # In turns, so that a change in the machine's load meets all three.
            for _ in range(10):
                turns = range(KEYSTROKES // 10)
                small += map(short.keystroke, turns)
                large += map(long.keystroke, turns)
                nothing += (idle(other) for _ in turns)
            by_size, by_idle = (
                statistics.median(large) / statistics.median(each) for each in (small, nothing)
            )
            other.await_diagnostics(long.uri)
            report.check(
                by_size <= 2 and by_idle <= 5,
                f"typing: {language.name}, 100,000 lines: {milliseconds(large)} to the hover: "
                f"{by_size:.2f} times that of 1,000 lines, of 2 allowed, and "
                f"{by_idle:.1f} times an empty request, of 5 allowed",
                [
                    f"99th percentile: {statistics.quantiles(large, n=100)[-1] * 1000:.2f} ms",
                    f"after a pause: {long.with_pauses(long.keystroke)}",
                    f"an edit to a fixity: {long.with_pauses(long.refix)}",
                    f"opening a comment: {long.with_pauses(long.comment)}",
                ],
            )


def reach(report: Report) -> None:
    """An edit inside a long block, and an edit of a fixity, in 20,000 lines against 1,000."""
    for language in LANGUAGES:
        kinds = [(f"in `{head.strip()}`", head, Typist.keystroke) for head in language.block_heads]
        for what, head, edit in [*kinds, ("to a fixity", "", Typist.refix)]:
            with session(language.settings) as one, session(language.settings) as other:
                typists = [
                    Typist(one, language, 1_000, head),
                    Typist(other, language, 20_000, head),
                ]
                turns = [[settled(each, edit, turn) for each in typists] for turn in range(20)]
            small, large = zip(*turns, strict=True)
            ratio = statistics.median(large) / statistics.median(small)
            report.check(
                ratio <= 3,
                f"reach: {language.name}, an edit {what}: {milliseconds(large)} to the hover in "
                f"20,000 lines: {ratio:.2f} times that of 1,000 lines, of 3 allowed",
            )


def settled(typist: Typist, edit: Callable[[Typist, int], float], turn: int) -> float:
    """Waits for the diagnostics too, so that the next edit meets a server at rest."""
    taken = edit(typist, turn)
    typist.server.await_diagnostics(typist.uri)
    return taken


def replay(report: Report) -> None:
    """Types some lines of the largest file of each corpus again, with a hover after each key."""
    for name, folder in corpora().items():
        sources = (file for file in folder.rglob("*") if file.suffix in SOURCE_SUFFIXES)
        file = max(sources, key=lambda file: file.stat().st_size if has_code(file) else 0)
        text = file.read_text(encoding="utf-8")
        rows = text.split("\n")
        code = [n for n, row in enumerate(rows) if re.fullmatch(r"[ -~]* (=|is|:-)( [ -~]*)?", row)]
        times = []
        with (
            scratch() as parent,
            session_in(shutil.copytree(folder, parent / "copy"), {}) as server,
        ):
            uri = server.open(str(file.relative_to(folder)), text)
            server.await_diagnostics(uri)
            for line in code[:: max(1, len(code) // REPLAYED_LINES)]:
                server.send(server.edit(uri, line, 0, len(rows[line]), ""))
                for column, key in enumerate(rows[line]):
                    messages = (
                        server.edit(uri, line, column, 0, key),
                        server.hover(uri, line, column),
                    )
                    times.append(seconds(partial(server.exchange, *messages)))
            whole = seconds(partial(run, "check", file))
        slow = statistics.quantiles(times, n=100)[-1]
        report.check(
            statistics.median(times) < whole / 10,
            f"replay: {name}, {file.name}, {len(rows):,} lines: {milliseconds(times)} from a key "
            f"to its hover; a tenth of `check`, {whole * 100:.1f} ms, is allowed",
            [f"99th percentile of {len(times)} keys: {slow * 1000:.2f} ms"],
        )


def has_code(file: Path) -> bool:
    """The largest files of SWI-Prolog's library are tables."""
    return file.suffix != ".pl" or file.read_bytes().count(b" :-") > 100


def creep(report: Report) -> None:
    """One edit in a hundred is to a fixity, which makes the scope again."""
    for language in LANGUAGES:
        with session(language.settings) as server:
            typist, held = Typist(server, language, 1_000), []
            for turn in range(100_000):
                if turn % 100 < 98:
                    typist.keystroke(turn)
                else:
                    typist.refix(turn)
                if turn in (9_999, 99_999):
                    server.await_diagnostics(typist.uri)
                    held.append(server.memory("VmRSS"))
            peak, limit = server.memory("VmHWM"), allowance(typist.size)
        report.check(
            held[1] <= held[0] + 2 * MEGABYTE and peak <= limit,
            f"creep: {language.name}: {held[0] / MEGABYTE:.1f} MB after 10,000 edits and "
            f"{held[1] / MEGABYTE:.1f} MB after 100,000, of 2 MB more allowed; "
            f"{peak / MEGABYTE:.0f} MB at most, of {limit / MEGABYTE:.0f} allowed",
        )


def stalls(report: Report) -> None:
    """Hovers in a small document, while the server works on an extreme one."""
    for language in LANGUAGES:
        waits: list[float] = []
        busy = 0.0
        for text in language.extremes().values():
            with session(language.settings) as server:
                typist = Typist(server, language, 100)
                start = time.perf_counter()
                uri = server.open(f"Other{language.suffix}", text)
                waits += map(typist.keystroke, range(50))
                server.await_diagnostics(uri)
                busy = max(busy, time.perf_counter() - start)
        report.check(
            max(waits) < busy / 2,
            f"stalls: {language.name}: a hover waits {max(waits) * 1000:.1f} ms at most, while "
            f"another document takes up to {busy * 1000:.0f} ms; half of that is allowed",
        )
