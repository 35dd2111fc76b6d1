// All that the page shows and a link holds. This is version 1 of the format: a later one may only add keys.

export interface File {
  name: string;
  text: string;
  /** A text to compare with, so that what has regrouped is shown. */
  earlier?: string | undefined;
}

export interface Work {
  files: File[];
  /** The name of the file in the editor. */
  shown: string;
  cursor: number;
  /** The name of a file in whose language the shown text is read as well. */
  alsoAs?: string | undefined;
  style: string;
  revealsAll: boolean;
}

export const MOST_FILES = 50;
const LONGEST_NAME = 200;
const STYLES = ["idiomatic", "minimal", "explicit"];

/** Why a file cannot have this name, if it cannot. */
export function faultOfName(name: string, taken: string[]): string | undefined {
  if (taken.includes(name)) return `there is a file ${name} already`;
  if (name.length > LONGEST_NAME) return `a name has at most ${LONGEST_NAME} characters`;
  const steps = name.split("/");
  return steps.some((step) => ["", ".", ".."].includes(step)) ? "a name is like Main.hs or Data/List.hs" : undefined;
}

function fields(value: unknown): Partial<Record<string, unknown>> {
  return typeof value === "object" && value !== null ? { ...value } : {};
}

function optionalText(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}

/** Reads what a link or the browser's storage holds, which anybody may have written. The error says what is wrong. */
export function readWork(json: string): Work {
  const { files: listed, shown, cursor, alsoAs, style, revealsAll } = fields(JSON.parse(json));
  if (!Array.isArray(listed) || listed.length > MOST_FILES) throw new Error(`it must list 1 to ${MOST_FILES} files`);
  const files: File[] = [];
  for (const { name, text, earlier } of listed.map(fields)) {
    if (typeof name !== "string" || typeof text !== "string") throw new Error("a file lacks its name or its text");
    const fault = faultOfName(name, files.map((file) => file.name));
    if (fault) throw new Error(fault);
    files.push({ name, text, earlier: optionalText(earlier) });
  }
  const file = files.find(({ name }) => name === shown) ?? files[0];
  if (!file) throw new Error("it has no file");
  return {
    files,
    shown: file.name,
    cursor: typeof cursor === "number" ? Math.min(Math.max(Math.floor(cursor), 0), file.text.length) : 0,
    alsoAs: optionalText(alsoAs),
    style: STYLES.find((known) => known === style) ?? "idiomatic",
    revealsAll: revealsAll === true,
  };
}

export function shownFile(work: Work): File {
  const file = work.files.find(({ name }) => name === work.shown);
  if (!file) throw new Error(`there is no file ${work.shown}`);
  return file;
}
