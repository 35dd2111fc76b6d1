// Draws a tree as SVG. The user's text goes in through textContent only.
import type { TreeNode } from "../src/protocol";
import { BOX_HEIGHT, type Box, layOut } from "./layout";

const PADDING = 20;

function element<Tag extends keyof SVGElementTagNameMap>(tag: Tag, attributes: Record<string, string | number>) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

export function draw(nodes: TreeNode[], font: string, select: (index: number) => void): SVGSVGElement {
  const ruler = new OffscreenCanvas(1, 1).getContext("2d");
  if (!ruler) throw new Error("text cannot be measured");
  ruler.font = font;
  const { boxes, width, height } = layOut(nodes, (node) => ruler.measureText(node.label + noteOf(node)).width + PADDING);

  const picture = element("svg", { viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": "Expression tree" });
  for (const box of boxes) if (box.parent) picture.append(edge(box.parent, box));
  for (const [index, box] of boxes.entries()) picture.append(button(box, select.bind(null, index)));
  return picture;
}

function noteOf({ note }: TreeNode): string {
  return note === null ? "" : `  ${note}`;
}

function edge(parent: Box, child: Box): SVGPathElement {
  const [top, bottom] = [parent.y + BOX_HEIGHT / 2, child.y - BOX_HEIGHT / 2];
  const middle = (top + bottom) / 2;
  return element("path", {
    class: parent.node.isFocus ? "edge operand" : "edge",
    d: `M ${parent.x} ${top} C ${parent.x} ${middle} ${child.x} ${middle} ${child.x} ${bottom}`,
  });
}

function button({ node, x, y, width }: Box, press: () => void): SVGGElement {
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
  group.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    press();
  });
  return group;
}
