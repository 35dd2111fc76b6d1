// Draws a tree as SVG. The user's text goes in through textContent only.
import type { TreeNode } from "./tree";
import { BOX_HEIGHT, type Box, INDENT, layOut } from "./layout";

const PADDING = 20;

function element<Tag extends keyof SVGElementTagNameMap>(tag: Tag, attributes: Record<string, string | number>) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

export interface Listener {
  select(index: number): void;
  /** The node under the pointer, or with the keyboard's focus. */
  point(index: number | null): void;
}

export function draw(nodes: TreeNode[], font: string, room: number, listener: Listener): SVGSVGElement {
  const ruler = new OffscreenCanvas(1, 1).getContext("2d");
  if (!ruler) throw new Error("text cannot be measured");
  ruler.font = font;
  const widthOf = (node: TreeNode) => ruler.measureText(node.label + noteOf(node)).width + PADDING;
  const { boxes, width, height, isOutline } = layOut(nodes, widthOf, room);

  const picture = element("svg", { viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": "Expression tree" });
  for (const box of boxes) if (box.parent) picture.append(edge(box.parent, isOutline ? elbow(box.parent, box) : curve(box.parent, box)));
  for (const [index, box] of boxes.entries()) picture.append(button(box, index, listener));
  return picture;
}

function noteOf({ note }: TreeNode): string {
  return note === null ? "" : `  ${note}`;
}

function edge(parent: Box, path: string): SVGPathElement {
  return element("path", { class: parent.node.isFocus ? "edge operand" : "edge", d: path });
}

function curve(parent: Box, child: Box): string {
  const top = parent.y + BOX_HEIGHT / 2;
  const bottom = child.y - BOX_HEIGHT / 2;
  const middle = (top + bottom) / 2;
  return `M ${parent.x} ${top} C ${parent.x} ${middle} ${child.x} ${middle} ${child.x} ${bottom}`;
}

function elbow(parent: Box, child: Box): string {
  const start = child.x - child.width / 2;
  return `M ${start - INDENT / 2} ${parent.y + BOX_HEIGHT / 2} V ${child.y} H ${start}`;
}

function button({ node, x, y, width }: Box, index: number, listener: Listener): SVGGElement {
  const press = listener.select.bind(listener, index);
  const group = element("g", { class: "node", transform: `translate(${x} ${y})`, role: "button", tabindex: 0 });
  group.classList.toggle("operator", node.isOperator);
  group.classList.toggle("focus", node.isFocus);
  group.classList.toggle("folded", node.isFolded);
  const [label, note] = [element("text", {}), element("tspan", { class: "note" })];
  note.textContent = noteOf(node);
  label.append(node.label, note);
  const rx = node.isOperator ? BOX_HEIGHT / 2 : 4;
  group.append(element("rect", { x: -width / 2, y: -BOX_HEIGHT / 2, width, height: BOX_HEIGHT, rx }), label);
  group.addEventListener("click", press);
  for (const event of ["pointerenter", "focus"]) group.addEventListener(event, listener.point.bind(listener, index));
  for (const event of ["pointerleave", "blur"]) group.addEventListener(event, listener.point.bind(listener, null));
  group.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    press();
  });
  return group;
}
