"""The web page while someone types, beside the server."""

import json
import statistics
import subprocess

from editing import Typist, milliseconds
from folders import REPOSITORY
from report import Report
from samples import LANGUAGES, Language
from session import session

SUITE = REPOSITORY / "tests/editors/web"
LINES = 1_000
KEYS = 100
FRAME = 0.016


def in_page(language: Language) -> list[float]:
    text = language.of_lines(LINES)
    files = [{"name": f"Main{language.suffix}", "text": text}]
    if language.settings:
        files.append({"name": "mixfix.toml", "text": language.settings})
    cursor = text.index("<*> b", len(text) // 2) + len("<*> b")
    work = json.dumps({"files": files, "cursor": cursor})
    output = subprocess.check_output(
        ["node", SUITE / "keys.js"], input=work, text=True, timeout=120
    )
    return list(map(float, json.loads(output)))


def in_server(language: Language) -> list[float]:
    with session(language.settings) as server:
        typist = Typist(server, language, LINES)
        return [typist.keystroke_to_tree(turn) for turn in range(KEYS)]


def playground(report: Report) -> None:
    subprocess.run([SUITE / "install"], check=True)
    for language in LANGUAGES:
        page = in_page(language)
        native = in_server(language)
        allowed = max(5 * statistics.median(native), FRAME)
        report.check(
            statistics.median(page) <= allowed,
            f"playground: {language.name}: {milliseconds(page)} from a key to its tree, "
            f"of {allowed * 1000:.0f} allowed; the server takes {milliseconds(native)}",
        )
