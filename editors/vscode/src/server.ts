// The life of the language client.
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  type LanguageClient,
  type LanguageClientOptions,
  State,
} from "vscode-languageclient/node";
import { filters, selector } from "./documents";
import { ClientWithoutFormatters, provideCodeActions, registerFormatters } from "./formatting";
import { checkProgram, findProgram, reportFailure } from "./program";
import type { Pattern, Tree } from "./protocol";

export class Server {
  private readonly log = vscode.window.createOutputChannel("mixfix", { log: true });
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly patterns = new Map<string, Pattern>();
  private client: LanguageClient | undefined;
  private formatters: vscode.Disposable | undefined;
  /** Starts and stops take turns, so that there are never two servers. */
  private turn: Promise<void> | undefined;

  readonly onDidChangeState = this.changed.event;

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(this.log, this.changed);
  }

  get isRunning(): boolean {
    return this.client?.state === State.Running;
  }

  get wasStarted(): boolean {
    return this.turn !== undefined;
  }

  serves(document: vscode.TextDocument): boolean {
    return vscode.languages.match(selector(this.patterns.values()), document) > 0;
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

  /** The server answers by asking for its section. */
  async announceSettings(): Promise<void> {
    if (!this.isRunning) return;
    await this.client?.sendNotification(DidChangeConfigurationNotification.type, { settings: null });
  }

  updateFormatters(): void {
    this.formatters?.dispose();
    const client = this.isRunning ? this.client : undefined;
    this.formatters = client && registerFormatters(client, selector(this.patterns.values()));
  }

  async tree(document: vscode.TextDocument, at: vscode.Position, token: vscode.CancellationToken) {
    if (!this.client) return null;
    const params = this.client.code2ProtocolConverter.asTextDocumentPositionParams(document, at);
    return this.client.sendRequest<Tree | null>("mixfix/tree", params, token);
  }

  private async launch(): Promise<void> {
    const command = findProgram(this.context);
    try {
      await checkProgram(command);
      this.client = this.createClient(command);
      await this.client.start();
    } catch (error) {
      void reportFailure(command, error, this.log);
    }
  }

  private createClient(command: string): LanguageClient {
    const options: LanguageClientOptions = {
      documentSelector: filters(this.patterns.values()),
      initializationOptions: () => vscode.workspace.getConfiguration().get<unknown>("mixfix"),
      middleware: { provideCodeActions },
      outputChannel: this.log,
    };
    const client = new ClientWithoutFormatters("mixfix", "mixfix", { command, args: ["lsp"] }, options);
    client.onNotification("mixfix/patterns", ({ patterns }: { patterns: Pattern[] }) => {
      this.widen(patterns);
    });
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
    if (this.patterns.size > known) void this.restart();
  }
}
