// Builds mixfix.vsix with the server inside: the program that $MIXFIX names, or else a release build.
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import process from "node:process";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

const program = process.platform === "win32" ? "mixfix.exe" : "mixfix";

function buildServer() {
  const cargo = (args, output) => execFileSync("cargo", args, { cwd: "../..", stdio: ["ignore", output, "inherit"] });
  cargo(["build", "--release", "--locked"], "inherit");
  const metadata = JSON.parse(cargo(["metadata", "--format-version=1", "--no-deps"], "pipe"));
  return resolve(metadata.target_directory, "release", program);
}

// npm changes the folder, and a relative path is meant from where the user stood.
const server = process.env.MIXFIX ? resolve(process.env.INIT_CWD ?? ".", process.env.MIXFIX) : buildServer();

rmSync("dist", { recursive: true, force: true });
const bundle = { bundle: true, outdir: "dist", target: "es2022" };
await build({ ...bundle, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] });
await build({ ...bundle, entryPoints: { tree: "webview/main.ts", style: "webview/style.css" } });
copyFileSync(server, `dist/${program}`);
chmodSync(`dist/${program}`, 0o755);
copyFileSync("../../LICENSE", "dist/LICENSE");
await createVSIX({ packagePath: "mixfix.vsix", dependencies: false, allowMissingRepository: true, skipLicense: true });
