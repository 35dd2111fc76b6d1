// For tests/benchmarks/playground.py. It reads a work as JSON, and types and deletes a letter at its cursor.
// It prints the seconds from each key to the tree that shows it.
import { readFileSync } from 'node:fs';
import { fragmentOf, Site } from './site.js';

const KEYS = 100;

/** It runs in the page. */
function watchNextKey(letter) {
  window.taken = new Promise((resolve) => {
    let pressed;
    addEventListener('keydown', ({ timeStamp }) => (pressed = timeStamp), { once: true, capture: true });
    const observer = new MutationObserver(() => {
      if (!document.querySelector('.expression')?.textContent.includes(`<*> b${letter})`)) return;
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
  const [key, letter] = turn % 2 === 0 ? ['x', 'x'] : ['Backspace', ''];
  await page.evaluate(watchNextKey, letter);
  await page.keyboard.press(key);
  times.push(await page.evaluate(() => window.taken));
}
console.log(JSON.stringify(times));
await site.stop();
