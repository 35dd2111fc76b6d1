// The tree panel's page. It holds none of the user's text: that arrives in messages.
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

export function page(webview: vscode.Webview, folder: vscode.Uri): string {
  const address = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(folder, name)).toString();
  const nonce = randomUUID();
  const policy = `default-src 'none'; base-uri 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <link rel="stylesheet" href="${address("style.css")}">
    <title>Expression Tree</title>
  </head>
  <body>
    <header id="expression"></header>
    <p id="explanation" aria-live="polite"></p>
    <main id="picture"></main>
    <script nonce="${nonce}" src="${address("tree.js")}"></script>
  </body>
</html>`;
}
