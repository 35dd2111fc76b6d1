// Keeps the work in the browser: for this tab across a reload, and for the next visit.
import { readWork, type Work } from "./work";

const KEY = "mixfix.work.v1";
const STORES = ["sessionStorage", "localStorage"] as const;

/** False if the browser has refused, as it does when its storage is full or turned off. */
export function keep(work: Work): boolean {
  try {
    const json = JSON.stringify(work);
    for (const store of STORES) window[store].setItem(KEY, json);
    return true;
  } catch {
    return false;
  }
}

export function keptWork(): Work | undefined {
  try {
    const json = sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);
    return json === null ? undefined : readWork(json);
  } catch {
    return undefined;
  }
}
