// Places the boxes of a tree. It uses loops, because a long chain of operators is a deep tree.
import type { TreeNode } from "./tree";

export const BOX_HEIGHT = 28;
const ROW_HEIGHT = 58;
const OUTLINE_ROW_HEIGHT = 34;
export const INDENT = 28;
/** Below this share of its size a picture is hard to read. */
export const SMALLEST_SCALE = 0.7;
const GAP = 14;
const MARGIN = 8;

export interface Box {
  node: TreeNode;
  parent: Box | undefined;
  children: Box[];
  width: number;
  /** The centre. */
  x: number;
  y: number;
  /** How far the subtree reaches on each side of the centre. */
  left: number;
  right: number;
}

export interface Layout {
  boxes: Box[];
  width: number;
  height: number;
  /** Each node has a row of its own, indented under its operator. */
  isOutline: boolean;
}

type Measure = (node: TreeNode) => number;

/** A tree that is much wider than the room becomes an outline, so that no node is out of sight. */
export function layOut(nodes: TreeNode[], widthOf: Measure, room: number): Layout {
  const tree = asTree(boxesOf(nodes, widthOf));
  return tree.width * SMALLEST_SCALE <= room ? tree : asOutline(boxesOf(nodes, widthOf));
}

function boxesOf(nodes: TreeNode[], widthOf: Measure): Box[] {
  const boxes: Box[] = [];
  for (const node of nodes) {
    const parent = node.parent === null ? undefined : boxes[node.parent];
    const width = widthOf(node);
    const box = { node, parent, children: [], width, x: 0, y: 0, left: width / 2, right: width / 2 };
    parent?.children.push(box);
    boxes.push(box);
  }
  return boxes;
}

function asOutline(boxes: Box[]): Layout {
  let width = 0;
  for (const [row, box] of boxes.entries()) {
    const start = box.parent ? box.parent.x - box.parent.width / 2 + INDENT : MARGIN;
    box.x = start + box.width / 2;
    box.y = MARGIN + BOX_HEIGHT / 2 + row * OUTLINE_ROW_HEIGHT;
    width = Math.max(width, start + box.width + MARGIN);
  }
  return { boxes, width, height: boxes.length * OUTLINE_ROW_HEIGHT + MARGIN, isOutline: true };
}

function asTree(boxes: Box[]): Layout {
  boxes.toReversed().forEach(centreOverChildren);
  let width = 0;
  let height = 0;
  for (const box of boxes) {
    box.x += box.parent ? box.parent.x : width + MARGIN + box.left;
    box.y = box.parent ? box.parent.y + ROW_HEIGHT : MARGIN + BOX_HEIGHT / 2;
    width = Math.max(width, box.x + box.right + MARGIN);
    height = Math.max(height, box.y + BOX_HEIGHT / 2 + MARGIN);
  }
  return { boxes, width, height, isOutline: false };
}

/** Leaves each child's `x` relative to its parent. */
function centreOverChildren(box: Box): void {
  const [first, last] = [box.children[0], box.children.at(-1)];
  if (!first || !last) return;
  let edge = 0;
  for (const child of box.children) {
    child.x = edge + child.left;
    edge = child.x + child.right + GAP;
  }
  const centre = (first.x + last.x) / 2;
  for (const child of box.children) child.x -= centre;
  box.left = Math.max(box.left, first.left - first.x);
  box.right = Math.max(box.right, last.x + last.right);
}
