// The editor component. It draws what the program says, and knows no language itself.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { toml } from "@codemirror/legacy-modes/mode/toml";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Range as Placed, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, highlightSpecialChars, hoverTooltip, keymap, lineNumbers, WidgetType } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { explanationOf, expressionOf, textIn } from "../../vscode/webview/words";
import type { Answers, Change, Problem, Range } from "./protocol";
import type { File } from "./work";

export interface Listener {
  /** `text` is given if it has changed. */
  moved(cursor: number, text: string | undefined): void;
  hover(at: number): Promise<Answers["hover"] | null | undefined>;
}

/** Decorations that are replaced all at once, and that move with the text in between. */
class Layer {
  readonly #replace = StateEffect.define<DecorationSet>();
  readonly field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, transaction) => {
      const replacement = transaction.effects.findLast((effect) => effect.is(this.#replace));
      return replacement ? replacement.value : old.map(transaction.changes);
    },
    provide: (field) => EditorView.decorations.from(field),
  });

  showing(decorations: Placed<Decoration>[]): StateEffect<DecorationSet> {
    return this.#replace.of(Decoration.set(decorations, true));
  }
}

class ImpliedMark extends WidgetType {
  constructor(private readonly label: string) {
    super();
  }

  override eq(other: ImpliedMark): boolean {
    return other.label === this.label;
  }

  toDOM(): HTMLElement {
    return Object.assign(textIn("span", this.label), { className: "implied" });
  }
}

function marked(range: Range, className: string): Placed<Decoration>[] {
  return range.from < range.to ? [Decoration.mark({ class: className }).range(range.from, range.to)] : [];
}

const layers = { colours: new Layer(), marks: new Layer(), operands: new Layer(), pointed: new Layer() };

export class Editor {
  readonly #view: EditorView;

  constructor(
    parent: HTMLElement,
    private readonly listener: Listener,
  ) {
    this.#view = new EditorView({ parent });
  }

  /** Each change makes a new one, so it tells whether an answer is still about the present text. */
  get text(): Text {
    return this.#view.state.doc;
  }

  open(file: File, cursor: number): void {
    const extensions = [
      // A carriage return stays in the text, so that a link keeps every byte.
      EditorState.lineSeparator.of("\n"),
      EditorView.lineWrapping,
      EditorView.clipboardInputFilter.of((text) => text.replaceAll("\r\n", "\n")),
      EditorView.contentAttributes.of({ "aria-label": file.name }),
      history(),
      lineNumbers(),
      highlightSpecialChars(),
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      file.name.endsWith(".toml") ? [StreamLanguage.define(toml), syntaxHighlighting(classHighlighter)] : [],
      Object.values(layers).map((layer) => layer.field),
      hoverTooltip((_, at, side) => this.#tooltip(side < 0 ? at - 1 : at), { hideOnChange: true }),
      EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
        if (docChanged || selectionSet) this.listener.moved(state.selection.main.head, docChanged ? state.doc.toString() : undefined);
      }),
    ];
    this.#view.setState(EditorState.create({ doc: file.text, selection: { anchor: cursor }, extensions }));
    this.#view.dispatch({ effects: EditorView.scrollIntoView(cursor) });
  }

  apply(changes: Change[]): void {
    this.#view.dispatch({ changes, userEvent: "mixfix" });
    this.#view.focus();
  }

  select({ from, to }: Range): void {
    this.#view.dispatch({ selection: { anchor: to, head: from }, scrollIntoView: true });
    this.#view.focus();
  }

  moveTo(cursor: number): void {
    this.#view.dispatch({ selection: { anchor: cursor } });
  }

  shade(operands: Answers["look"]["operands"]): void {
    const shades = operands.flatMap(({ range, side }) => marked(range, `operand-${side}`));
    this.#view.dispatch({ effects: [layers.operands.showing(shades), layers.pointed.showing([])] });
  }

  point(range: Range | undefined): void {
    this.#view.dispatch({ effects: layers.pointed.showing(range ? marked(range, "pointed") : []) });
  }

  show({ colours, marks, problems }: Answers["check"]): void {
    const spare = problems.filter(({ severity }) => severity === "hint").map(({ range }) => range);
    const ends = spare.flatMap(({ from, to }) => [from, to - 1]).flatMap((at) => marked({ from: at, to: at + 1 }, "spare"));
    const effects = [
      layers.colours.showing([...colours.flatMap(({ range, colour }) => marked(range, `tok-${colour}`)), ...ends]),
      layers.marks.showing(marks.map(({ at, label }) => Decoration.widget({ widget: new ImpliedMark(label) }).range(at))),
    ];
    this.#view.dispatch({ effects }, setDiagnostics(this.#view.state, problems.map((problem) => this.#diagnostic(problem))));
  }

  /** Its fix does nothing once the text is another than it was made for. */
  fixer(changes: Change[]): () => void {
    const text = this.text;
    return () => {
      if (text === this.text) this.apply(changes);
    };
  }

  #diagnostic({ range, severity, message, fixes }: Problem): Diagnostic {
    const actions = fixes.map(({ title, changes }) => ({ name: title, apply: this.fixer(changes) }));
    return { ...range, severity: severity === "information" ? "info" : severity, message, actions };
  }

  async #tooltip(at: number) {
    const hover = await this.listener.hover(at);
    if (!hover) return null;
    const dom = Object.assign(document.createElement("div"), { className: "hover" });
    dom.appendChild(document.createElement("pre")).append(...expressionOf(hover));
    dom.appendChild(document.createElement("p")).append(...explanationOf(hover));
    dom.append(textIn("pre", hover.drawing ?? ""));
    return { pos: at, end: at + 1, create: () => ({ dom }) };
  }
}
