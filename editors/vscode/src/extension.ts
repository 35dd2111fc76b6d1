// Connects the editor's commands and events to the server and the tree panel.
import * as vscode from "vscode";
import { HOST_SETTING } from "./formatting";
import { TreePanel } from "./panel";
import { PATH_SETTING } from "./program";
import { Server } from "./server";

const PROJECT_FILES = "**/mixfix.toml";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context));
  const startFor = (document: vscode.TextDocument) => {
    if (!server.wasStarted && server.serves(document)) server.startOnce();
  };
  const projectFiles = vscode.workspace.createFileSystemWatcher(PROJECT_FILES, false, true, true);
  let panel: TreePanel | undefined;

  context.subscriptions.push(
    projectFiles,
    projectFiles.onDidCreate(() => {
      server.startOnce();
    }),
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration(PATH_SETTING) && server.wasStarted) void server.restart();
      else if (event.affectsConfiguration("mixfix")) void server.announceSettings();
      if (event.affectsConfiguration(HOST_SETTING)) server.updateFormatters();
    }),
    vscode.commands.registerCommand("mixfix.restart", () => server.restart()),
    vscode.commands.registerCommand("mixfix.showTree", () => {
      if (panel) panel.reveal();
      else panel = new TreePanel(context.extensionUri, server, () => (panel = undefined));
    }),
  );

  vscode.workspace.textDocuments.forEach(startFor);
  // Only the server can tell which files a project's own languages have.
  void vscode.workspace.findFiles(PROJECT_FILES, undefined, 1).then((found) => {
    if (found.length > 0) server.startOnce();
  });
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
