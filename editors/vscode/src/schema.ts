// Hands the schema of mixfix.toml to TOML extensions.
import * as vscode from "vscode";

interface Manifest {
  contributes: { tomlValidation: { url: string }[] };
}

/**
 * Even Better TOML reads `tomlValidation` from every manifest once its server is up, and takes only absolute URLs.
 * Where we are installed is known only now, so the manifest in memory gets it. Both wake when a TOML file opens.
 */
export function locateSchema({ id, extensionUri }: vscode.Extension<unknown>): void {
  const manifest = vscode.extensions.getExtension(id)?.packageJSON as Manifest | undefined;
  for (const rule of manifest?.contributes.tomlValidation ?? []) {
    // Unlike an assignment, this does not throw in an editor that freezes manifests.
    if (rule.url.startsWith("./")) Reflect.set(rule, "url", vscode.Uri.joinPath(extensionUri, rule.url).toString());
  }
}
