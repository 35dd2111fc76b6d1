// The main job, in each language: hints, the hover, the panel, a quick fix and formatting.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { AMBIGUOUS, GROUPED, LANGUAGES, SETTINGS, SPARE, UNFAMILIAR } from './languages.js';
import { REPOSITORY } from './machine.js';
import { stage } from './scene.js';
import { becomes, comesToMatch, eventually } from './wait.js';

const MARKUP = ['"<img src=x>"', '"`a` &amp; <i>b</i>"', '"</text></svg>"'];
const files = {
  ...Object.fromEntries(LANGUAGES.map(({ file, text }) => [file, text])),
  'mixfix.toml': SETTINGS,
  'likes.pl': fs.readFileSync(path.join(REPOSITORY, 'examples/likes.pl'), 'utf8'),
  'branch.pl': ':- module(branch, []).\nsign(X, S) :-\n    (   X < 0\n    ->  S = minus\n    ;   S is X >> 1 + 2\n    ).\n',
  'Long.hs': `module Long where\nlong = ${Array(40).fill('width_in_pixels * scale_factor').join(' + ')}\n`,
  'markup.mixfix': `infixl 6 _\`\`\`_\ninfixl 7 _<b>_\n${MARKUP[0]} \`\`\` ${MARKUP[1]} <b> ${MARKUP[2]}\n`,
  'choice.mixfix': 'infix 4 _==_\nprefix 1 if_then_else_\nif a == b \n',
};

const { code, check } = stage({ files });
const at = (text, operator) => text.replace(operator, `|${operator}`);

for (const { name, file, text, isHost, plus, times } of LANGUAGES) {
  check(`${name}: hints, the hover and the panel show the grouping`, async () => {
    await code.open(file);
    await eventually(async () => assert((await code.lines()).some((line) => line.endsWith(UNFAMILIAR.replace('c * b', '└c * b┘')))));

    const [line, column] = await code.goTo(at(GROUPED, '*'));
    const { answer, reason, tree } = await code.showHover();
    assert.equal(answer, 'a + (b * c)');
    assert.match(reason, /^_?\*_? \(infixl? 7, .*\) binds tighter than _?\+_? \(6\), so b \* c groups first\.$/);
    assert.equal(tree, `${plus}\n├─ a\n└─ ${times}  ◀\n   ├─ b\n   └─ c`);
    await code.press('Escape');

    await code.page.locator('.editor-actions').getByRole('button', { name: 'Show Expression Tree' }).click();
    await becomes(async () => (await code.labels()).sort(), [times, plus, 'a', 'b', 'c']);
    await becomes(() => code.labels('g.node.focus'), [times]);
    await code.goTo(at(GROUPED, '+'));
    await becomes(() => code.labels('g.node.focus'), [plus]);
    await code.screenshot(name);

    await code.panel.locator('g.node', { has: code.panel.getByText(times, { exact: true }) }).click();
    // The cursor may be at either end.
    await comesToMatch(() => code.selection(), new RegExp(`^Ln ${line}, Col (${column - 2}|${column + 3}) \\(5 selected\\)$`));
  });

  check(`${name}: a quick fix adds the missing pair, and formatting removes spare ones`, async () => {
    const fixed = text.replace(AMBIGUOUS, 'a <+ (b +> c)');
    await code.open(file);
    await code.editor.locator('.squiggly-error').first().waitFor();
    await code.goTo(at(AMBIGUOUS, '<+'));
    await code.quickFix('Read as a <+ (b +> c)');
    await becomes(() => code.text(), fixed);
    await becomes(() => code.editor.locator('.squiggly-error').count(), 0);

    if (isHost) {
      await code.editAndSave();
      assert.equal(code.onDisk(file), fixed);
      await code.set('mixfix.formatHostLanguages', true);
    }
    // The formatter is registered a moment after the setting changes.
    await eventually(async () => {
      await code.editAndSave();
      assert.equal(code.onDisk(file), fixed.replace(SPARE, 'c * b + a'));
    });
  });
}

check('the whole hover is in view, in the words of the language', async () => {
  await code.open('likes.pl', 'Prolog');
  await code.goTo('X |* 2');
  const { reason } = await code.showHover();
  assert.match(reason, /^\* \(400 yfx, built in\) binds tighter than .* In Prolog a lower number binds tighter\.$/);
  const hidden = await code.hover.locator('.monaco-hover-content').evaluate((box) => box.scrollHeight - box.clientHeight);
  assert(hidden <= 1, `${hidden} pixels are out of view`);
  await code.screenshot('hover');
});

check('only the two parentheses of a spare pair are faded', async () => {
  await code.open('likes.pl');
  await becomes(() => code.texts('.view-line .squiggly-inline-unnecessary'), ['(', ')']);
});

check('hints leave the branches of a Prolog condition alone, and cannot be taken for code', async () => {
  await code.open('branch.pl');
  await becomes(async () => (await code.lines()).join('\n'), files['branch.pl'].replace('X >> 1', '└X >> 1┘'));
});

check('the command for every save keeps the other actions on save', async () => {
  const key = 'editor.codeActionsOnSave';
  await code.set(key, { 'source.organizeImports': 'explicit' });
  await code.command('mixfix: Remove Spare Parentheses on Every Save');
  const read = () => code.machine.inEditor((vscode, key) => vscode.workspace.getConfiguration().inspect(key).globalValue, key);
  await becomes(read, { 'source.organizeImports': 'explicit', 'source.fixAll.mixfix': 'explicit' });
});

check('the tree has a key and a place in the context menu', async () => {
  await code.open('likes.pl', 'Prolog');
  await code.goTo('X |* 2');
  await code.press('Shift+F10');
  await code.page.getByRole('menuitem', { name: 'Show Expression Tree' }).waitFor();
  await code.press('Escape');
  await code.goTo('X |* 2');
  await code.press('Control+k', 'g');
  await becomes(() => code.labels('g.node.focus'), ['*']);
});

check("completion offers an operator's next word", async () => {
  await code.open('choice.mixfix');
  await code.goTo('if a == b |');
  await code.page.keyboard.type('th');
  await code.press('Control+Space');
  await comesToMatch(async () => (await code.texts('.suggest-widget .monaco-list-row.focused .label-name')).join(), /^then/);
});

check('backticks, fences and angle brackets stay text in the hover and the panel', async () => {
  const [image, ticks, closing] = MARKUP;
  await code.open('markup.mixfix');
  await code.goTo('|<b> ');
  const { answer, reason, tree } = await code.showHover();
  assert.equal(tree, `_\`\`\`_\n├─ ${image}\n└─ _<b>_  ◀\n   ├─ ${ticks}\n   └─ ${closing}`);
  assert.equal(answer, `${image} \`\`\` (${ticks} <b> ${closing})`);
  assert.equal(reason, '_<b>_ (infixl 7, markup.mixfix:2) binds tighter than _```_ (6).');
  assert.equal(await code.hover.locator('img, b, i').count(), 0);
  assert.deepEqual(await code.hover.locator('strong').allTextContents(), ['(', ')']);

  await code.showPanel();
  await becomes(async () => (await code.labels()).sort(), [...MARKUP, '_```_', '_<b>_'].sort());
  assert.equal(await code.panel.locator('img, image, b, i').count(), 0);
});

check('a panel too narrow for a long chain draws it flat, with the focus in view', async () => {
  await code.open('Long.hs');
  await code.goTo('|* scale_factor\n');
  await code.showPanel();
  await becomes(() => code.labels('g.node.focus'), ['*']);
  assert.deepEqual((await code.labels()).slice(0, 2), ['+  39 in a row, grouped to the left', '37 more']);
  assert.equal(await code.panel.locator('#explanation code').first().innerText(), '*');
  await code.page.setViewportSize({ ...code.page.viewportSize(), width: 900 });
  await eventually(async () => {
    const [focus, frame] = await Promise.all(['g.node.focus', 'main'].map((part) => code.panel.locator(part).boundingBox()));
    assert(focus.x >= frame.x && focus.x + focus.width <= frame.x + frame.width);
  });
  await code.screenshot('chain');
});
