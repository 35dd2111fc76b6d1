// Where the nodes of a tree stand in its document.
import * as vscode from "vscode";
import type { Range } from "vscode-languageclient";
import type { TreeNode } from "../webview/tree";
import type { Tree } from "./protocol";

export function asRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

export function rangeOf({ range }: TreeNode<Range>): vscode.Range {
  return asRange(range);
}

/** A place where the selected node is the focus. Both ends of `a + b` belong to its operands, so this finds the `+`. */
export function placeOfSelected(tree: Tree, { document, selection }: vscode.TextEditor): vscode.Position | undefined {
  const index = tree.nodes.findIndex((node) => rangeOf(node).isEqual(selection));
  if (index < 0) return undefined;
  const children = tree.nodes.filter((node) => node.parent === index).map(rangeOf);
  const starts = [selection.start, ...children.map((child) => child.end)];
  for (const [gap, start] of starts.entries()) {
    const offset = document.getText(new vscode.Range(start, children[gap]?.start ?? selection.end)).search(/[^\s()]/);
    if (offset >= 0) return document.positionAt(document.offsetAt(start) + offset);
  }
  return children[0]?.end ?? selection.start;
}
