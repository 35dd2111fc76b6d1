// Fills the page from the extension's messages.
import type { FromPanel, Phrase, ToPanel } from "../src/protocol";
import { draw } from "./picture";
import { fit } from "./view";

declare function acquireVsCodeApi(): { postMessage(message: FromPanel): void };

const extension = acquireVsCodeApi();

function part(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

function select(index: number): void {
  extension.postMessage({ kind: "select", index });
}

function phrase({ text, isCode }: Phrase): HTMLElement {
  const made = document.createElement(isCode ? "code" : "span");
  made.textContent = text;
  return made;
}

window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  const picture = part("picture");
  part("expression").textContent = data.kind === "tree" ? data.tree.expression : "";
  part("explanation").replaceChildren(...(data.kind === "tree" ? data.tree.phrases.map(phrase) : [data.text]));
  if (data.kind === "notice") {
    picture.replaceChildren();
    return;
  }
  const { fontSize, fontFamily } = getComputedStyle(picture);
  picture.replaceChildren(draw(data.tree.nodes, `${fontSize} ${fontFamily}`, select));
  fit(picture);
});

window.addEventListener("resize", () => {
  fit(part("picture"));
});

extension.postMessage({ kind: "ready" });
