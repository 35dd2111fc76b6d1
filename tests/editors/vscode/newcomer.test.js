// A new home folder with the installed extension and the README's settings, and nothing else. Only keys and clicks.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import { DATA, Machine, REPOSITORY } from './machine.js';
import { becomes, comesToMatch, eventually } from './wait.js';
import { Workbench } from './workbench.js';

const readme = fs.readFileSync(path.join(REPOSITORY, 'README.md'), 'utf8');
const section = readme.split(/^## /m).find((part) => part.startsWith('In VS Code\n'));
const settings = /^```jsonc\n([^]*?)^```$/m.exec(section)?.[1] ?? assert.fail('the README has no jsonc block under "In VS Code"');

const machine = new Machine();
const code = new Workbench();

before(async () => {
  machine.write(`${DATA}/User/settings.json`, settings);
  machine.write('project/Score.hs', 'module Score where\nscore a b = (a * b) + 1\nold a b = (a * b) + 2\n');
  await code.show(await machine.serve(), machine.path('project'), { width: 1920, height: 1000 });
});
after(() => code.stop());
afterEach(({ name, passed }) => passed || code.screenshot(`failed ${name.replace(/\W+/g, ' ')}`));

const hasLoaded = (image) => eventually(async () => assert(await image.evaluate(({ naturalWidth }) => naturalWidth > 0)));

test("the README's settings give a hover, and remove the spare parentheses of a changed line on save", async () => {
  await code.page.locator('.explorer-folders-view').getByText('Score.hs').dblclick();
  await becomes(() => code.status(), 'mixfix: Haskell');
  await code.pick(':2:21', 'line 2');
  assert.equal((await code.showHover()).answer, '(a * b) + 1');
  await code.press('Escape', 'End', '0', 'Escape', 'Control+s');
  await becomes(() => machine.read('project/Score.hs'), 'module Score where\nscore a b = a * b + 10\nold a b = (a * b) + 2\n');
});

test("the extension's page has its icon, an example and no broken picture", async () => {
  await code.command('Extensions: Show Installed Extensions');
  await code.page.locator('.extension-list-item', { hasText: 'mixfix' }).click();
  await hasLoaded(code.page.locator('.extension-editor img.icon'));
  await code.panel.getByText('See how your operators group').waitFor();
  await code.panel.getByText('binds tighter than +').waitFor();
  assert.equal(await code.panel.locator('img').count(), 0);
  await code.screenshot('extension-page');
});

test('the walkthrough leads to an example with a hover, and to the setting for saves', async () => {
  await code.command('View: Close All Editors');
  await code.command('Welcome: Open Walkthrough');
  await code.page.locator('.quick-input-list .monaco-list-row', { hasText: 'Get Started with mixfix' }).click();
  await hasLoaded(code.page.locator('.getting-started-media img'));
  await code.screenshot('walkthrough');

  machine.write(`${DATA}/User/settings.json`, '{}');
  await code.page.locator('.getting-started-step', { hasText: 'Remove spare parentheses on save' }).click();
  await code.panel.getByText('Only parentheses change').waitFor();
  await code.screenshot('walkthrough-save');
  await code.page.getByRole('button', { name: 'Turn It On' }).last().click();
  await comesToMatch(() => machine.read(`${DATA}/User/settings.json`), /"source\.fixAll\.mixfix": "explicit"/);

  await code.page.locator('.getting-started-step', { hasText: 'Hover over an operator' }).click();
  await code.page.getByRole('button', { name: 'Open an Example' }).last().click();
  await code.editor.locator('.squiggly-error').first().waitFor();
  assert.equal((await code.showHover()).answer, '(a + (b * c)) - d');
  await code.screenshot('example');
});
