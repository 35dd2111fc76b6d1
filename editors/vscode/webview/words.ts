// Turns an answer into elements. The user's text goes in through textContent only.
import type { Words } from "./tree";

export function textIn<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, text: string): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

export function expressionOf(words: Words): HTMLElement[] {
  return words.expressionParts.map(({ text, isAdded }) => textIn(isAdded ? "ins" : "span", text));
}

export function explanationOf(words: Words): HTMLElement[] {
  return words.phrases.map(({ text, isCode }) => textIn(isCode ? "code" : "span", text));
}

export function part(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}
