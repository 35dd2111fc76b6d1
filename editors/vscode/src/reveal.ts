// Shows every implied parenthesis of the line or the selection, until the cursor leaves it.
import * as vscode from "vscode";
import type { Server } from "./server";
import { NOTE_MS } from "./text";

export class Reveal {
  private readonly marks = vscode.window.createTextEditorDecorationType({
    before: { color: new vscode.ThemeColor("mixfix.revealedParenthesis"), fontWeight: "bold" },
  });
  private readonly listeners: vscode.Disposable;
  private shown: { editor: vscode.TextEditor; range: vscode.Range } | undefined;

  constructor(private readonly server: Server) {
    this.listeners = vscode.Disposable.from(
      vscode.window.onDidChangeActiveTextEditor(() => {
        this.hide();
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor === this.shown?.editor && !this.shown.range.contains(textEditor.selection.active)) this.hide();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document === this.shown?.editor.document && contentChanges.length > 0) this.hide();
      }),
    );
  }

  dispose(): void {
    vscode.Disposable.from(this.listeners, this.marks).dispose();
  }

  async toggle(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    if (this.shown || !editor) {
      this.hide();
      return;
    }
    const { document, selection } = editor;
    const { version } = document;
    const range = selection.isEmpty ? document.lineAt(selection.active).range : new vscode.Range(selection.start, selection.end);
    const hints = vscode.workspace.getConfiguration("editor", document).get<string>("inlayHints.enabled", "on");
    const marks = await this.server.ask("mixfix/reveal", document, { range, showsHints: hints.startsWith("on") });
    if (document.version !== version || !range.contains(editor.selection.active)) return;
    if (!marks?.length) {
      vscode.window.setStatusBarMessage("mixfix: no more parentheses are known to be implied here", NOTE_MS);
      return;
    }
    const decorations = marks.map(({ position: { line, character }, label }) => ({
      range: new vscode.Range(line, character, line, character),
      renderOptions: { before: { contentText: label } },
    }));
    editor.setDecorations(this.marks, decorations);
    this.shown = { editor, range };
  }

  private hide(): void {
    this.shown?.editor.setDecorations(this.marks, []);
    this.shown = undefined;
  }
}
