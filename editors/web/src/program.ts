// Asks the worker one question at a time, and starts it again if it fails.
import type { Answers, FromWorker, Questions } from "./protocol";
import type { Work } from "./work";

/** This includes the download of the program or of a table, on a slow line. */
const PATIENCE_MS = 60_000;

interface Waiting {
  request: string;
  resolve(json: string | undefined): void;
}

export class Program {
  #worker: Worker | undefined;
  /** By the kind of question. A newer one takes the place of an older one. */
  readonly #waiting = new Map<string, Waiting>();
  #isBusy = false;

  constructor(private readonly onFailure: (cause: string) => void) {}

  /** `null` if there is nothing to say. `undefined` if the program failed, or a newer question took its place. */
  async ask<Kind extends keyof Questions>(work: Work, kind: Kind, question: Questions[Kind]): Promise<Answers[Kind] | null | undefined> {
    const files = work.files.map(({ name, text, earlier }) => ({ name: wellFormed(name), text: wellFormed(text), earlier: earlier && wellFormed(earlier) }));
    const request = JSON.stringify({ files, shown: wellFormed(work.shown), question: { kind, ...question } });
    const json = await new Promise<string | undefined>((resolve) => {
      this.#waiting.get(kind)?.resolve(undefined);
      this.#waiting.set(kind, { request, resolve });
      void this.#workThrough();
    });
    return json === undefined ? undefined : (JSON.parse(json) as Answers[Kind] | null);
  }

  async #workThrough(): Promise<void> {
    if (this.#isBusy) return;
    this.#isBusy = true;
    for (const [kind, waiting] of this.#waiting) {
      this.#waiting.delete(kind);
      const outcome = await this.#exchange(waiting.request);
      if (outcome.kind === "failure") {
        this.#worker?.terminate();
        this.#worker = undefined;
        this.onFailure(outcome.cause);
      }
      waiting.resolve(outcome.kind === "answer" ? outcome.json : undefined);
    }
    this.#isBusy = false;
  }

  #exchange(request: string): Promise<FromWorker> {
    this.#worker ??= new Worker("worker.js", { type: "module" });
    const worker = this.#worker;
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, PATIENCE_MS, { kind: "failure", cause: "mixfix took too long on this text." });
      const finish = (outcome: FromWorker) => {
        clearTimeout(timer);
        resolve(outcome);
      };
      worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
        finish(data);
      };
      worker.onerror = () => {
        finish({ kind: "failure", cause: "The program could not be started." });
      };
      worker.postMessage(request);
    });
  }
}

/** Half of a surrogate pair is no character to Rust. Its stand-in has the same length. */
function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, "\uFFFD");
}
