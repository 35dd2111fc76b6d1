// Starts the page, and joins its controls to the playground.
import examples from "mixfix-examples";
import { part } from "../../vscode/webview/words";
import { fragmentOf, workOf } from "./link";
import { Playground, say } from "./playground";
import { keep, keptWork } from "./storage";
import { faultOfName, MOST_FILES, shownFile, type Work } from "./work";

/** A link to an example has its name after this. */
const EXAMPLE = "example.";
const OWN_WORK = "own";
const OF_LINK = "link";
/** Storing takes time, so it waits for a pause in the typing. */
const KEEP_AFTER_MS = 200;

const firstExample = examples[0];
if (!firstExample) throw new Error("the page was built with no example");
const menu = part("examples") as HTMLSelectElement;
const playground = new Playground(firstExample.work, noteEdit);
/** The timer of an edit that is not stored yet. */
let keeping: number | undefined;

function causeOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function fillMenu(chosen: string): void {
  menu.replaceChildren();
  if (chosen === OF_LINK) menu.append(new Option("From a link", OF_LINK));
  if (chosen === OWN_WORK || keptWork()) menu.append(new Option("Your work", OWN_WORK));
  for (const label of new Set(examples.map(({ group }) => group))) {
    const options = examples.filter(({ group }) => group === label).map(({ title, id }) => new Option(title, id));
    menu.appendChild(Object.assign(document.createElement("optgroup"), { label })).append(...options);
  }
  menu.value = chosen;
}

function open(work: Work, chosen: string, about: string): void {
  fillMenu(chosen);
  part("about").textContent = about;
  playground.open(work);
}

function keepWork(): void {
  clearTimeout(keeping);
  keeping = undefined;
  if (!keep(playground.work)) say("The browser does not let this page keep your work. Copy a link to keep it.");
}

/** From the first edit on, a reload must show the work, and not the link that it started from. */
function noteEdit(): void {
  say("");
  clearTimeout(keeping);
  keeping = setTimeout(keepWork, KEEP_AFTER_MS);
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  if (menu.value !== OWN_WORK) fillMenu(OWN_WORK);
}

async function openAddress(fallback: (typeof examples)[number]): Promise<void> {
  if (keeping !== undefined) keepWork();
  const fragment = location.hash.slice(1);
  const example = examples.find(({ id }) => fragment === EXAMPLE + id);
  say("");
  if (fragment && !example) {
    try {
      open(await workOf(fragment), OF_LINK, "");
      return;
    } catch (error) {
      say(`This link cannot be opened: ${causeOf(error)}.`);
    }
  }
  const kept = example ? undefined : keptWork();
  const { work, id, about } = example ?? fallback;
  if (kept) open(kept, OWN_WORK, "");
  else open(work, id, about);
}

async function share(): Promise<void> {
  try {
    history.replaceState(null, "", `#${await fragmentOf(playground.work)}`);
  } catch (error) {
    say(`No link was made: ${causeOf(error)}.`);
    return;
  }
  try {
    await navigator.clipboard.writeText(location.href);
    say("The link is copied. It holds all your files.");
  } catch {
    say("The link is in the address bar. It holds all your files.");
  }
}

/** `undefined` if the user gives none that will do. */
function askForName(question: string, proposal: string): string | undefined {
  const name = prompt(question, proposal)?.trim();
  if (name === undefined || name === proposal) return undefined;
  const fault = faultOfName(name, playground.work.files.map((file) => file.name));
  if (fault) say(`That name will not do: ${fault}.`);
  return fault ? undefined : name;
}

function addFile(): void {
  const { work } = playground;
  if (work.files.length === MOST_FILES) {
    say(`A project here has at most ${MOST_FILES} files.`);
    return;
  }
  const name = askForName("The name of the new file, such as Main.hs or mixfix.toml", "");
  if (name) playground.edit({ ...work, files: [...work.files, { name, text: "" }], shown: name, cursor: 0 });
}

function renameFile(): void {
  const { work } = playground;
  const name = askForName("The new name of this file. Its ending decides its language.", work.shown);
  if (!name) return;
  shownFile(work).name = name;
  playground.edit({ ...work, shown: name });
}

function removeFile(): void {
  const { work } = playground;
  const files = work.files.filter(({ name }) => name !== work.shown);
  if (files[0] && confirm(`Delete ${work.shown}?`)) playground.edit({ ...work, files, shown: files[0].name, cursor: 0 });
}

menu.addEventListener("change", () => {
  history.replaceState(null, "", menu.value === OWN_WORK ? location.pathname + location.search : `#${EXAMPLE}${menu.value}`);
  void openAddress(firstExample);
});
part("reveal").addEventListener("change", () => {
  playground.work.revealsAll = (part("reveal") as HTMLInputElement).checked;
  void playground.check();
});
part("style").addEventListener("change", () => {
  playground.work.style = (part("style") as HTMLSelectElement).value;
});
part("add").addEventListener("click", addFile);
part("rename").addEventListener("click", renameFile);
part("remove").addEventListener("click", removeFile);
part("format").addEventListener("click", () => void playground.format());
part("svg").addEventListener("click", () => void playground.saveSvg());
part("share").addEventListener("click", () => void share());
addEventListener("resize", () => void playground.look());
addEventListener("hashchange", () => void openAddress(firstExample));
// The cursor, the shown file and the options change with no edit.
addEventListener("pagehide", () => {
  if (menu.value === OWN_WORK) keepWork();
});
void openAddress(firstExample);
