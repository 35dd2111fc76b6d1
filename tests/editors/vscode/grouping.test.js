// Shades, revealed parentheses, explained texts, and the commands that know fixities.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { REPOSITORY } from './machine.js';
import { stage } from './scene.js';
import { becomes, comesToMatch, eventually, START_MS } from './wait.js';

const example = (name) => fs.readFileSync(path.join(REPOSITORY, 'examples/own-language', name), 'utf8');
const GOALS = Array.from({ length: 9 }, (_, index) => `    next_state(State${index}, State${index + 1})`);
const files = {
  'mixfix.toml': 'languages = ["nix"]\n',
  'A.hs': 'module A where\n\nf a b c = negate a + b * c - 1\n\n-- >>> 1 + 2 * 3\nspare a b = (a * b) + 1\n\nother a b = (a * b) + 2\n',
  'wide.pl': `run(State0, Total) :-\n    (   ready(State0), State0 \\== stopped\n    ->  Total is State0 * 2 + 1\n    ;   waiting_for_input(State0), Total = none_so_far\n    ),\n${GOALS.join(',\n')}.\n`,
  'ops.mixfix': 'infixl 7 _*_\ninfixl 6 _+_\na + b\n',
  'use.mixfix': 'import "ops.mixfix"\nx * y + z\n',
  'edited.mixfix': 'infixl 7 _*_\ninfixl 6 _+_\na + b * c\n',
  'a.nix': '{ x = (1 * 2) + 3; }\n',
  'kept/mixfix.toml': '[meetings.always]\n"||" = ["&&"]\n',
  'kept/B.hs': 'ok a b c = a || b && c\n\nspare a b = (a * b) + 1\n',
  ...Object.fromEntries(['mixfix.toml', 'operators.mixfix', 'shop.rules'].map((name) => [`own/${name}`, example(name)])),
};

const { code, check } = stage({ files, extensions: ['hosts'] });
const clipboard = () => code.machine.inEditor((vscode) => vscode.env.clipboard.readText());

/** The widths of the shaded stretches, in characters, from the left. */
function shades() {
  return code.editor.evaluate((editor) => {
    const line = [...editor.querySelectorAll('.view-line > span')].find((each) => each.textContent.length > 10);
    const character = line.getBoundingClientRect().width / line.textContent.length;
    const drawn = [...editor.querySelectorAll('.view-overlays [class*=TextEditorDecorationType]')];
    return drawn.sort((a, b) => a.offsetLeft - b.offsetLeft).map((each) => Math.round(each.offsetWidth / character));
  });
}

function revealed() {
  const read = (spans) => spans.map((span) => globalThis.getComputedStyle(span, '::before').content).filter((mark) => /[└┘]/.test(mark));
  return code.editor.locator('.view-line span').evaluateAll(read).then((marks) => marks.join(' ').replaceAll('"', ''));
}

async function select(text) {
  await code.goTo(`|${text}`);
  await code.press(...Array(text.length).fill('Shift+ArrowRight'));
}

async function inBothThemes(name) {
  for (const colorScheme of ['dark', 'light']) {
    await code.page.emulateMedia({ colorScheme });
    await code.page.locator(`.monaco-workbench.${colorScheme === 'dark' ? 'vs-dark' : 'vs'}`).waitFor();
    await code.screenshot(`${name} ${colorScheme}`);
  }
}

check('operands are shaded until the cursor leaves, unless that is turned off', async () => {
  await code.open('A.hs', 'Haskell');
  await code.goTo('a |+ b');
  await becomes(shades, ['negate a'.length, 'b * c'.length]);
  await inBothThemes('shading');
  await code.goTo('|negate');
  await becomes(shades, []);
  await code.goTo('b |* c');
  await becomes(shades, [1, 1]);
  await code.set('mixfix.shadeOperands', false);
  await becomes(shades, []);
});

check('one key reveals the parentheses of a line, until the cursor leaves it', async () => {
  await code.open('A.hs', 'Haskell');
  await code.goTo('|negate');
  await code.press('Alt+p');
  await becomes(revealed, '└└ ┘ └ ┘┘');
  await inBothThemes('reveal');
  await code.press('ArrowDown');
  await becomes(revealed, '');
  assert.equal(await code.text(), files['A.hs']);
});

check('the hover colours the parentheses that it adds', async () => {
  await code.open('A.hs', 'Haskell');
  await code.goTo('a |+ b');
  await code.showHover();
  assert.deepEqual(await code.hover.locator('code strong').allTextContents(), ['(', '(', ')', '(', ')', ')']);
  await inBothThemes('added');
});

check('a selection and a typed text are explained in the panel', async () => {
  await code.open('A.hs', 'Haskell');
  await select('1 + 2 * 3');
  await code.command('mixfix: Explain Selection or Text');
  await becomes(() => code.panel.locator('#expression').innerText(), '1 + (2 * 3)');
  await code.goTo('|module');
  await code.command('mixfix: Explain Selection or Text');
  await code.page.getByText('An expression, a goal').waitFor();
  await code.page.locator('.quick-input-box input').fill('Expected type ‘a -> b -> c’');
  await code.press('Enter');
  await becomes(() => code.panel.locator('#expression').innerText(), 'a -> (b -> c)');
});

check('the panel shades the node under the pointer, and shows a wide tree whole', async () => {
  await code.open('wide.pl', 'Prolog');
  await code.goTo('|->');
  await code.showPanel();
  await code.goTo('State0 |* 2');
  await becomes(() => code.labels('g.node.focus'), ['*']);
  await code.goTo('Total |is');
  await code.set('mixfix.shadeOperands', false);
  await becomes(() => code.labels('g.node.focus'), ['is']);
  await code.panel.locator('g.node', { has: code.panel.getByText('+', { exact: true }) }).hover();
  await becomes(shades, ['State0 * 2 + 1'.length]);
  assert.equal(await code.panel.locator('main').evaluate((frame) => frame.scrollWidth - frame.clientWidth), 0);
  await inBothThemes('panel');
});

check('a tree is copied, and the operators are listed', async () => {
  await code.page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await code.open('use.mixfix');
  await code.goTo('x |* y');
  await code.command('mixfix: Copy Tree as Text');
  await comesToMatch(clipboard, /^\(x \* y\) \+ z\n\n_\+_\n/);
  await code.command('mixfix: Copy Tree as SVG');
  await comesToMatch(clipboard, /^<svg /);
  await code.command('mixfix: Show Operators in Scope');
  await becomes(() => code.texts('.quick-input-list .label-name'), ['_*_', '_+_']);
});

check('operands are swapped, with the parentheses that this needs', async () => {
  await code.open('A.hs', 'Haskell');
  await code.goTo('c |- 1');
  await code.quickFix('Swap the operands (changes the meaning)');
  await comesToMatch(() => code.text(), /= 1 - \(negate a \+ b \* c\)\n/);
});

check('a save can keep to the changed lines', async () => {
  await code.set('editor.codeActionsOnSave', { 'source.fixAll.mixfix': 'explicit' });
  await code.set('mixfix.formatLines', 'changed');
  await code.open('A.hs', 'Haskell');
  await code.replace('b) + 2', 'b) + 3');
  await code.editAndSave();
  assert.equal(code.onDisk('A.hs'), files['A.hs'].replace('(a * b) + 2', 'a * b + 3'));
});

check('parentheses like these are kept, and a save adds what fmt adds', async () => {
  await code.set('editor.codeActionsOnSave', { 'source.fixAll.mixfix': 'explicit' });
  await code.open('kept/B.hs', 'Haskell');
  await code.goTo('|(a * b)');
  await code.quickFix('Keep parentheses like these');
  await becomes(() => code.marks(), []);
  await code.editAndSave();
  assert.equal(code.onDisk('kept/B.hs'), files['kept/B.hs'].replace('b && c', '(b && c)'));
});

check('a fixity is changed in all files, after a preview', async () => {
  await code.open('ops.mixfix');
  await code.goTo('a |+ b');
  await code.command('mixfix: Change This Fixity');
  await code.page.getByText('New fixity of _+_').waitFor();
  await code.page.locator('.quick-input-box input').fill('infixl 8');
  await code.press('Enter');
  await comesToMatch(() => code.text(), /\+\(x \* y\) \+ z/);
  await code.screenshot('preview');
  assert.equal(code.onDisk('use.mixfix'), files['use.mixfix']);
  await code.page.getByRole('button', { name: 'Apply' }).click();
  await becomes(() => code.onDisk('use.mixfix'), 'import "ops.mixfix"\n(x * y) + z\n');
});

check('the note on an edited fixity outlives auto-save, until it is dismissed', async () => {
  await code.set('files.autoSave', 'afterDelay');
  await code.open('edited.mixfix', 'mixfix');
  await code.replace('6', '8');
  await comesToMatch(() => code.onDisk('edited.mixfix'), /infixl 8/);
  await code.goTo('|infixl 8');
  await code.quickFix('Dismiss');
  await becomes(() => code.marks(), []);
});

check('Toggle Comment works in an own language', async () => {
  await code.open('own/shop.rules');
  await comesToMatch(() => code.status(), /rules/);
  await code.press('Control+Home', 'Control+/');
  await becomes(() => code.text(), files['own/shop.rules'].replace('# ', ''));
  await code.press('Control+/');
  await becomes(() => code.text(), files['own/shop.rules']);
});

check('a language that comes as a description is served', async () => {
  await code.open('a.nix', 'nix');
  await code.goTo('|+ 3');
  assert.match(await code.hoverWith('groups to the left'), /\+ is infixl \d+ \(built in\)/);
});

// A reload ends the driver, so this comes last.
check('the panel outlives a reload', async () => {
  await code.open('use.mixfix');
  await code.goTo('x |* y');
  await code.showPanel();
  await code.command('Developer: Reload Window');
  await code.page.waitForEvent('load');
  await eventually(async () => assert.deepEqual(await code.labels('g.node.focus'), ['_*_']), START_MS);
});
