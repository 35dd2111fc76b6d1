// Sizes the picture for the room that the panel has, and brings the focused node to the middle.

/** Below this share of its size a picture is hard to read, so it scrolls instead. */
const SMALLEST_SCALE = 0.7;

export function fit(frame: HTMLElement): void {
  const [picture, focus] = [frame.querySelector("svg"), frame.querySelector(".focus")];
  if (!picture || !focus) return;
  const { width, height } = picture.viewBox.baseVal;
  const room = frame.getBoundingClientRect();
  const scale = Math.max(SMALLEST_SCALE, Math.min(1, room.width / width, room.height / height));
  picture.style.width = `${Math.floor(width * scale)}px`;
  // One that fits is shown whole. A wider one needs room beside it, or a node at its edge could not be centred.
  picture.style.paddingInline = Math.floor(width * scale) > room.width ? `${room.width / 2}px` : "0";
  focus.scrollIntoView({ block: "center", inline: "center" });
}
