// Usage: npm run package -- [--target TARGET] [--out FILE] [--picture-url URL]
// Builds mixfix.vsix with the server inside: the program that $MIXFIX names, or else a release build.
import { execFileSync } from "node:child_process";
import console from "node:console";
import { chmodSync, copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import process from "node:process";
import { fileURLToPath, URL } from "node:url";
import { parseArgs } from "node:util";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { TARGETS, targetsOf, thisTarget } from "./target.mjs";

const PICTURE = "../../docs/images/hover.png";

// npm changes the folder, and a relative path is meant from where the user stood.
const start = process.env.INIT_CWD ?? process.cwd();
process.chdir(fileURLToPath(new URL("..", import.meta.url)));

try {
  const text = { type: "string" };
  const { values } = parseArgs({ options: { target: text, out: text, "picture-url": text } });
  await pack(values.target ?? thisTarget(), values.out ? resolve(start, values.out) : "mixfix.vsix", values["picture-url"]);
} catch (error) {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
}

async function pack(target, packagePath, pictureUrl) {
  if (!TARGETS.includes(target)) throw new Error(`${target} is no target. The targets are ${TARGETS.join(", ")}.`);
  const name = target.startsWith("win32") ? "mixfix.exe" : "mixfix";
  const server = process.env.MIXFIX ? resolve(start, process.env.MIXFIX) : buildServer(target, name);
  if (!existsSync(server)) throw new Error(`MIXFIX names ${server}, but there is no such file.`);
  if (!targetsOf(server).includes(target)) throw new Error(`${server} is not a program for ${target}.`);

  rmSync("dist", { recursive: true, force: true });
  const bundle = { bundle: true, outdir: "dist", target: "es2022" };
  await build({ ...bundle, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] });
  await build({ ...bundle, entryPoints: { tree: "webview/main.ts", style: "webview/style.css" } });
  copyFileSync(server, `dist/${name}`);
  chmodSync(`dist/${name}`, 0o755);
  copyFileSync("../../LICENSE", "dist/LICENSE");
  copyFileSync(PICTURE, "dist/hover.png");
  writeFileSync("dist/README.md", extensionPage(pictureUrl));
  const page = { readmePath: "dist/README.md", rewriteRelativeLinks: false };
  await createVSIX({ ...page, packagePath, target, dependencies: false, allowMissingRepository: true, skipLicense: true });
}

// VS Code loads the page's pictures from the web alone. With no address, only the walkthrough has this one.
function extensionPage(pictureUrl) {
  const paragraphs = readFileSync("README.md", "utf8").split("\n\n");
  const shown = pictureUrl ? paragraphs : paragraphs.filter((text) => !text.includes(PICTURE));
  return shown.join("\n\n").replace(PICTURE, () => pictureUrl);
}

function buildServer(target, name) {
  if (target !== thisTarget()) throw new Error(`This machine is ${thisTarget()}. Name a program for ${target} in MIXFIX.`);
  const cargo = (args, output) => execFileSync("cargo", args, { cwd: "../..", stdio: ["ignore", output, "inherit"] });
  cargo(["build", "--release", "--locked"], "inherit");
  const metadata = JSON.parse(cargo(["metadata", "--format-version=1", "--no-deps"], "pipe"));
  return resolve(metadata.target_directory, "release", name);
}
