// Builds dist: the page, the program as WebAssembly, its large tables and the examples.
// It needs Rust's target wasm32-unknown-unknown. The tool wasm-bindgen is installed under target/ at the first run.
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath, URL } from "node:url";
import { build } from "esbuild";

const WASM = "wasm32-unknown-unknown";
const STACK_BYTES = 8 << 20;
/** By their names in server/tables.rs. The suffix tells a web server whether to compress. */
const TABLES = {
  "Agda.bin": "agda/project/standard_library.bin",
  "Haskell.bin": "haskell/project/index.bin",
  "Lean.txt": "lean/grammar/table.txt",
  "Rocq.txt": "rocq/project/builtin.txt",
};
/** A file with this ending holds the text that its namesake had before a change. */
const EARLIER = ".earlier";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const repository = resolve("../..");
const target = join(repository, "target/wasm");

function run(program, ...words) {
  execFileSync(program, words, { cwd: repository, stdio: "inherit" });
}

/** The tool must be of the same version as the crate. */
function installBindgen() {
  const [, version] = /name = "wasm-bindgen"\s+version = "(.+)"/.exec(readFileSync(join(repository, "Cargo.lock"), "utf8"));
  const root = join(repository, `target/wasm-bindgen-${version}`);
  if (!existsSync(join(root, "bin"))) {
    run("cargo", "install", "--locked", "--debug", "wasm-bindgen-cli", "--version", version, "--bin", "wasm-bindgen", "--root", root);
  }
  return join(root, "bin/wasm-bindgen");
}

/** Returns the folder with the program and the JavaScript that loads it. */
function buildProgram() {
  const library = ["--lib", "--crate-type", "cdylib", "--profile", "web", "--target", WASM, "--target-dir", target];
  run("cargo", "rustc", "--locked", ...library, "--", "-C", `link-arg=-zstack-size=${STACK_BYTES}`);
  const folder = join(target, "bound");
  const options = ["--target", "web", "--no-typescript", "--remove-name-section"];
  run(installBindgen(), ...options, "--out-dir", folder, join(target, WASM, "web/mixfix.wasm"));
  return folder;
}

function withFiles(example) {
  const read = (name) => readFileSync(join("examples", example.id, name), "utf8").replaceAll("\r\n", "\n");
  const names = readdirSync(join("examples", example.id)).sort();
  const others = names.filter((name) => name !== example.shown && !name.endsWith(EARLIER));
  const fileOf = (name) => ({ name, text: read(name), earlier: names.includes(name + EARLIER) ? read(name + EARLIER) : undefined });
  const { id, title, group, about, shown, cursorBefore, alsoAs } = example;
  const cursor = read(shown).lastIndexOf(cursorBefore);
  if (cursor < 0) throw new Error(`examples/${id}/${shown} has no "${cursorBefore}"`);
  return { id, title, group, about, work: { files: [shown, ...others].map(fileOf), shown, cursor, alsoAs, style: "idiomatic", revealsAll: false } };
}

const program = buildProgram();
const examples = JSON.parse(readFileSync("examples/index.json", "utf8")).map(withFiles);
writeFileSync(join(program, "examples.json"), JSON.stringify(examples));
rmSync("dist", { recursive: true, force: true });
mkdirSync("dist/tables", { recursive: true });
await build({
  entryPoints: ["src/main.ts", "src/worker.ts", "src/style.css"],
  alias: { "mixfix-program": join(program, "mixfix.js"), "mixfix-examples": join(program, "examples.json") },
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  outdir: "dist",
});
copyFileSync(join(program, "mixfix_bg.wasm"), "dist/mixfix.wasm");
copyFileSync("index.html", "dist/index.html");
copyFileSync("../vscode/media/icon.svg", "dist/icon.svg");
for (const [name, path] of Object.entries(TABLES)) copyFileSync(join(repository, "server/languages", path), join("dist/tables", name));
