// Which documents the server gets. Files go by name, because no extension may define their language.
import * as vscode from "vscode";
import type { TextDocumentFilter } from "vscode-languageclient";
import type { Pattern } from "./protocol";

const LITERATE_AGDA = ["md", "tex", "rst", "org", "typ", "tree"].map((markup) => `lagda.${markup}`);

const LANGUAGES = [
  { ids: ["mixfix"], suffixes: ["mixfix"] },
  { ids: ["prolog"], suffixes: ["pl", "pro", "prolog", "plt"] },
  { ids: ["agda"], suffixes: ["agda", "lagda", ...LITERATE_AGDA] },
  { ids: ["yacc", "bison"], suffixes: ["y", "yy", "ypp", "yxx"] },
  { ids: ["haskell", "literate haskell"], suffixes: ["hs", "lhs"] },
  { ids: ["sml"], suffixes: ["sml", "sig", "fun", "ML"] },
];

export const NATIVE: vscode.DocumentSelector = [
  { scheme: "file", pattern: "**/*.mixfix" },
  { scheme: "untitled", language: "mixfix" },
];

export function filters(patterns: Iterable<Pattern>): TextDocumentFilter[] {
  return [
    { scheme: "file", pattern: `**/*.{${LANGUAGES.flatMap(({ suffixes }) => suffixes).join(",")}}` },
    ...LANGUAGES.flatMap(({ ids }) => ids).map((language) => ({ scheme: "untitled", language })),
    ...Array.from(patterns, ({ base, glob }) => ({ scheme: "file", pattern: { baseUri: base, pattern: glob } })),
  ];
}

export function selector(patterns: Iterable<Pattern>): vscode.DocumentSelector {
  return filters(patterns).map(({ pattern, ...rest }) => {
    if (typeof pattern !== "object") return { ...rest, pattern };
    const base = typeof pattern.baseUri === "string" ? pattern.baseUri : pattern.baseUri.uri;
    return { ...rest, pattern: new vscode.RelativePattern(vscode.Uri.parse(base), pattern.pattern) };
  });
}
