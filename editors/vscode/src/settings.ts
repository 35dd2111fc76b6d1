// Reads the user's settings, each for the document or folder that it is about.
import * as vscode from "vscode";
import { isNative } from "./documents";

export const SECTION = "mixfix";
export const ENABLE_SETTING = "mixfix.enable";
export const HINTS_SETTING = "mixfix.inlayHints";
export const HOST_SETTING = "mixfix.formatHostLanguages";
export const PATH_SETTING = "mixfix.server.path";
export const SHADING_SETTING = "mixfix.shadeOperands";
export const FIX_ALL = "source.fixAll.mixfix";
export const REMOVE_ALL = "source.removeParentheses.mixfix";
const ON_SAVE_SETTING = "editor.codeActionsOnSave";

type ActionsOnSave = string[] | Record<string, string | boolean>;

export function isEnabled(scope: vscode.TextDocument | vscode.Uri): boolean {
  return vscode.workspace.getConfiguration(undefined, scope).get(ENABLE_SETTING) !== false;
}

export function shadesOperands(document: vscode.TextDocument): boolean {
  return vscode.workspace.getConfiguration(undefined, document).get(SHADING_SETTING) !== false;
}

/** Whether mixfix is a formatter for the document, and answers a bare `source.fixAll` in it. */
export function mayFormat(document: vscode.TextDocument): boolean {
  return isNative(document) || vscode.workspace.getConfiguration(undefined, document).get(HOST_SETTING) === true;
}

export function namesFixAll(document: vscode.TextDocument): boolean {
  const actions = vscode.workspace.getConfiguration(undefined, document).get<ActionsOnSave | null>(ON_SAVE_SETTING);
  if (Array.isArray(actions)) return actions.includes(FIX_ALL);
  const when = actions?.[FIX_ALL];
  return when === true || when === "explicit" || when === "always";
}

/** Adds the action to the user's own, which stay. */
export async function nameFixAll(): Promise<void> {
  const settings = vscode.workspace.getConfiguration();
  const actions = settings.inspect<ActionsOnSave>(ON_SAVE_SETTING)?.globalValue;
  const widened = Array.isArray(actions) ? [...new Set([...actions, FIX_ALL])] : { ...actions, [FIX_ALL]: "explicit" };
  await settings.update(ON_SAVE_SETTING, widened, vscode.ConfigurationTarget.Global);
}

/** `enable` is settled here, for each document: the server cannot see a language that is on in a folder that is off. */
export function forServer(scope: vscode.Uri | undefined, hints: string | undefined): Record<string, unknown> {
  const section = vscode.workspace.getConfiguration(undefined, scope).get<Record<string, unknown>>(SECTION);
  return { ...section, enable: true, inlayHints: hints ?? section?.inlayHints };
}

export async function openSettings(query: string): Promise<void> {
  await vscode.commands.executeCommand("workbench.action.openSettings", query);
}
