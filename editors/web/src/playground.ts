// Holds the work, and keeps the editor and the answers in step with it.
import { part } from "../../vscode/webview/words";
import { button, showProblems, showReadings } from "./answers";
import { Editor } from "./editor";
import { Program } from "./program";
import type { Answers, Questions } from "./protocol";
import { shownFile, type Work } from "./work";

/** Problems are shown once the typing pauses for so long. */
const PAUSE_MS = 120;

export function say(message: string): void {
  part("message").textContent = message;
}

export class Playground {
  readonly #program = new Program((cause) => {
    this.#fail(cause);
  });
  readonly #editor = new Editor(part("editor"), {
    moved: (cursor, text) => {
      this.#move(cursor, text);
    },
    hover: (at) => this.#ask("hover", { at }),
  });
  #pause: number | undefined;

  constructor(
    public work: Work,
    /** Called after each change that the user makes to the files. */
    private readonly onEdit: () => void,
  ) {}

  open(work: Work): void {
    this.work = structuredClone(work);
    const tabs = this.work.files.map(({ name }) => {
      const tab = button(name, () => void this.showFile(name));
      tab.ariaPressed = String(name === work.shown);
      return tab;
    });
    part("files").replaceChildren(...tabs);
    part("remove").toggleAttribute("disabled", tabs.length === 1);
    (part("style") as HTMLSelectElement).value = work.style;
    (part("reveal") as HTMLInputElement).checked = work.revealsAll;
    part("status").textContent = "Reading…";
    this.#editor.open(shownFile(this.work), work.cursor);
    showProblems([], this.#editor);
    part("readings").replaceChildren();
    void this.look();
    void this.check();
  }

  edit(work: Work): void {
    this.open(work);
    this.onEdit();
  }

  /** It opens with the cursor in its first expression. */
  async showFile(name: string): Promise<void> {
    this.open({ ...this.work, shown: name, cursor: 0 });
    part("files").querySelector<HTMLElement>("[aria-pressed=true]")?.focus();
    const first = (await this.#ask("groupings", {}))?.known[0];
    if (first && this.work.cursor === 0) this.#editor.moveTo(first.range.from);
  }

  async look(): Promise<void> {
    const answer = await this.#ask("look", { at: this.work.cursor, alsoAs: this.work.alsoAs });
    if (answer === undefined) return;
    // Drawing measures the page, which is quicker before the editor has changed.
    showReadings(answer?.readings ?? [], this.#editor);
    this.#editor.shade(answer?.operands ?? []);
  }

  async check(): Promise<void> {
    const answer = await this.#ask("check", { revealsAll: this.work.revealsAll });
    if (!answer) return;
    this.#editor.show(answer);
    showProblems(answer.problems, this.#editor);
    part("status").textContent = answer.status;
  }

  async format(): Promise<void> {
    const changes = await this.#ask("format", { style: this.work.style });
    if (changes?.length) this.#editor.apply(changes);
    else if (changes !== undefined) say(`The ${this.work.style} style changes nothing here.`);
  }

  async saveSvg(): Promise<void> {
    const svg = await this.#ask("svg", { at: this.work.cursor });
    if (svg === null) say("The grouping here is not known, so there is no tree to save.");
    if (!svg) return;
    const href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
    Object.assign(document.createElement("a"), { href, download: "tree.svg" }).click();
    URL.revokeObjectURL(href);
  }

  /** An answer about an older text is dropped. */
  async #ask<Kind extends keyof Questions>(kind: Kind, question: Questions[Kind]): Promise<Answers[Kind] | null | undefined> {
    const text = this.#editor.text;
    const answer = await this.#program.ask(this.work, kind, question);
    return text === this.#editor.text ? answer : undefined;
  }

  #move(cursor: number, text: string | undefined): void {
    this.work.cursor = cursor;
    if (text !== undefined) shownFile(this.work).text = text;
    void this.look();
    if (text === undefined) return;
    this.onEdit();
    clearTimeout(this.#pause);
    this.#pause = setTimeout(() => void this.check(), PAUSE_MS);
  }

  #fail(cause: string): void {
    say(`${cause} Your text is kept, and the next edit starts mixfix again.`);
    part("status").textContent = "Not read";
    this.#editor.shade([]);
    this.#editor.show({ status: "", problems: [], marks: [], colours: [] });
    showProblems([], this.#editor);
    showReadings([], this.#editor);
  }
}
