"""An editor's end of a language server on real stdio."""

import json
import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from folders import scratch
from program import BINARY

Message = dict[str, Any]


class Session:
    def __init__(self, process: subprocess.Popen[bytes], folder: Path) -> None:
        assert process.stdin and process.stdout
        self._input, self._output = process.stdin, process.stdout
        self._process, self._folder, self._count = process, folder, 0
        self._published: dict[str, int] = {}
        self.versions: dict[str, int] = {}

    def request(self, method: str, params: object) -> Message:
        self._count += 1
        return {"id": self._count, "method": method, "params": params}

    def exchange(self, *messages: Message) -> Message:
        """Sends them in one write, and returns the answer to the last."""
        self.send(*messages)
        while (answer := self._receive()).get("id") != messages[-1]["id"] or "method" in answer:
            pass
        return answer

    def send(self, *messages: Message) -> None:
        bodies = (json.dumps({"jsonrpc": "2.0", **each}).encode() for each in messages)
        self._input.write(b"".join(b"Content-Length: %d\r\n\r\n%b" % (len(b), b) for b in bodies))
        self._input.flush()

    def open(self, name: str, text: str) -> str:
        (self._folder / name).write_text(text, encoding="utf-8")
        return self.open_saved(name, text)

    def open_saved(self, name: str, text: str) -> str:
        uri = (self._folder / name).as_uri()
        self.versions[uri] = 0
        document = {"uri": uri, "languageId": "", "version": 0, "text": text}
        self.send({"method": "textDocument/didOpen", "params": {"textDocument": document}})
        return uri

    def edit(self, uri: str, line: int, column: int, length: int, text: str) -> Message:
        self.versions[uri] += 1
        start, end = ({"line": line, "character": at} for at in (column, column + length))
        params = {
            "textDocument": {"uri": uri, "version": self.versions[uri]},
            "contentChanges": [{"range": {"start": start, "end": end}, "text": text}],
        }
        return {"method": "textDocument/didChange", "params": params}

    def hover(self, uri: str, line: int, column: int) -> Message:
        params = {"textDocument": {"uri": uri}, "position": {"line": line, "character": column}}
        return self.request("textDocument/hover", params)

    def await_diagnostics(self, uri: str) -> None:
        """Until those of the present version have come."""
        while self._published.get(uri) != self.versions[uri]:
            self._receive()

    def memory(self, field: str) -> int:
        """`VmRSS` is the resident bytes now, and `VmHWM` their peak."""
        status = Path(f"/proc/{self._process.pid}/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) * 1024

    def processor_seconds(self) -> float:
        """User and system time so far, of all threads. It counts in ticks, mostly of 10 ms."""
        fields = Path(f"/proc/{self._process.pid}/stat").read_text().rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def _receive(self) -> Message:
        if not (header := self._output.readline()):
            raise SystemExit("the server has stopped")
        self._output.readline()
        message: Message = json.loads(self._output.read(int(header.split(b":")[1])))
        if message.get("method") == "textDocument/publishDiagnostics":
            self._published[message["params"]["uri"]] = message["params"].get("version")
        return message


@contextmanager
def session(settings: str = "") -> Iterator[Session]:
    """In an empty project."""
    with scratch() as folder:
        (folder / "mixfix.toml").write_text(settings, encoding="utf-8")
        with session_in(folder, {}) as server:
            yield server


@contextmanager
def session_in(folder: Path, capabilities: Message) -> Iterator[Session]:
    pipe = subprocess.PIPE
    with subprocess.Popen([BINARY, "lsp"], stdin=pipe, stdout=pipe) as process:
        server = Session(process, folder)
        of_documents = {"publishDiagnostics": {"versionSupport": True}}
        of_documents |= capabilities.get("textDocument", {})
        capabilities = capabilities | {"textDocument": of_documents}
        params = {"capabilities": capabilities, "rootUri": folder.as_uri()}
        server.exchange(server.request("initialize", params))
        server.send({"method": "initialized", "params": {}})
        try:
            yield server
        finally:
            process.kill()
