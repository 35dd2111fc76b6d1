// The panel that shows the tree under the cursor.
import * as vscode from "vscode";
import { placeOfSelected, rangeOf } from "./nodes";
import { page } from "./page";
import type { FromPanel, ToPanel, Tree } from "./protocol";
import type { Server } from "./server";
import { ENABLE_SETTING, isEnabled } from "./settings";
import { shade, withoutIndentation } from "./shading";

export const PANEL_KIND = "mixfix.tree";

/** A held arrow key should not send a request for every step. */
const PAUSE_MS = 60;
const NO_TREE = "Put the cursor in an expression with operators to see its tree.";

export class TreePanel {
  private readonly panel: vscode.WebviewPanel;
  /** The last text editor in use. None is active while the panel has the focus. */
  private editor: vscode.TextEditor | undefined;
  private shown: { tree: Tree; document: vscode.TextDocument; version: number } | undefined;
  /** An explained text, which stays on show until the cursor moves. */
  private pinned: Tree | undefined;
  private readonly pointed = shade("mixfix.pointedNode");
  private timer: NodeJS.Timeout | undefined;
  private request: vscode.CancellationTokenSource | undefined;

  constructor(extension: vscode.Uri, private readonly server: Server, onClose: () => void, restored?: vscode.WebviewPanel) {
    const { activeTextEditor, visibleTextEditors } = vscode.window;
    this.editor = activeTextEditor ?? visibleTextEditors.find(({ document }) => server.reads(document));
    const folder = vscode.Uri.joinPath(extension, "dist");
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    this.panel = restored ?? vscode.window.createWebviewPanel(PANEL_KIND, "Expression Tree", place);
    this.panel.webview.options = { enableScripts: true, localResourceRoots: [folder] };
    const listeners = vscode.Disposable.from(
      this.pointed,
      this.panel.webview.onDidReceiveMessage((message: FromPanel) => {
        if (message.kind === "select") void this.select(message.index);
        else if (message.kind === "point") this.point(message.index);
        else this.schedule();
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        this.editor = editor ?? this.editor;
        this.schedule();
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor !== this.editor) return;
        this.pinned = undefined;
        this.schedule();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (document === this.editor?.document) this.schedule();
      }),
      server.onDidChange(() => {
        this.schedule();
      }),
    );
    this.panel.onDidDispose(() => {
      this.cancel();
      listeners.dispose();
      onClose();
    });
    this.panel.webview.html = page(this.panel.webview, folder);
  }

  reveal(): void {
    this.panel.reveal(undefined, true);
  }

  pin(tree: Tree): void {
    this.pinned = tree;
    this.shown = undefined;
    this.schedule();
  }

  private cancel(): void {
    clearTimeout(this.timer);
    this.request?.cancel();
  }

  private schedule(): void {
    this.cancel();
    const { token } = (this.request = new vscode.CancellationTokenSource());
    this.timer = setTimeout(() => void this.refresh(token), PAUSE_MS);
  }

  private async refresh(token: vscode.CancellationToken): Promise<void> {
    // A hidden page is thrown away, and says "ready" when it is back.
    if (!this.panel.visible) return;
    const message = await this.ask(token).catch((error: unknown): ToPanel => {
      return { kind: "notice", text: `The server gave no tree: ${String(error)}` };
    });
    if (!token.isCancellationRequested) await this.panel.webview.postMessage(message);
  }

  private async ask(token: vscode.CancellationToken): Promise<ToPanel> {
    const { editor, server } = this;
    this.point(null);
    if (this.pinned) return { kind: "tree", tree: this.pinned };
    if (!editor || editor.document.isClosed || !server.reads(editor.document)) {
      return { kind: "notice", text: "Open a file in a language that mixfix reads." };
    }
    if (!isEnabled(editor.document)) return { kind: "notice", text: `${ENABLE_SETTING} is off for this file.` };
    if (!server.isRunning) return { kind: "notice", text: "The mixfix server is not running." };
    const { document } = editor;
    const { version } = document;
    const current = this.current();
    const place = (current && placeOfSelected(current, editor)) ?? editor.selection.active;
    const tree = await server.tree(document, place, token);
    if (!tree) return { kind: "notice", text: NO_TREE };
    if (!token.isCancellationRequested) this.shown = { tree, document, version };
    return { kind: "tree", tree };
  }

  /** The tree on show, unless an edit has moved its ranges. */
  private current(): Tree | undefined {
    const { shown } = this;
    if (!shown || shown.document !== this.editor?.document) return undefined;
    return shown.version === shown.document.version ? shown.tree : undefined;
  }

  private point(index: number | null): void {
    const node = index === null ? undefined : this.current()?.nodes[index];
    this.editor?.setDecorations(this.pointed, node ? withoutIndentation(this.editor.document, rangeOf(node)) : []);
  }

  private async select(index: number): Promise<void> {
    const node = this.current()?.nodes[index];
    if (!node || !this.editor) return;
    const { document, viewColumn } = this.editor;
    await vscode.window.showTextDocument(document, { viewColumn, selection: rangeOf(node) });
  }
}
