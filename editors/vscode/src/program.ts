// Finds the server's program, and tells the user when it does not start.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { expand, invocation, locate } from "./executable.mjs";
import { openSettings, PATH_SETTING } from "./settings";
import { withoutLinks } from "./text";

export function chosenProgram(context: vscode.ExtensionContext): string {
  const path = vscode.workspace.getConfiguration().get(PATH_SETTING, "").trim();
  return path === "" ? context.asAbsolutePath(join("dist", "mixfix")) : path;
}

/** The client library answers a wrong program with retries and several vague messages, so it is tried first. */
export async function findProgram(chosen: string): Promise<string> {
  const program = locate(expand(chosen));
  if (program === undefined) throw new Error("there is no such file");
  const { command, args, options } = invocation(program, ["--version"]);
  const { stdout } = await promisify(execFile)(command, args, { ...options, timeout: 20_000 });
  if (!stdout.startsWith("mixfix ")) throw new Error("it is not the mixfix program");
  return program;
}

export function describeFailure(chosen: string, error: unknown): string {
  return `mixfix cannot start its server, ${chosen}: ${cause(error)}. Set ${PATH_SETTING} to a mixfix program.`;
}

export async function reportFailure(text: string, log: vscode.LogOutputChannel): Promise<void> {
  log.error(text);
  const choice = await vscode.window.showErrorMessage(withoutLinks(text), "Open Setting", "Show Log");
  if (choice === "Open Setting") await openSettings(PATH_SETTING);
  if (choice === "Show Log") log.show();
}

function cause(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { code } = error as NodeJS.ErrnoException;
  if (code === "ENOENT") return "it is built for another system";
  if (code === "EACCES") return "it is not executable";
  return error.message.trim();
}
