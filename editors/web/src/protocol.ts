// The questions that server/web answers. Places count UTF-16 units, as the editor does.
import type { DrawnTree, Words } from "../../vscode/webview/tree";

export interface Range {
  from: number;
  to: number;
}

export interface Change extends Range {
  insert: string;
}

export interface Problem {
  range: Range;
  code: string;
  severity: "error" | "warning" | "information" | "hint";
  message: string;
  fixes: { title: string; changes: Change[] }[];
}

export interface Reading {
  language: string;
  tree: DrawnTree<Range> | null;
}

export interface Questions {
  look: { at: number; alsoAs: string | undefined };
  check: { revealsAll: boolean };
  hover: { at: number };
  format: { style: string };
  svg: { at: number };
  groupings: object;
}

export interface Answers {
  look: { readings: Reading[]; operands: { range: Range; side: "left" | "right" }[] };
  check: {
    status: string;
    problems: Problem[];
    marks: { at: number; label: string }[];
    colours: { range: Range; colour: string }[];
  };
  hover: Words & { range: Range; drawing: string | null };
  format: Change[];
  svg: string;
  groupings: Record<"known" | "unknown", { range: Range; operator: string }[]>;
}

/** After a failure the worker is of no more use. */
export type FromWorker = { kind: "answer"; json: string } | { kind: "failure"; cause: string };
