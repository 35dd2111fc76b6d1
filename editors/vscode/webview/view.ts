// Sizes the picture for the room that the panel has, and keeps the focused node in view.
import { SMALLEST_SCALE } from "./layout";

export function fit(frame: HTMLElement): void {
  const picture = frame.querySelector("svg");
  if (!picture) return;
  const { width } = picture.viewBox.baseVal;
  const scale = Math.max(SMALLEST_SCALE, Math.min(1, frame.clientWidth / width));
  picture.style.width = `${Math.floor(width * scale)}px`;
}

export function scrollToFocus(frame: HTMLElement): void {
  frame.querySelector(".focus")?.scrollIntoView({ block: "nearest", inline: "nearest" });
}
