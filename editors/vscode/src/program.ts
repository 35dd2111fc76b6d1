// Finds the server's program, and tells the user when it does not start.
import { execFile } from "node:child_process";
import { homedir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";

export const PATH_SETTING = "mixfix.server.path";

export function findProgram(context: vscode.ExtensionContext): string {
  const path = vscode.workspace.getConfiguration().get(PATH_SETTING, "").trim();
  if (path === "") return context.asAbsolutePath(join("dist", process.platform === "win32" ? "mixfix.exe" : "mixfix"));
  return path.startsWith("~/") ? join(homedir(), path.slice(2)) : path;
}

/** The client library answers a wrong program with retries and several vague messages, so it is tried first. */
export async function checkProgram(program: string): Promise<void> {
  const { stdout } = await promisify(execFile)(program, ["--version"], { timeout: 20_000 });
  if (!stdout.startsWith("mixfix ")) throw new Error("it is not the mixfix program");
}

export async function reportFailure(program: string, error: unknown, log: vscode.LogOutputChannel): Promise<void> {
  const text = `mixfix cannot start its server, ${program}: ${cause(error)}. Set ${PATH_SETTING} to a mixfix program.`;
  log.error(text);
  const choice = await vscode.window.showErrorMessage(text, "Open Setting", "Show Log");
  if (choice === "Open Setting") await vscode.commands.executeCommand("workbench.action.openSettings", PATH_SETTING);
  if (choice === "Show Log") log.show();
}

function cause(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { code } = error as NodeJS.ErrnoException;
  if (code === "ENOENT") return "there is no such file";
  if (code === "EACCES") return "it is not executable";
  return error.message.trim();
}
