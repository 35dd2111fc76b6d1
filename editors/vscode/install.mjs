// Builds the extension and installs it. It runs in a fresh clone, so it imports nothing from npm.
import { spawnSync } from "node:child_process";
import console from "node:console";
import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath, URL } from "node:url";
import { invocation, locate } from "./src/executable.mjs";

const EDITORS = ["code", "code-insiders", "codium", "code-oss", "cursor", "code-server"];
const MAC_EDITOR = "/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code";
const USAGE = `Usage: node editors/vscode/install.mjs [EDITOR]

Builds the mixfix extension and installs it. EDITOR is the editor's command or its path.
The default is the first of these on PATH: ${EDITORS.join(", ")}.

The server is built with Cargo, unless the variable MIXFIX names a built program.
Without Cargo, the mixfix on PATH is used.`;

const here = fileURLToPath(new URL(".", import.meta.url));
const args = process.argv.slice(2);

if (args.includes("--help") || args.includes("-h")) console.log(USAGE);
else if (args.length > 1 || args[0]?.startsWith("-")) fail(`unexpected arguments.\n\n${USAGE}`);
else install(args[0]);

function install(named) {
  if (parseInt(process.versions.node) < 20) fail(`this needs Node 20 or later, not ${process.version}.`);
  // All that can be missing is sought first, because the build takes minutes.
  const editor = findEditor(named);
  const server = findServer();

  console.log("[1/3] Fetching the build tools");
  if (!hasTools()) {
    const npm = locate("npm") ?? fail("npm is not on PATH. It comes with Node.");
    run("npm ci", npm, ["ci", "--include=dev", "--loglevel=error", "--no-audit", "--no-fund"]);
  }
  console.log(`[2/3] Building the extension ${server ? `around ${server}` : "and its server, which takes a few minutes"}`);
  run("the build", process.execPath, [join(here, "scripts", "package.mjs")], { MIXFIX: server ?? "" });
  console.log(`[3/3] Installing it with ${editor}`);
  run("the editor", editor, ["--install-extension", join(here, "mixfix.vsix"), "--force"]);
  console.log("mixfix is installed. Reload any open window, then hover over an operator or run 'mixfix: Open an Example'.");
}

function findEditor(named) {
  if (named) return locate(named) ?? fail(`there is no program called ${named}.`);
  const found = [...EDITORS, MAC_EDITOR].map((name) => locate(name)).find(Boolean);
  return found ?? fail(`none of ${EDITORS.join(", ")} is on PATH. Give your editor's command as the argument.`);
}

/** Nothing, if Cargo is to build it. */
function findServer() {
  const { MIXFIX } = process.env;
  if (MIXFIX) return existsSync(MIXFIX) ? resolve(MIXFIX) : fail(`MIXFIX names ${MIXFIX}, but there is no such file.`);
  if (locate("cargo")) return undefined;
  return locate("mixfix") ?? fail("neither cargo nor mixfix is on PATH. Install Rust, or name a built mixfix in MIXFIX.");
}

function hasTools() {
  const changed = (name) => statSync(join(here, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return changed("node_modules/.package-lock.json") > changed("package-lock.json");
}

function run(what, program, words, variables = {}) {
  const { command, args, options } = invocation(program, words);
  const env = { ...process.env, ...variables };
  const { status, error } = spawnSync(command, args, { ...options, cwd: here, env, stdio: "inherit" });
  if (status !== 0) fail(`${what} failed${error ? `: ${error.message}` : ""}. The extension was not installed.`);
}

function fail(message) {
  console.error(`error: ${message}`);
  process.exit(1);
}
