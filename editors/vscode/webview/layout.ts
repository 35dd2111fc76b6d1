// Places the boxes of a tree. It uses loops, because a long chain of operators is a deep tree.
import type { TreeNode } from "../src/protocol";

export const BOX_HEIGHT = 28;
const ROW_HEIGHT = 58;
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

export function layOut(nodes: TreeNode[], widthOf: (node: TreeNode) => number) {
  const boxes: Box[] = [];
  for (const node of nodes) {
    const [parent, width] = [node.parent === null ? undefined : boxes[node.parent], widthOf(node)];
    const box = { node, parent, children: [], width, x: 0, y: 0, left: width / 2, right: width / 2 };
    parent?.children.push(box);
    boxes.push(box);
  }
  boxes.toReversed().forEach(centreOverChildren);

  let [width, height] = [0, 0];
  for (const box of boxes) {
    box.x += box.parent ? box.parent.x : width + MARGIN + box.left;
    box.y = box.parent ? box.parent.y + ROW_HEIGHT : MARGIN + BOX_HEIGHT / 2;
    width = Math.max(width, box.x + box.right + MARGIN);
    height = Math.max(height, box.y + BOX_HEIGHT / 2 + MARGIN);
  }
  return { boxes, width, height };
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
