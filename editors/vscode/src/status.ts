// The status item and its menu, and the list of files that get the tree button.
import * as vscode from "vscode";
import { type Fact, type Report, report } from "./report";
import type { Server } from "./server";
import { withoutIcons } from "./text";

/** A status takes a pass over the document, so it waits for a pause in the typing. */
const PAUSE_MS = 300;

const LOOKS: Record<Report["state"], { icon: string; background?: string }> = {
  working: { icon: "type-hierarchy-sub" },
  waiting: { icon: "loading~spin" },
  idle: { icon: "circle-slash" },
  warning: { icon: "warning", background: "statusBarItem.warningBackground" },
  error: { icon: "error", background: "statusBarItem.errorBackground" },
};

const COMMANDS = [
  { label: "$(type-hierarchy-sub) Show Expression Tree", command: "mixfix.showTree" },
  { label: "$(bracket-dot) Reveal All Parentheses", command: "mixfix.reveal" },
  { label: "$(question) Explain Selection or Text…", command: "mixfix.explain" },
  { label: "$(symbol-operator) Show Operators in Scope", command: "mixfix.showOperators" },
  { label: "$(clear-all) Remove Spare Parentheses", command: "mixfix.removeSpareParentheses" },
  { label: "$(eye) Toggle Hints", command: "mixfix.toggleHints" },
  { label: "$(output) Show Log", command: "mixfix.showLog" },
  { label: "$(debug-restart) Restart Server", command: "mixfix.restart" },
];

export class StatusItem {
  private readonly item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right, 100);
  private readonly listeners: vscode.Disposable;
  private timer: NodeJS.Timeout | undefined;
  private round = 0;

  constructor(private readonly server: Server) {
    this.item.name = "mixfix";
    this.item.command = "mixfix.showStatus";
    const schedule = () => {
      this.schedule();
    };
    this.listeners = vscode.Disposable.from(
      server.onDidChange(schedule),
      vscode.window.onDidChangeActiveTextEditor(schedule),
      vscode.window.onDidChangeVisibleTextEditors(schedule),
      // A change of language mode opens the document again.
      vscode.workspace.onDidOpenTextDocument(schedule),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (server.reads(document)) schedule();
      }),
      // They are pulled again when an import, mixfix.toml or a setting changes.
      vscode.languages.onDidChangeDiagnostics(({ uris }) => {
        const shown = this.documents().map(({ uri }) => uri.toString());
        if (uris.some((uri) => shown.includes(uri.toString()))) schedule();
      }),
    );
    schedule();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.listeners.dispose();
    this.item.dispose();
  }

  async showMenu(document: vscode.TextDocument | undefined): Promise<void> {
    const { facts } = await report(this.server, document);
    const choices: (vscode.QuickPickItem & Pick<Fact, "act">)[] = [
      ...facts.map(({ text, act }) => ({ label: withoutIcons(text), act })),
      { label: "", kind: vscode.QuickPickItemKind.Separator },
      ...COMMANDS.map(({ label, command }) => ({ label, act: () => vscode.commands.executeCommand(command) })),
    ];
    const choice = await vscode.window.showQuickPick(choices, { title: "mixfix" });
    await choice?.act?.();
  }

  private documents(): vscode.TextDocument[] {
    const visible = new Set(vscode.window.visibleTextEditors.map(({ document }) => document));
    return [...visible].filter((document) => this.server.reads(document));
  }

  private schedule(): void {
    clearTimeout(this.timer);
    const round = ++this.round;
    this.timer = setTimeout(() => void this.refresh(round), PAUSE_MS);
  }

  private async refresh(round: number): Promise<void> {
    const reports = await Promise.all(this.documents().map(async (document) => ({ document, ...(await report(this.server, document)) })));
    if (round !== this.round) return;
    const active = reports.find(({ document }) => document === vscode.window.activeTextEditor?.document);
    if (active) this.show(active);
    else this.item.hide();
    // The window and the files can be on different systems, so both spellings are listed.
    const paths = reports.filter(({ state }) => state !== "idle").flatMap(({ document: { uri } }) => [uri.fsPath, uri.path]);
    await vscode.commands.executeCommand("setContext", "mixfix.servedPaths", paths);
    await vscode.commands.executeCommand("setContext", "mixfix.knowsComments", typeof active?.status?.lineComment === "string");
  }

  private show({ state, summary, facts }: Report): void {
    const { icon, background } = LOOKS[state];
    this.item.text = `$(${icon}) mixfix: ${withoutIcons(summary)}`;
    this.item.tooltip = facts.map(({ text }) => text).join("\n");
    this.item.backgroundColor = background === undefined ? undefined : new vscode.ThemeColor(background);
    this.item.show();
  }
}
