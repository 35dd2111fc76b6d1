// Finds and starts programs on any system. It is JavaScript because the installer needs it before anything is built.
import { statSync } from "node:fs";
import { homedir } from "node:os";
import { posix, win32 } from "node:path";
import process from "node:process";

/**
 * @typedef {object} System
 * @property {boolean} isWindows
 * @property {string} home
 * @property {Record<string, string | undefined>} env
 * @property {(path: string) => boolean} isFile
 */

/** @type {System} */
const THIS_SYSTEM = {
  isWindows: process.platform === "win32",
  home: homedir(),
  env: process.env,
  isFile(path) {
    try {
      return statSync(path).isFile();
    } catch {
      return false;
    }
  },
};

/**
 * Fills in `~`, `${userHome}` and `${env:NAME}`, and on Windows `%NAME%`.
 * @param {string} path
 */
export function expand(path, { isWindows, home, env } = THIS_SYSTEM) {
  const variables = isWindows ? /^~(?=[\\/])|\$\{[^}]*\}|%\w+%/g : /^~(?=\/)|\$\{[^}]*\}/g;
  return path.replace(variables, (variable) => {
    if (variable === "~" || variable === "${userHome}") return home;
    const name = /^(?:\$\{env:|%)(.+).$/.exec(variable)?.[1];
    const value = name === undefined ? undefined : env[name];
    if (value === undefined) throw new Error(`${variable} has no value`);
    return value;
  });
}

/**
 * The file that a path or a name on PATH stands for. A name is never sought in the current folder, which Windows
 * would try first.
 * @param {string} name
 */
export function locate(name, { isWindows, env, isFile } = THIS_SYSTEM) {
  const paths = isWindows ? win32 : posix;
  const folders = (env.PATH ?? "").split(paths.delimiter).filter((folder) => paths.isAbsolute(folder));
  const stems = paths.basename(name) === name ? folders.map((folder) => paths.join(folder, name)) : [paths.resolve(name)];
  // Beside `code.cmd` stands a shell script called `code`, which Windows cannot run.
  const suffixes = isWindows && !/\.(exe|cmd|bat)$/i.test(name) ? [".exe", ".cmd", ".bat"] : [""];
  return stems.flatMap((stem) => suffixes.map((suffix) => stem + suffix)).find((path) => isFile(path));
}

/**
 * What to give Node's `spawn`, which runs a `.cmd` file only through the shell.
 * @param {string} program
 * @param {string[]} args
 */
export function invocation(program, args, { isWindows } = THIS_SYSTEM) {
  if (!isWindows || !/\.(cmd|bat)$/i.test(program)) return { command: program, args, options: { shell: false } };
  return { command: [program, ...args].map((word) => `"${word}"`).join(" "), args: [], options: { shell: true } };
}
