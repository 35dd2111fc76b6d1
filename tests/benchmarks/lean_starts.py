"""The first answer in a Lean file, and a key in a file that imports all of Mathlib."""

import os
import statistics
import subprocess
import time
from functools import partial
from pathlib import Path

import lean_oracle
from editing import KEYSTROKES, idle, milliseconds
from measure import MEGABYTE, RUNS, seconds
from peers import compare, first_hover
from report import Report
from session import session_in

USES_MATHLIB = "import Mathlib\n\nlemma sum (a b : ℕ) : ∑ i ∈ s, a * i + b = 0 := sorry\n"


def lean_cold(report: Report) -> None:
    """From starting the server to its first hover, against Lean on the same file."""
    root = lean_oracle.sources()
    name = "Init/Data/List/Lemmas.lean"
    rows = (root / name).read_text(encoding="utf-8").split("\n")
    line = next(n for n, row in enumerate(rows) if row.startswith("theorem") and " + " in row)
    hovers = (first_hover(root, name, line, "+", expected="infixl:65") for _ in range(RUNS))
    ours = statistics.median(hovers)
    command: list[str | Path] = ["lean", root / name]
    check = partial(subprocess.run, command, env=lean_oracle.environment(), check=True)
    compare(report, "lean-cold", ours, "lean", seconds(check), required=100)


def lean_mathlib(report: Report) -> None:
    if "MIXFIX_MATHLIB" not in os.environ:
        report.check(False, "lean-mathlib: set MIXFIX_MATHLIB to a clone with .lake/packages")
        return
    root = Path(os.environ["MIXFIX_MATHLIB"]).resolve()
    files = sorted((root / "Mathlib").rglob("*.lean"))
    words = "notation|infix|prefix|postfix|syntax|macro|elab"
    command: list[str | Path] = ["grep", "-cE", words, *files]
    search = partial(subprocess.run, command, capture_output=True, check=True)
    hovers = []
    searches = []
    for _ in range(RUNS):
        searches.append(seconds(search))
        start = time.perf_counter()
        with session_in(root, {}) as server:
            uri = server.open_saved("Benchmark.lean", USES_MATHLIB)
            column = USES_MATHLIB.split("\n")[2].index("+")
            if "infixl:65" not in str(answer := server.exchange(server.hover(uri, 2, column))):
                raise SystemExit(f"mixfix did not group the sum: {answer}")
            hovers.append(time.perf_counter() - start)
            peak = server.memory("VmHWM")
    ratio = statistics.median(hovers) / statistics.median(searches)
    report.check(
        ratio <= 3 and peak < 200 * MEGABYTE,
        f"lean-mathlib: the first hover takes {milliseconds(hovers)}: {ratio:.2f} times grep, of 3 "
        f"allowed, and {peak / MEGABYTE:.0f} MB, of 200 allowed",
    )
    keys_with_mathlib(report, root)


def keys_with_mathlib(report: Report, root: Path) -> None:
    column = USES_MATHLIB.split("\n")[2].index("+")
    keys = []
    nothing = []
    with session_in(root, {}) as server:
        uri = server.open_saved("Benchmark.lean", USES_MATHLIB)
        server.await_diagnostics(uri)
        for turn in range(KEYSTROKES):
            edit = server.edit(uri, 2, column + 2, 1, "ab"[turn % 2])
            keys.append(seconds(partial(server.exchange, edit, server.hover(uri, 2, column))))
            nothing.append(idle(server))
    ratio = statistics.median(keys) / statistics.median(nothing)
    report.check(
        ratio <= 5,
        f"lean-mathlib: a key takes {milliseconds(keys)} to its hover: {ratio:.1f} times an empty "
        "request, of 5 allowed",
    )
