// Puts into words what mixfix makes of a document.
import * as vscode from "vscode";
import type { Status } from "./protocol";
import type { Server } from "./server";
import { ENABLE_SETTING, FIX_ALL, HOST_SETTING, isEnabled, mayFormat, namesFixAll, openSettings, PATH_SETTING } from "./settings";
import { counted } from "./text";

export interface Fact {
  text: string;
  /** What choosing it in the menu does. */
  act?: () => Thenable<unknown>;
}

export interface Report {
  state: "working" | "waiting" | "idle" | "warning" | "error";
  /** A few words for the status bar. */
  summary: string;
  facts: Fact[];
  /** Why no command can change the document. */
  obstacle?: string;
  status?: Status;
}

const run = (command: string) => () => vscode.commands.executeCommand(command);

export async function report(server: Server, document: vscode.TextDocument | undefined): Promise<Report> {
  if (document && server.reads(document) && !isEnabled(document)) {
    return blocked("idle", "off", `${ENABLE_SETTING} is off for this file.`, () => openSettings(ENABLE_SETTING));
  }
  if (server.failure !== undefined) return blocked("error", "no server", server.failure, () => openSettings(PATH_SETTING));
  if (server.hasStopped) return blocked("error", "stopped", "The server has stopped.", run("mixfix.restart"));
  if (!document || !server.reads(document)) return blocked("idle", "idle", "Open a file in a language that mixfix reads.");
  if (!server.isRunning) return blocked("waiting", "starting", "The server is starting.");
  try {
    const status = await server.status(document);
    if (status) return describe(status, document, server.overridesHints);
    return blocked("idle", "left alone", "The server has not taken this file.", run("mixfix.showLog"));
  } catch (error) {
    return { state: "warning", summary: "no status", facts: [{ text: `The server gave no status: ${String(error)}` }] };
  }
}

function blocked(state: Report["state"], summary: string, obstacle: string, act?: Fact["act"]): Report {
  return { state, summary, obstacle, facts: [{ text: obstacle, act }] };
}

function describe(status: Status, document: vscode.TextDocument, isToggled: boolean): Report {
  const { language, leftAlone, settingsProblem, groupings, unknownGroupings: unknown } = status;
  const file = status.settingsFile === null ? undefined : vscode.Uri.parse(status.settingsFile);
  const openFile = file && (() => vscode.window.showTextDocument(file));
  const settings = [{ text: `Settings: ${file ? vscode.workspace.asRelativePath(file) : "no mixfix.toml"}`, act: openFile }];
  if (settingsProblem !== null) settings.push({ text: settingsProblem, act: openFile });

  const facts: Fact[] =
    leftAlone === null
      ? [
          { text: `Read as ${language} by mixfix ${status.version}` },
          ...settings,
          { text: `${counted(groupings, "grouping")}, ${unknown === 0 ? "all known" : `${unknown} unknown`}` },
          ...status.reasons.map(({ count, message }) => ({ text: `${count} unknown: ${message}` })),
          { text: `Style: ${status.style}`, act: () => openSettings("mixfix.style") },
          { text: `Hints: ${status.inlayHints}${isToggled ? " (toggled)" : ""}`, act: run("mixfix.toggleHints") },
          ...formatting(document),
        ]
      : [{ text: `This file is left alone: ${leftAlone}` }, ...settings];
  const common = { facts, status };
  if (settingsProblem !== null) return { ...common, state: "warning", summary: "mistake in mixfix.toml", obstacle: settingsProblem };
  if (leftAlone !== null) return { ...common, state: "idle", summary: "left alone", obstacle: facts[0]?.text };
  return { ...common, state: "working", summary: unknown === 0 ? language : `${language}, ${unknown} unknown` };
}

function formatting(document: vscode.TextDocument): Fact[] {
  const onSave = namesFixAll(document)
    ? { text: "On save: spare parentheses are removed", act: () => openSettings("editor.codeActionsOnSave") }
    : { text: `On save: add ${FIX_ALL} to remove spare parentheses`, act: run("mixfix.removeOnSave") };
  const formatter = { text: `Format Document: mixfix stays out until ${HOST_SETTING} is on`, act: () => openSettings(HOST_SETTING) };
  return mayFormat(document) ? [onSave] : [onSave, formatter];
}
