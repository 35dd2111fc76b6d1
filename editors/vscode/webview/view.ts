// Sizes the picture for the room that the panel has, and keeps the focused node in view.
import { SMALLEST_SCALE } from "./layout";

/** A caller that knows the room saves the browser a layout. */
export function fit(frame: HTMLElement, room = frame.clientWidth): void {
  const picture = frame.querySelector("svg");
  if (!picture) return;
  const { width } = picture.viewBox.baseVal;
  const scale = Math.max(SMALLEST_SCALE, Math.min(1, room / width));
  picture.style.width = `${Math.floor(width * scale)}px`;
}

export function scrollToFocus(frame: HTMLElement): void {
  frame.querySelector(".focus")?.scrollIntoView({ block: "nearest", inline: "nearest" });
}
