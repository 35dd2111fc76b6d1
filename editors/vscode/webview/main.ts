// Fills the page from the extension's messages.
import type { FromPanel, ToPanel } from "../src/protocol";
import { draw } from "./picture";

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

window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  const picture = part("picture");
  part("expression").textContent = data.kind === "tree" ? data.tree.expression : "";
  part("explanation").textContent = data.kind === "tree" ? data.tree.explanation : data.text;
  if (data.kind === "notice") {
    picture.replaceChildren();
    return;
  }
  const { fontSize, fontFamily } = getComputedStyle(picture);
  picture.replaceChildren(draw(data.tree.nodes, `${fontSize} ${fontFamily}`, select));
  picture.querySelector(".focus")?.scrollIntoView({ block: "nearest", inline: "nearest" });
});

extension.postMessage({ kind: "ready" });
