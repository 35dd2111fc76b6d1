// Fills the page from the extension's messages.
import type { FromPanel, ToPanel, Tree } from "../src/protocol";
import { draw, type Listener } from "./picture";
import { fit } from "./view";

declare function acquireVsCodeApi(): { postMessage(message: FromPanel): void };

const extension = acquireVsCodeApi();

function part(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

const listener: Listener = {
  select(index) {
    extension.postMessage({ kind: "select", index });
  },
  point(index) {
    extension.postMessage({ kind: "point", index });
  },
};

function textIn(tag: string, text: string): HTMLElement {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

let shown: Tree | undefined;

function redraw(): void {
  const picture = part("picture");
  const { fontSize, fontFamily } = getComputedStyle(picture);
  picture.replaceChildren(...(shown ? [draw(shown.nodes, `${fontSize} ${fontFamily}`, picture.clientWidth, listener)] : []));
  fit(picture);
}

window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  shown = data.kind === "tree" ? data.tree : undefined;
  const expression = shown?.expressionParts.map(({ text, isAdded }) => textIn(isAdded ? "ins" : "span", text));
  const phrases = shown?.phrases.map(({ text, isCode }) => textIn(isCode ? "code" : "span", text));
  part("expression").replaceChildren(...(expression ?? []));
  part("explanation").replaceChildren(...(data.kind === "notice" ? [data.text] : (phrases ?? [])));
  redraw();
});

window.addEventListener("resize", redraw);

extension.postMessage({ kind: "ready" });
