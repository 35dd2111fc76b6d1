// The server's additions to the Language Server Protocol, and the messages of the tree panel.
import type { Location, Position, Range } from "vscode-languageclient";
import type { DrawnTree } from "../webview/tree";

/** The answer to `mixfix/tree`. */
export type Tree = DrawnTree<Range>;

/** Files of a project's own language, from `mixfix/patterns`. */
export interface Pattern {
  base: string;
  glob: string;
}

/** The answer to `mixfix/status`. Its messages hold the user's text. */
export interface Status {
  version: string;
  language: string;
  isHostLanguage: boolean;
  /** What opens a comment, in a project's own language. */
  lineComment: string | null;
  /** Why mixfix does nothing in this file. */
  leftAlone: string | null;
  settingsFile: string | null;
  settingsProblem: string | null;
  style: string;
  inlayHints: string;
  groupings: number;
  unknownGroupings: number;
  reasons: { message: string; count: number }[];
}

export interface Operands {
  range: Range;
  operands: { range: Range; side: "left" | "right" }[];
}

export interface Explanation {
  /** The whole answer, or else why there is none. */
  text: string;
  tree: Tree | null;
}

export interface Operator {
  operator: string;
  spelling: string;
  fixity: string;
  origin: string;
  location: Location | null;
}

/** The answer to each request about a place in a document. */
export interface Answers {
  "mixfix/explain": Explanation;
  "mixfix/export": string;
  "mixfix/fixity": Operator;
  "mixfix/operands": Operands;
  "mixfix/operators": Operator[];
  "mixfix/reveal": { position: Position; label: string }[];
}

export type ToPanel = { kind: "tree"; tree: Tree } | { kind: "notice"; text: string };

export type FromPanel = { kind: "ready" } | { kind: "select"; index: number } | { kind: "point"; index: number | null };
