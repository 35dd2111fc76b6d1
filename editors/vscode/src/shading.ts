// Shades the operands of the operator under the cursor.
import * as vscode from "vscode";
import { asRange } from "./nodes";
import type { Operands } from "./protocol";
import type { Server } from "./server";
import { SHADING_SETTING, shadesOperands } from "./settings";

export function shade(colour: string): vscode.TextEditorDecorationType {
  return vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor(colour),
    borderRadius: "3px",
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
}

export class Shading {
  private readonly shades = { left: shade("mixfix.leftOperand"), right: shade("mixfix.rightOperand") };
  private readonly listeners: vscode.Disposable;
  private shaded: vscode.TextEditor | undefined;
  private round = 0;

  constructor(private readonly server: Server) {
    const refresh = () => void this.refresh();
    this.listeners = vscode.Disposable.from(
      vscode.window.onDidChangeActiveTextEditor(refresh),
      vscode.window.onDidChangeTextEditorSelection(refresh),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (document === vscode.window.activeTextEditor?.document) refresh();
      }),
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration(SHADING_SETTING)) refresh();
      }),
      server.onDidChange(refresh),
    );
  }

  dispose(): void {
    vscode.Disposable.from(this.listeners, this.shades.left, this.shades.right).dispose();
  }

  /** The old shades stay until the new ones are known, so nothing flickers. */
  private async refresh(): Promise<void> {
    const round = ++this.round;
    const editor = vscode.window.activeTextEditor;
    const found = editor && (await this.operandsIn(editor).catch(() => null));
    if (round !== this.round) return;
    if (this.shaded && this.shaded !== editor) this.draw(this.shaded, null);
    if (editor) this.draw(editor, found ?? null);
    this.shaded = editor;
  }

  private async operandsIn({ document, selection }: vscode.TextEditor): Promise<Operands | null> {
    if (!selection.isEmpty || !this.server.serves(document) || !shadesOperands(document)) return null;
    return this.server.ask("mixfix/operands", document, { position: selection.active });
  }

  private draw(editor: vscode.TextEditor, found: Operands | null): void {
    for (const [side, shade] of Object.entries(this.shades)) {
      const operands = found?.operands.filter((operand) => operand.side === side) ?? [];
      editor.setDecorations(shade, operands.flatMap(({ range }) => withoutIndentation(editor.document, asRange(range))));
    }
  }
}

/** One range for each line, so that a long operand is no solid block. */
export function withoutIndentation(document: vscode.TextDocument, range: vscode.Range): vscode.Range[] {
  const ranges = [];
  for (let number = range.start.line; number <= Math.min(range.end.line, document.lineCount - 1); number++) {
    const line = document.lineAt(number);
    const code = new vscode.Range(number, line.firstNonWhitespaceCharacterIndex, number, line.text.length).intersection(range);
    if (code && !code.isEmpty) ranges.push(code);
  }
  return ranges;
}
