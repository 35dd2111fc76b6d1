import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { AMBIGUOUS, GROUPED, LANGUAGES, SETTINGS, SPARE, UNFAMILIAR } from './languages.js';
import { becomes, eventually, Workbench } from './workbench.js';

const MARKUP = ['"<img src=x>"', '"`a` &amp; <i>b</i>"', '"</text></svg>"'];
const files = {
  ...Object.fromEntries(LANGUAGES.map(({ file, text }) => [file, text])),
  'mixfix.toml': SETTINGS,
  'Long.hs': `module Long where\nlong = ${Array(40).fill('width_in_pixels * scale_factor').join(' + ')}\n`,
  'markup.mixfix': `infixl 6 _\`\`\`_\ninfixl 7 _<b>_\n${MARKUP[0]} \`\`\` ${MARKUP[1]} <b> ${MARKUP[2]}\n`,
};

const code = new Workbench();
before(() => code.start({ files }));
after(() => code.stop());

/** The line and column at which `part` starts. */
function find(text, part) {
  assert(text.includes(part));
  const lines = text.slice(0, text.indexOf(part)).split('\n');
  return [lines.length, lines.at(-1).length + 1];
}

function check(name, body) {
  test(name, async () => {
    try {
      await body();
    } catch (error) {
      await code.screenshot(`failed ${name.replace(/\W+/g, ' ')}`);
      throw error;
    }
  });
}

for (const { name, file, text, isHost, plus, times } of LANGUAGES) {
  const [line, column] = find(text, GROUPED);
  const fixed = text.replace(AMBIGUOUS, 'a <+ (b +> c)');
  const errors = () => code.editor.locator('.squiggly-error').count();

  check(`${name}: inlay hints draw the implicit parentheses`, async () => {
    await code.open(file);
    const [line] = find(text, UNFAMILIAR);
    const hinted = text.split('\n')[line - 1].replace(UNFAMILIAR, isHost ? 'a <+ └c * b┘' : 'a <+ (c * b)');
    await becomes(async () => (await code.lines())[line - 1], hinted);
  });

  check(`${name}: the hover draws the tree`, async () => {
    await code.goTo(line, column + GROUPED.indexOf('*'));
    const { answer, reason, tree } = await code.showHover();
    assert.equal(answer, 'a + (b * c)');
    assert.match(reason, /^_?\*_? \(infixl? 7, .*\) binds tighter than _?\+_? \(6\), so b \* c groups first\.$/);
    assert.equal(tree, `${plus}\n├─ a\n└─ ${times}  ◀\n   ├─ b\n   └─ c`);
  });

  check(`${name}: the panel draws the tree and follows the cursor`, async () => {
    await code.showPanel();
    await becomes(async () => (await code.labels()).sort(), [times, plus, 'a', 'b', 'c']);
    await becomes(() => code.labels('g.node.focus'), [times]);
    await code.goTo(line, column + GROUPED.indexOf('+'));
    await becomes(() => code.labels('g.node.focus'), [plus]);
    for (const theme of ['dark', 'light']) {
      await code.theme(theme);
      await code.showHover();
      await code.screenshot(`${name}-${theme}`);
    }
  });

  check(`${name}: a click on a node selects its text`, async () => {
    await code.panel.locator('g.node', { has: code.panel.getByText(times, { exact: true }) }).click();
    await eventually(async () => {
      await code.page.locator('.tabs-container .tab').first().click();
      // The cursor may be at either end.
      assert.match(await code.selection(), new RegExp(`^Ln ${line}, Col (${column + 4}|${column + 9}) \\(5 selected\\)$`));
    });
    await code.press('ArrowLeft');
    await becomes(() => code.selection(), `Ln ${line}, Col ${column + 4}`);
  });

  check(`${name}: a quick fix adds the missing parentheses`, async () => {
    await eventually(async () => assert.notEqual(await errors(), 0));
    const [line, column] = find(text, AMBIGUOUS);
    await code.goTo(line, column + AMBIGUOUS.indexOf('<+'));
    await code.quickFix('Read as a <+ (b +> c)');
    await becomes(async () => (await code.lines())[line - 1], fixed.split('\n')[line - 1]);
    await becomes(errors, 0);
  });

  if (isHost) {
    check(`${name}: saving formats nothing by default`, async () => {
      await code.save();
      await becomes(() => code.onDisk(file), fixed);
    });
  }

  check(`${name}: saving formats the file${isHost ? ' with mixfix.formatHostLanguages' : ''}`, async () => {
    if (isHost) {
      await code.configure({ 'mixfix.formatHostLanguages': true });
      await code.open(file);
      // A hover shows that the server has the file again.
      await code.goTo(line, column + GROUPED.indexOf('*'));
      await code.showHover();
    }
    await code.save();
    await becomes(() => code.onDisk(file), fixed.replace(SPARE, 'c * b + a'));
    if (isHost) await code.configure({});
  });
}

check('backticks, fences and angle brackets stay text in the hover', async () => {
  const [image, ticks, closing] = MARKUP;
  await code.open('markup.mixfix');
  await code.goTo(...find(files['markup.mixfix'], '<b> '));
  const { answer, reason, tree } = await code.showHover();
  assert.equal(tree, `_\`\`\`_\n├─ ${image}\n└─ _<b>_  ◀\n   ├─ ${ticks}\n   └─ ${closing}`);
  assert.equal(answer, `${image} \`\`\` (${ticks} <b> ${closing})`);
  assert.equal(reason, '_<b>_ (infixl 7, markup.mixfix:2) binds tighter than _```_ (6).');
  assert.equal(await code.hover.locator('img, b, i').count(), 0);
});

check('backticks, fences and angle brackets stay text in the panel', async () => {
  await code.showPanel();
  await becomes(async () => (await code.labels()).sort(), [...MARKUP, '_```_', '_<b>_'].sort());
  assert.equal(await code.panel.locator('img, image, b, i').count(), 0);
  await code.screenshot('markup');
});

check('a panel too narrow for a long chain draws it flat, with the focus in the middle', async () => {
  await code.open('Long.hs');
  await code.goTo(2, files['Long.hs'].split('\n')[1].lastIndexOf('*') + 1);
  await code.showPanel();
  await becomes(() => code.labels('g.node.focus'), ['*']);
  assert.deepEqual((await code.labels()).slice(0, 2), ['+  39 in a row, grouped to the left', '37 more']);
  assert.equal(await code.panel.locator('#explanation code').first().innerText(), '*');
  const size = code.page.viewportSize();
  await code.page.setViewportSize({ ...size, width: 900 });
  const middle = ({ x, width }) => x + width / 2;
  await eventually(async () => {
    const [focus, frame] = await Promise.all(['g.node.focus', 'main'].map((part) => code.panel.locator(part).boundingBox()));
    assert(Math.abs(middle(focus) - middle(frame)) < 12);
  });
  await code.screenshot('chain');
  await code.page.setViewportSize(size);
});
