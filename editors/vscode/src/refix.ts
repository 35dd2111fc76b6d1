// "Change This Fixity…": runs `mixfix refix`, which changes all the files or none, after a preview.
import { execFile } from "node:child_process";
import { dirname } from "node:path";
import * as vscode from "vscode";
import { invocation } from "./executable.mjs";
import { chosenProgram, findProgram } from "./program";
import { servedEditor } from "./questions";
import type { Server } from "./server";
import { withoutLinks } from "./text";

const SCHEME = "mixfix-preview";
const MOST_OUTPUT_BYTES = 256 << 20;

interface Run {
  succeeded: boolean;
  output: string;
  remarks: string;
}

function run(program: string, words: string[], cwd: string): Promise<Run> {
  const { command, args, options } = invocation(program, words);
  return new Promise((resolve) => {
    execFile(command, args, { ...options, cwd, maxBuffer: MOST_OUTPUT_BYTES }, (error, output, remarks) => {
      resolve({ succeeded: !error, output, remarks: remarks || (error?.message ?? "") });
    });
  });
}

function refuse(cause: string): void {
  void vscode.window.showWarningMessage(withoutLinks(`No file was changed. ${cause}`));
}

function hasUnsavedFiles(server: Server): boolean {
  return vscode.workspace.textDocuments.some((document) => document.isDirty && !document.isUntitled && server.reads(document));
}

export async function changeFixity(server: Server, context: vscode.ExtensionContext): Promise<void> {
  const editor = servedEditor(server);
  if (!editor) return;
  const found = await server.ask("mixfix/fixity", editor.document, { position: editor.selection.active });
  if (!found?.location || hasUnsavedFiles(server)) {
    if (found?.location) refuse("Save your files first.");
    else refuse(found ? `${found.spelling} is not declared in a file: ${found.origin}.` : "Put the cursor on an operator.");
    return;
  }
  const fixity = await vscode.window.showInputBox({ title: `New fixity of ${found.spelling}`, value: found.fixity });
  if (!fixity) return;
  const file = vscode.Uri.parse(found.location.uri).fsPath;
  const program = await findProgram(chosenProgram(context));
  const place = `${file}:${found.location.range.start.line + 1}`;
  const refix = (...flags: string[]) => run(program, ["refix", `--to=${fixity}`, ...flags, "--", place, found.operator], dirname(file));

  const preview = await refix("--diff");
  if (!preview.succeeded || preview.output === "") {
    refuse(preview.succeeded ? "It has that fixity already." : preview.remarks);
    return;
  }
  if (!(await isAccepted(preview))) return;
  if (hasUnsavedFiles(server) || (await refix("--diff")).output !== preview.output) {
    refuse("Some files have changed since the preview.");
    return;
  }
  const done = await refix();
  if (!done.succeeded) refuse(done.remarks);
}

async function isAccepted({ output, remarks }: Run): Promise<boolean> {
  const uri = vscode.Uri.from({ scheme: SCHEME, path: "New fixity.diff", query: String(Date.now()) });
  const provider = vscode.workspace.registerTextDocumentContentProvider(SCHEME, { provideTextDocumentContent: () => `${remarks}\n${output}` });
  await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside });
  const choice = await vscode.window.showInformationMessage("With these changes, every expression keeps its meaning.", "Apply", "Cancel");
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  await vscode.window.tabGroups.close(tabs.filter(({ input }) => input instanceof vscode.TabInputText && input.uri.scheme === SCHEME));
  provider.dispose();
  return choice === "Apply";
}
