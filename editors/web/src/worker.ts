// Runs the program, away from the page's own thread.
import start, { ask } from "mixfix-program";
import type { FromWorker } from "./protocol";

const COMPRESSED_TABLES = ["Agda", "Haskell"];

class DownloadError extends Error {}

/** The program calls this in the middle of an answer, so it must wait. Only a worker may do that. */
function fetchTable(name: string): Uint8Array {
  const request = new XMLHttpRequest();
  request.open("GET", `tables/${name}.${COMPRESSED_TABLES.includes(name) ? "bin" : "txt"}`, false);
  request.responseType = "arraybuffer";
  try {
    request.send();
  } catch {
    // The status below tells the same.
  }
  if (request.status !== 200) throw new DownloadError(`The table for ${name} could not be downloaded.`);
  return new Uint8Array(request.response as ArrayBuffer);
}

Object.assign(globalThis, { fetchTable });

const started = start({ module_or_path: "mixfix.wasm" }).catch(() => {
  throw new DownloadError("The program could not be downloaded.");
});

async function answer(request: string): Promise<FromWorker> {
  try {
    await started;
    return { kind: "answer", json: ask(request) };
  } catch (error) {
    if (error instanceof DownloadError) return { kind: "failure", cause: error.message };
    return { kind: "failure", cause: "mixfix stopped on this text, which may be nested too deeply for a browser." };
  }
}

addEventListener("message", ({ data }: MessageEvent<string>) => {
  void answer(data).then((message) => {
    postMessage(message);
  });
});
