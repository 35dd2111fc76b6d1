// Which platform a package is for, and whether a program can run there.
import { readFileSync } from "node:fs";
import process from "node:process";

const SYSTEMS = { linux: ["x64", "arm64", "armhf"], alpine: ["x64", "arm64"], darwin: ["x64", "arm64"], win32: ["x64", "arm64"] };

export const TARGETS = Object.entries(SYSTEMS).flatMap(([system, chips]) => chips.map((chip) => `${system}-${chip}`));

export function thisTarget() {
  const isAlpine = process.platform === "linux" && !process.report.getReport().header.glibcVersionRuntime;
  return `${isAlpine ? "alpine" : process.platform}-${process.arch === "arm" ? "armhf" : process.arch}`;
}

/** The targets that the program's header allows: ELF, Mach-O (plain or universal) or PE. */
export function targetsOf(program) {
  const bytes = readFileSync(program);
  const number = (offset, length) => (offset + length <= bytes.length ? bytes.readUIntLE(offset, length) : 0);
  const on = (systems, chip) => systems.map((system) => `${system}-${chip}`).filter((target) => TARGETS.includes(target));
  const magic = bytes.toString("hex", 0, 4);
  if (magic === "7f454c46") return on(["linux", "alpine"], { 0x3e: "x64", 0xb7: "arm64", 0x28: "armhf" }[number(18, 2)]);
  if (magic === "cffaedfe") return on(["darwin"], { 0x1000007: "x64", 0x100000c: "arm64" }[number(4, 4)]);
  if (magic === "cafebabe") return ["darwin-x64", "darwin-arm64"];
  if (magic.startsWith("4d5a")) return on(["win32"], { 0x8664: "x64", 0xaa64: "arm64" }[number(number(0x3c, 4) + 4, 2)]);
  return [];
}
