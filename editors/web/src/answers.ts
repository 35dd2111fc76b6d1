// Fills the two lists of the page: the readings of the expression at the cursor, and the problems.
import { draw } from "../../vscode/webview/picture";
import { fit } from "../../vscode/webview/view";
import { explanationOf, expressionOf, part, textIn } from "../../vscode/webview/words";
import type { Editor } from "./editor";
import type { Problem, Reading } from "./protocol";

const MOST_PROBLEMS = 20;

export function button(label: string, press: () => void): HTMLButtonElement {
  const made = textIn("button", label);
  made.addEventListener("click", press);
  return made;
}

function child(parent: HTMLElement, tag: "article" | "div" | "li" | "p" | "pre", className: string): HTMLElement {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

export function showReadings(readings: Reading[], editor: Editor): void {
  const list = part("readings");
  list.replaceChildren();
  part("svg").toggleAttribute("disabled", !readings[0]?.tree);
  if (!readings.some(({ tree }) => tree)) {
    child(list, "p", "empty").append("Put the cursor in an expression with operators to see its tree.");
    return;
  }
  // All the frames are made first, since each tree is drawn for the room that it gets.
  const framed = readings.map((reading) => ({ ...reading, frame: child(list, "article", "reading") }));
  const text = editor.text;
  for (const { language, tree, frame } of framed) {
    if (readings.length > 1) frame.append(textIn("h3", language));
    if (!tree) continue;
    child(frame, "pre", "expression").append(...expressionOf(tree));
    child(frame, "p", "explanation").append(...explanationOf(tree));
    const picture = child(frame, "div", "picture");
    const rangeOf = (index: number | null) => (index === null || text !== editor.text ? undefined : tree.nodes[index]?.range);
    const select = (index: number) => {
      const range = rangeOf(index);
      if (range) editor.select(range);
    };
    const point = (index: number | null) => {
      editor.point(rangeOf(index));
    };
    const { fontSize, fontFamily } = getComputedStyle(picture);
    const room = picture.clientWidth;
    picture.append(draw(tree.nodes, `${fontSize} ${fontFamily}`, room, { select, point }));
    fit(picture, room);
  }
}

/** Spare parentheses are only faded in the code. */
export function showProblems(problems: Problem[], editor: Editor): void {
  const list = part("problems");
  list.replaceChildren();
  const listed = problems.filter(({ severity }) => severity !== "hint");
  const text = editor.text;
  for (const { range, severity, message, fixes } of listed.slice(0, MOST_PROBLEMS)) {
    const item = child(list, "li", severity);
    const place = button(`Line ${text.lineAt(range.from).number}`, () => {
      if (text === editor.text) editor.select(range);
    });
    place.className = "quiet";
    child(item, "p", "").append(place, ...withCode(message));
    child(item, "div", "fixes").append(...fixes.map(({ title, changes }) => button(title, editor.fixer(changes))));
  }
  if (listed.length > MOST_PROBLEMS) child(list, "li", "information").append(`And ${listed.length - MOST_PROBLEMS} more.`);
}

/** A message has its code between backticks. */
function withCode(message: string): HTMLElement[] {
  return message.split(/`(.+?)`(?=[ ,.:;)]|$)/).map((text, index) => textIn(index % 2 === 1 ? "code" : "span", text));
}
