// Fills the page from the extension's messages.
import type { FromPanel, ToPanel, Tree } from "../src/protocol";
import { draw, type Listener } from "./picture";
import { fit, scrollToFocus } from "./view";
import { explanationOf, expressionOf, part } from "./words";

declare function acquireVsCodeApi(): { postMessage(message: FromPanel): void };

const extension = acquireVsCodeApi();

const listener: Listener = {
  select(index) {
    extension.postMessage({ kind: "select", index });
  },
  point(index) {
    extension.postMessage({ kind: "point", index });
  },
};

let shown: Tree | undefined;

function redraw(): void {
  const picture = part("picture");
  const { fontSize, fontFamily } = getComputedStyle(picture);
  picture.replaceChildren(...(shown ? [draw(shown.nodes, `${fontSize} ${fontFamily}`, picture.clientWidth, listener)] : []));
  fit(picture);
  scrollToFocus(picture);
}

window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  shown = data.kind === "tree" ? data.tree : undefined;
  part("expression").replaceChildren(...(shown ? expressionOf(shown) : []));
  part("explanation").replaceChildren(...(data.kind === "notice" ? [data.text] : explanationOf(data.tree)));
  redraw();
});

window.addEventListener("resize", redraw);

extension.postMessage({ kind: "ready" });
