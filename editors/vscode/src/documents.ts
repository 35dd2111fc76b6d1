// Which documents the server gets. Files go by name as well as by mode, because no extension may define their language.
import * as vscode from "vscode";
import type { TextDocumentFilter } from "vscode-languageclient";
import type { Pattern } from "./protocol";

const LITERATE_AGDA = ["md", "tex", "rst", "org", "typ", "tree"].map((markup) => `lagda.${markup}`);

const LANGUAGES = [
  { ids: ["mixfix"], suffixes: ["mixfix"] },
  { ids: ["prolog"], suffixes: ["pl", "pro", "prolog", "plt", "chr"] },
  { ids: ["agda"], suffixes: ["agda", "lagda", ...LITERATE_AGDA] },
  { ids: ["yacc", "bison"], suffixes: ["y", "yy", "ypp", "yxx"] },
  { ids: ["haskell", "lhaskell", "literate haskell"], suffixes: ["hs", "lhs"] },
  { ids: ["lean4", "lean"], suffixes: ["lean"] },
  { ids: ["sml"], suffixes: ["sml", "sig", "fun", "ML"] },
  { ids: ["coq", "rocq"], suffixes: ["v"] },
];

/** The server also takes a suffix in capitals, as in `RULES.PL`. */
function bySuffix(suffixes: string[]) {
  const spellings = new Set(suffixes.flatMap((suffix) => [suffix, suffix.toUpperCase()]));
  return { scheme: "file", pattern: `**/*.{${[...spellings].join(",")}}` };
}

export function filters(patterns: Iterable<Pattern>): TextDocumentFilter[] {
  const modes = LANGUAGES.flatMap(({ ids }) => ids);
  return [
    bySuffix(LANGUAGES.flatMap(({ suffixes }) => suffixes)),
    ...modes.flatMap((language) => ["file", "untitled"].map((scheme) => ({ scheme, language }))),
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

export function only({ uri, languageId: language }: vscode.TextDocument): vscode.DocumentFilter {
  if (uri.scheme !== "file") return { scheme: uri.scheme, language };
  // These globs have no escapes, so `?` stands for each character that means something in one.
  const name = uri.path.slice(uri.path.lastIndexOf("/") + 1).replace(/[*[\]{}\s]/g, "?");
  return { scheme: "file", language, pattern: new vscode.RelativePattern(vscode.Uri.joinPath(uri, ".."), name) };
}

export function isNative(document: vscode.TextDocument): boolean {
  return document.languageId === "mixfix" || vscode.languages.match(bySuffix(["mixfix"]), document) > 0;
}

/** Whether another extension defines the document's language, and so may serve it too. */
export function hasMainExtension(document: vscode.TextDocument): boolean {
  return !isNative(document) && document.languageId !== "plaintext";
}
