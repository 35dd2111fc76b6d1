// The commands that do more than call one method.
import * as vscode from "vscode";
import { report } from "./report";
import type { Server } from "./server";
import { nameFixAll } from "./settings";
import { NOTE_MS, withoutLinks } from "./text";

/** While a panel or the walkthrough has the focus, no text editor is active. */
export function currentDocument(server: Server): vscode.TextDocument | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  return (activeTextEditor ?? visibleTextEditors.find(({ document }) => server.reads(document)))?.document;
}

export async function removeSpareParentheses(server: Server): Promise<void> {
  const document = currentDocument(server);
  await server.settled();
  const { obstacle } = await report(server, document);
  if (!document || obstacle !== undefined) {
    void vscode.window.showWarningMessage(withoutLinks(`No parentheses were removed. ${obstacle ?? ""}`));
    return;
  }
  const { version } = document;
  const edit = await server.removal(document);
  if (!edit) void vscode.window.showInformationMessage("mixfix finds no spare parentheses in this file.");
  else if (document.version !== version || !(await vscode.workspace.applyEdit(edit))) {
    void vscode.window.showWarningMessage("No parentheses were removed, because the file has changed or is read-only.");
  }
}

export async function removeOnSave(): Promise<void> {
  await nameFixAll();
  void vscode.window.showInformationMessage("Saving now removes spare parentheses. To keep it to the lines that you change, set mixfix.formatLines.");
}

/** It writes no setting, so toggling twice brings back each folder's own choice. */
export async function toggleHints(server: Server): Promise<void> {
  if (server.overridesHints) {
    await server.overrideHints(undefined);
    vscode.window.setStatusBarMessage("mixfix: hints follow the settings", NOTE_MS);
    return;
  }
  const { status } = await report(server, currentDocument(server));
  const areOff = status?.inlayHints === "none";
  await server.overrideHints(areOff ? "mixed" : "none");
  vscode.window.setStatusBarMessage(`mixfix: hints are ${areOff ? "on" : "off"} in this window`, NOTE_MS);
}

export async function openExample(extension: vscode.Uri): Promise<void> {
  const bytes = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(extension, "media", "example.mixfix"));
  const document = await vscode.workspace.openTextDocument({ language: "mixfix", content: new TextDecoder().decode(bytes) });
  const viewColumn = vscode.window.tabGroups.activeTabGroup.activeTab ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active;
  const operator = document.positionAt(document.getText().indexOf("* c"));
  await vscode.window.showTextDocument(document, { viewColumn, selection: new vscode.Range(operator, operator) });
}
