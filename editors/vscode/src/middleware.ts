// Stands between the editor and the server, so that mixfix adds to a language's main extension and takes nothing.
import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";
import { hasMainExtension } from "./documents";
import { provideCodeActions } from "./formatting";
import { forServer, isEnabled, SECTION } from "./settings";

export function middleware(hints: () => string | undefined): Middleware {
  return {
    // The server ignores all else about a document that it was not given.
    async didOpen(document, next) {
      if (isEnabled(document)) await next(document);
    },
    handleDiagnostics(uri, diagnostics, next) {
      next(uri, isEnabled(uri) ? diagnostics : []);
    },
    provideCodeActions,
    // The editor uses one provider's colours and one provider's highlights, so ours would replace the main one's.
    provideDocumentSemanticTokens: (document, token, next) => (hasMainExtension(document) ? null : next(document, token)),
    provideDocumentHighlights: async (document, position, token, next) => {
      const highlights = await next(document, position, token);
      return highlights?.length ? highlights : null;
    },
    workspace: {
      configuration: ({ items }) =>
        items.map(({ scopeUri, section }) => {
          return section === SECTION ? forServer(scopeUri ? vscode.Uri.parse(scopeUri) : undefined, hints()) : null;
        }),
    },
  };
}
