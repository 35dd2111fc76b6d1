// Connects the editor's commands and events to the server, the status item and the tree panel.
import * as vscode from "vscode";
import { currentDocument, openExample, removeOnSave, removeSpareParentheses, toggleHints } from "./commands";
import { PANEL_KIND, TreePanel } from "./panel";
import { copyTree, explain, showOperators, toggleComment } from "./questions";
import { changeFixity } from "./refix";
import { Reveal } from "./reveal";
import { locateSchema } from "./schema";
import { Server } from "./server";
import { ENABLE_SETTING, HINTS_SETTING, HOST_SETTING, isEnabled, PATH_SETTING, SECTION } from "./settings";
import { Shading } from "./shading";
import { StatusItem } from "./status";

const PROJECT_FILES = "**/mixfix.toml";

/** The search ends once it has so many. Some of them may lie where mixfix is turned off. */
const MOST_PROJECT_FILES = 20;

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  locateSchema(context.extension);
  const server = (running = new Server(context));
  const status = new StatusItem(server);
  const projectFiles = vscode.workspace.createFileSystemWatcher(PROJECT_FILES, false, true, true);
  const reveal = new Reveal(server);
  let panel: TreePanel | undefined;
  const showPanel = (restored?: vscode.WebviewPanel) => {
    panel?.reveal();
    return (panel ??= new TreePanel(context.extensionUri, server, () => (panel = undefined), restored));
  };

  const commands: Record<string, () => unknown> = {
    changeFixity: () => changeFixity(server, context),
    copyTreeAsSvg: () => copyTree(server, "svg"),
    copyTreeAsText: () => copyTree(server, "text"),
    explain: async () => {
      const tree = (await explain(server))?.tree;
      if (tree) showPanel().pin(tree);
    },
    openExample: () => openExample(context.extensionUri),
    removeOnSave,
    removeSpareParentheses: () => removeSpareParentheses(server),
    restart: () => server.restart(),
    reveal: () => reveal.toggle(),
    showLog: () => {
      server.log.show();
    },
    showOperators: () => showOperators(server),
    showStatus: () => status.showMenu(currentDocument(server)),
    showTree: () => void showPanel(),
    toggleComment: () => toggleComment(server),
    toggleHints: () => toggleHints(server),
  };

  context.subscriptions.push(
    status,
    reveal,
    new Shading(server),
    vscode.window.registerWebviewPanelSerializer(PANEL_KIND, {
      deserializeWebviewPanel(restored) {
        if (panel) restored.dispose();
        else showPanel(restored);
        return Promise.resolve();
      },
    }),
    projectFiles,
    projectFiles.onDidCreate((file) => {
      if (isEnabled(file)) server.startOnce();
    }),
    vscode.workspace.onDidOpenTextDocument((document) => {
      if (!server.serves(document)) return;
      server.startOnce();
      server.updateFormatters();
    }),
    vscode.workspace.onDidChangeWorkspaceFolders(() => void startIfNeeded(server)),
    vscode.workspace.onDidChangeConfiguration((event) => {
      followSettings(server, event);
    }),
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(`mixfix.${name}`, run)),
  );
  void startIfNeeded(server);
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

async function startIfNeeded(server: Server): Promise<void> {
  if (server.wasStarted) return;
  // Only the server can tell which files a project's own languages have.
  const hasProject = async () => (await vscode.workspace.findFiles(PROJECT_FILES, undefined, MOST_PROJECT_FILES)).some(isEnabled);
  if (vscode.workspace.textDocuments.some((document) => server.serves(document)) || (await hasProject())) server.startOnce();
}

function followSettings(server: Server, event: vscode.ConfigurationChangeEvent): void {
  const changed = (...settings: string[]) => settings.some((setting) => event.affectsConfiguration(setting));
  if (changed(PATH_SETTING, ENABLE_SETTING)) void (server.wasStarted ? server.restart() : startIfNeeded(server));
  if (changed(HOST_SETTING)) server.updateFormatters();
  if (changed(HINTS_SETTING)) void server.overrideHints(undefined);
  else if (changed(SECTION, "editor.codeActionsOnSave")) void server.announceSettings();
}
