// The commands that ask the server about the place of the cursor.
import * as vscode from "vscode";
import { asRange } from "./nodes";
import type { Explanation } from "./protocol";
import type { Server } from "./server";
import { NOTE_MS, withoutIcons, withoutLinks } from "./text";

/** While a panel has the focus, no text editor is active. */
export function servedEditor(server: Server): vscode.TextEditor | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const editor = [activeTextEditor, ...visibleTextEditors].find((each) => each && server.serves(each.document));
  if (!editor) void vscode.window.showInformationMessage("Open a file in a language that mixfix reads.");
  return editor;
}

/** The selection may be in any editor, such as the output of a compiler. With none, the user is asked for a text. */
export async function explain(server: Server): Promise<Explanation | undefined> {
  const active = vscode.window.activeTextEditor;
  const editor = servedEditor(server);
  if (!editor) return undefined;
  const { document, selection } = editor;
  let text: string | undefined;
  if (!active || active.selection.isEmpty) {
    const prompt = "An expression, a goal or a compiler's message. It is read with the operators at the cursor.";
    text = await vscode.window.showInputBox({ title: "Explain", prompt });
    if (!text) return undefined;
  } else if (active !== editor) {
    text = active.document.getText(active.selection);
  }
  const answer = await server.ask("mixfix/explain", document, { range: selection, text });
  if (!answer?.tree) void vscode.window.showInformationMessage(withoutLinks(`mixfix: ${answer?.text ?? "the server gave no answer"}`));
  return answer ?? undefined;
}

export async function copyTree(server: Server, format: "text" | "svg"): Promise<void> {
  const editor = servedEditor(server);
  if (!editor) return;
  const tree = await server.ask("mixfix/export", editor.document, { position: editor.selection.active, format });
  if (tree === null) {
    void vscode.window.showInformationMessage("Put the cursor in an expression whose grouping is known.");
    return;
  }
  await vscode.env.clipboard.writeText(tree);
  vscode.window.setStatusBarMessage("mixfix: the tree is copied", NOTE_MS);
}

export async function showOperators(server: Server): Promise<void> {
  const editor = servedEditor(server);
  if (!editor) return;
  const operators = await server.ask("mixfix/operators", editor.document, { position: editor.selection.active });
  const rows = (operators ?? []).map(({ spelling, fixity, origin, location }) => ({
    label: withoutIcons(spelling),
    description: withoutIcons(`${fixity}, ${origin}`),
    location,
  }));
  const chosen = await vscode.window.showQuickPick(rows, { title: "Operators in scope, the tightest first", matchOnDescription: true });
  if (!chosen?.location) return;
  await vscode.window.showTextDocument(vscode.Uri.parse(chosen.location.uri), { selection: asRange(chosen.location.range) });
}

/** A project's own language is plain text to the editor, so only the server knows how its comments start. */
export async function toggleComment(server: Server): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  const mark = editor && (await server.status(editor.document))?.lineComment;
  if (!editor || !mark) return;
  const { document, selection } = editor;
  const last = selection.end.character === 0 && !selection.isSingleLine ? selection.end.line - 1 : selection.end.line;
  const all = Array.from({ length: last - selection.start.line + 1 }, (_, index) => document.lineAt(selection.start.line + index));
  const lines = all.filter((line) => !line.isEmptyOrWhitespace);
  const areComments = lines.every((line) => line.text.trimStart().startsWith(mark));
  await editor.edit((edits) => {
    for (const { lineNumber, firstNonWhitespaceCharacterIndex: column, text } of lines) {
      const start = new vscode.Position(lineNumber, column);
      const length = text.startsWith(`${mark} `, column) ? mark.length + 1 : mark.length;
      if (areComments) edits.delete(new vscode.Range(start, start.translate(0, length)));
      else edits.insert(start, `${mark} `);
    }
  });
}
