// For tests/benchmarks/playground.py. It reads a work as JSON, and types over the letter before its cursor.
// It prints the seconds from each key to the tree that shows it.
import { readFileSync } from 'node:fs';
import { fragmentOf, Site } from './site.js';

const KEYS = 40;
/** As for a fast typist. */
const BETWEEN_KEYS_MS = 60;

/** It runs in the page. */
function watchNextKey(letter) {
  window.taken = new Promise((resolve) => {
    let pressed;
    addEventListener('keydown', ({ timeStamp }) => (pressed = timeStamp), { once: true, capture: true });
    const observer = new MutationObserver(() => {
      if (!document.querySelector('.expression')?.textContent.includes(`<*> ${letter})`)) return;
      observer.disconnect();
      resolve((performance.now() - pressed) / 1000);
    });
    observer.observe(document.querySelector('#readings'), { childList: true });
  });
}

const site = await Site.start();
const { page } = await site.visit(fragmentOf(JSON.parse(readFileSync(0, 'utf8'))));
await page.focus('.cm-content');
const times = [];
for (let turn = 0; turn < KEYS; turn++) {
  const letter = turn % 2 === 0 ? 'a' : 'b';
  await page.keyboard.press('Shift+ArrowLeft');
  await page.waitForTimeout(BETWEEN_KEYS_MS);
  await page.evaluate(watchNextKey, letter);
  await page.keyboard.press(letter);
  times.push(await page.evaluate(() => window.taken));
}
console.log(JSON.stringify(times));
await site.stop();
