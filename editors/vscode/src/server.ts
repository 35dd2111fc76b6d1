// The life of the language client.
import * as vscode from "vscode";
import {
  CodeActionRequest,
  CodeActionTriggerKind,
  DidChangeConfigurationNotification,
  type LanguageClient,
  type LanguageClientOptions,
  MessageType,
  ShowMessageNotification,
  type ShowMessageParams,
  State,
} from "vscode-languageclient/node";
import { filters, only, selector } from "./documents";
import { invocation } from "./executable.mjs";
import { ClientWithoutFormatters, registerFormatters } from "./formatting";
import { middleware } from "./middleware";
import { chosenProgram, describeFailure, findProgram, reportFailure } from "./program";
import type { Answers, Pattern, Status, Tree } from "./protocol";
import { forServer, isEnabled, mayFormat, REMOVE_ALL } from "./settings";
import { withoutLinks } from "./text";

interface Question {
  position?: vscode.Position;
  range?: vscode.Range;
  text?: string;
  format?: "text" | "svg";
  showsHints?: boolean;
}

export class Server {
  readonly log = vscode.window.createOutputChannel("mixfix", { log: true });
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly patterns = new Map<string, Pattern>();
  private client: LanguageClient | undefined;
  private formatters: vscode.Disposable | undefined;
  /** Starts and stops take turns, so that there are never two servers. */
  private turn: Promise<void> | undefined;
  /** What Toggle Hints has put in place of the settings. */
  private hints: string | undefined;

  /** Why the last start failed. */
  failure: string | undefined;

  /** Fires when the server starts or stops, or gets new settings. */
  readonly onDidChange = this.changed.event;

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(this.log, this.changed);
  }

  get isRunning(): boolean {
    return this.client?.state === State.Running;
  }

  /** It ended by itself, and the library has not started it again. */
  get hasStopped(): boolean {
    return this.client?.state === State.Stopped;
  }

  get wasStarted(): boolean {
    return this.turn !== undefined;
  }

  get overridesHints(): boolean {
    return this.hints !== undefined;
  }

  /** Whether the document's name or mode is one of ours, even if mixfix is off for it. */
  reads(document: vscode.TextDocument): boolean {
    return vscode.languages.match(selector(this.patterns.values()), document) > 0;
  }

  serves(document: vscode.TextDocument): boolean {
    return this.reads(document) && isEnabled(document);
  }

  startOnce(): void {
    if (!this.wasStarted) void this.restart();
  }

  restart(): Promise<void> {
    return (this.turn = this.stop().then(() => this.launch()));
  }

  stop(): Promise<void> {
    return (this.turn = Promise.resolve(this.turn).then(async () => {
      const client = this.client;
      this.client = undefined;
      this.updateFormatters();
      await client?.dispose().catch((error: unknown) => {
        this.log.warn(`The server did not stop cleanly: ${String(error)}`);
      });
    }));
  }

  /** Resolves when no start or stop is under way. */
  async settled(): Promise<void> {
    for (let turn; turn !== this.turn; ) await (turn = this.turn);
  }

  /** The server answers by asking for its section. */
  async announceSettings(): Promise<void> {
    if (this.isRunning) await this.client?.sendNotification(DidChangeConfigurationNotification.type, { settings: null });
    this.changed.fire();
  }

  overrideHints(hints: string | undefined): Promise<void> {
    this.hints = hints;
    return this.announceSettings();
  }

  /** The settings differ by folder and language, so the formatter is registered for each open document. */
  updateFormatters(): void {
    this.formatters?.dispose();
    const client = this.isRunning ? this.client : undefined;
    const documents = vscode.workspace.textDocuments.filter((document) => this.serves(document) && mayFormat(document));
    this.formatters = client && documents.length > 0 ? registerFormatters(client, documents.map(only)) : undefined;
  }

  async tree(document: vscode.TextDocument, at: vscode.Position, token: vscode.CancellationToken) {
    if (!this.client) return null;
    const params = this.client.code2ProtocolConverter.asTextDocumentPositionParams(document, at);
    return this.client.sendRequest<Tree | null>("mixfix/tree", params, token);
  }

  async ask<Method extends keyof Answers>(method: Method, document: vscode.TextDocument, question: Question): Promise<Answers[Method] | null> {
    if (!this.client || !this.isRunning) return null;
    const toServer = this.client.code2ProtocolConverter;
    const { position, range } = question;
    return this.client.sendRequest<Answers[Method] | null>(method, {
      ...question,
      textDocument: toServer.asTextDocumentIdentifier(document),
      position: position && toServer.asPosition(position),
      range: range && toServer.asRange(range),
    });
  }

  async status(document: vscode.TextDocument): Promise<Status | null> {
    if (!this.client) return null;
    const textDocument = this.client.code2ProtocolConverter.asTextDocumentIdentifier(document);
    return this.client.sendRequest<Status | null>("mixfix/status", { textDocument });
  }

  /** The edit that deletes all spare pairs, if there are any. */
  async removal(document: vscode.TextDocument): Promise<vscode.WorkspaceEdit | undefined> {
    const { client } = this;
    if (!client) return undefined;
    const start = { line: 0, character: 0 };
    const actions = await client.sendRequest(CodeActionRequest.type, {
      textDocument: client.code2ProtocolConverter.asTextDocumentIdentifier(document),
      range: { start, end: start },
      context: { diagnostics: [], only: [REMOVE_ALL], triggerKind: CodeActionTriggerKind.Invoked },
    });
    const [action] = actions ?? [];
    return action && "edit" in action ? client.protocol2CodeConverter.asWorkspaceEdit(action.edit) : undefined;
  }

  private async launch(): Promise<void> {
    const chosen = chosenProgram(this.context);
    this.failure = undefined;
    try {
      const program = await findProgram(chosen);
      this.log.info(`Starting ${program}`);
      this.client = this.createClient(program);
      await this.client.start();
    } catch (error) {
      this.failure = describeFailure(chosen, error);
      void reportFailure(this.failure, this.log);
    }
    this.changed.fire();
  }

  private createClient(program: string): LanguageClient {
    const options: LanguageClientOptions = {
      documentSelector: filters(this.patterns.values()),
      initializationOptions: () => forServer(undefined, this.hints),
      // The server escapes all of the user's text, and uses HTML only to colour the parentheses that it adds.
      markdown: { supportHtml: true },
      middleware: middleware(() => this.hints),
      outputChannel: this.log,
    };
    const client = new ClientWithoutFormatters("mixfix", "mixfix", invocation(program, ["lsp"]), options);
    client.onNotification("mixfix/patterns", ({ patterns }: { patterns: Pattern[] }) => {
      this.widen(patterns);
    });
    client.onNotification(ShowMessageNotification.type, showMessage);
    client.onDidChangeState(() => {
      this.updateFormatters();
      this.changed.fire();
    });
    return client;
  }

  /** The set only grows: a new server may know fewer patterns at first, and following it would restart forever. */
  private widen(patterns: Pattern[]): void {
    const known = this.patterns.size;
    for (const pattern of patterns) this.patterns.set(`${pattern.base} ${pattern.glob}`, pattern);
    if (this.patterns.size === known) return;
    this.log.info("Restarting, to take in the files of the project's own languages");
    void this.restart();
  }
}

function showMessage({ type, message }: ShowMessageParams): void {
  const text = withoutLinks(message);
  if (type === MessageType.Error) void vscode.window.showErrorMessage(text);
  else if (type === MessageType.Warning) void vscode.window.showWarningMessage(text);
  else void vscode.window.showInformationMessage(text);
}
