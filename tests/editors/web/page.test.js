// The playground as a visitor uses it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, afterEach, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { becomes, comesToMatch, eventually } from '../vscode/wait.js';
import { DIST, linkToFile, Site } from './site.js';

const GROUPINGS = {
  lean: ['((a ≤ b) ∧ (b ≤ c)) → ((((a ⊔ b) + 1) ≤ (c * 2)) ∨ (c = 0))'],
  agda: ['if (n * 2) ≤ᵇ (length xs + 1) then xs else (0 ∷ (xs ++ (n ∷ [])))'],
  haskell: ['(sum prices - ((fromMaybe 0 discount) %% (sum prices))) + (5 * 2)'],
  prolog: ['((Price * Guests) - 10) =< ((2 ** 6) + Guests)'],
  rocq: ['(a <= b) -> ((((a ⊔ b) + 1) <= (b * 2)) \\/ (b = 0))'],
  sml: ['((1 + (2 * 3)) :: ([4] +++ [5, 6])) |> length'],
  swift: ['((price * count) - coupon) ?? 0'],
  nix: ['((!config.minimal) && (config.ports != [ ])) || config.force'],
  sql: ["(region = 'north') OR ((region = 'south') AND ((price * quantity) > 100))"],
  promql: ['(((rate(errors_total[5m]) / rate(requests_total[5m])) * 100) > 5) and (up == 1)'],
  purescript: ['(show <<< length) <$> (names <> [ "all" ])'],
  'missing-pair': ['low < x + 1 == inside and ready'],
  regrouping: ['(net + rate) %of (net * years)'],
  words: ['if x ≤ 0 then ⟦ e ⟧ else ((t [ y := x ]) + 1)'],
  locations: ['((not done) and (count == 3)) and ready'],
  yacc: ['((-(2 ^ 2)) * 3) + 1'],
  'c-and-python': ['flags & (mask == 0)', '(flags & mask) == 0'],
  'own-language': ['net + ((rate %of net) * (2 ** years))'],
};
const PROBLEMS = { 'missing-pair': 1, regrouping: 2, locations: 1 };
const SUM = 'x = (a * b) + c * d\n';
const ON_PLUS = SUM.indexOf('+');

const site = await Site.start();
after(() => site.stop());
afterEach(() => Promise.all(site.browser.contexts().map((profile) => profile.close())));

test('it opens on an answer, after at most 3 MB, and with no table but that of its language', async () => {
  site.requests.length = 0;
  const visit = await site.visit();
  await becomes(() => visit.texts('.expression'), GROUPINGS.lean);
  assert.equal(await visit.text('.operand-left'), 'a ⊔ b + 1');
  assert.equal(await visit.text('.operand-right'), 'c * 2');
  assert.match(await visit.text('.explanation'), /binds/);
  assert.ok(await visit.page.isVisible('.picture svg'));
  assert.deepEqual(site.requests.filter((name) => name.startsWith('tables/')), ['tables/Lean.txt']);
  const sizes = site.requests.map((name) => gzipSync(readFileSync(join(DIST, name))).length);
  const bytes = sizes.reduce((sum, size) => sum + size);
  console.log(`The first load is ${bytes} bytes, compressed.`);
  assert.ok(bytes <= 3_000_000);
});

test('each example of the menu shows its grouping, and no problem but its own', async () => {
  const visit = await site.visit();
  const listed = await visit.page.locator('#examples option').evaluateAll((options) => options.map(({ value }) => value));
  assert.deepEqual(listed, Object.keys(GROUPINGS));
  for (const id of listed) {
    await visit.page.selectOption('#examples', id);
    await becomes(() => visit.texts('.expression'), GROUPINGS[id]);
    await visit.isRead();
    assert.equal((await visit.texts('#problems li')).length, PROBLEMS[id] ?? 0, id);
    assert.doesNotMatch(await visit.text('#status'), /unknown|Not read/, id);
  }
  assert.deepEqual(visit.errors, []);
});

test('the tree follows the typing', async () => {
  const visit = await site.visit(linkToFile('A.hs', '-- 𝔸 é\nx = a', 13));
  await visit.page.focus('.cm-content');
  await visit.page.keyboard.type(' + b * c');
  await becomes(() => visit.texts('.expression'), ['a + (b * c)']);
  await visit.page.keyboard.type(' == d == e');
  await comesToMatch(() => visit.text('#problems'), /cannot be chained/);
});

test('the pointer on an operator brings the hover', async () => {
  const visit = await site.visit(linkToFile('A.hs', SUM));
  await visit.page.locator('.tok-operator', { hasText: '+' }).hover();
  await comesToMatch(() => visit.text('.hover'), /^\(a \* b\) \+ \(c \* d\).*binds less tightly/s);
});

test('a fix adds its pair, and undo takes it back', async () => {
  const visit = await site.visit('example.missing-pair');
  assert.deepEqual(await visit.texts('.fixes button'), ['Read as (low < x + 1) == inside', 'Read as low < (x + 1 == inside)']);
  await visit.press('Read as (low < x + 1) == inside');
  await comesToMatch(() => visit.code(), /^\(low < x \+ 1\) == inside and ready$/m);
  await becomes(() => visit.text('#problems'), '');
  await visit.page.keyboard.press('ControlOrMeta+Z');
  await comesToMatch(() => visit.text('#problems'), /cannot be mixed/);
});

test('what a changed fixity has regrouped can be restored', async () => {
  const visit = await site.visit('example.regrouping');
  await visit.press('Restore the earlier meaning with parentheses');
  await comesToMatch(() => visit.code(), /net \+ \(rate %of net\) \* years/);
  await becomes(() => visit.text('#problems'), '');
});

test('each style formats', async () => {
  const visit = await site.visit(linkToFile('A.hs', 'x = (a * b) + c * d\ny = (p && q) || r\n'));
  for (const [style, expected] of [
    ['idiomatic', 'x = a * b + c * d\ny = (p && q) || r\n'],
    ['minimal', 'x = a * b + c * d\ny = p && q || r\n'],
    ['explicit', 'x = (a * b) + (c * d)\ny = (p && q) || r\n'],
  ]) {
    await visit.page.selectOption('#style', style);
    await visit.press('Format');
    await becomes(() => visit.code(), expected);
  }
});

test('revealing draws the implied pairs, and edits nothing', async () => {
  const visit = await site.visit(linkToFile('A.hs', SUM));
  await visit.page.check('#reveal');
  await becomes(async () => (await visit.texts('.implied')).length, 2);
  await visit.page.uncheck('#reveal');
  await becomes(() => visit.code(), SUM);
});

test('a language can be described and tried in one window', async () => {
  const visit = await site.visit(linkToFile('a.sums', 'a + b & c\n', 2));
  assert.match(await visit.text('#status'), /no language has this file/);
  visit.page.once('dialog', (dialog) => dialog.accept('mixfix.toml'));
  await visit.press('New file');
  await visit.replaceCode('[[language]]\nname = "sums"\nfils = ["*.sums"]\n');
  await comesToMatch(() => visit.text('#problems'), /Line 3.*fils/);
  await visit.replaceCode('[[language]]\nname = "sums"\nfiles = ["*.sums"]\noperands = ["NAME"]\ntable = """\ninfixl 1 _+_\ninfixl 2 _&_\n"""\n');
  await visit.press('a.sums');
  await becomes(() => visit.texts('.expression'), ['a + (b & c)']);
});

test('work survives a reload, and a look at an example', async () => {
  const visit = await site.visit('example.haskell');
  await visit.replaceCode(SUM);
  await visit.reload();
  assert.equal(await visit.code(), SUM);
  assert.deepEqual(await visit.texts('#files button'), ['Order.hs', 'Money.hs']);
  await visit.page.selectOption('#examples', 'sml');
  await becomes(() => visit.texts('.expression'), GROUPINGS.sml);
  await visit.page.selectOption('#examples', { label: 'Your work' });
  await becomes(() => visit.code(), SUM);
});

test('a tree is saved as SVG', async () => {
  const visit = await site.visit(linkToFile('A.hs', 'x = a < b + c\n', 6));
  const [download] = await Promise.all([visit.page.waitForEvent('download'), visit.press('Save as SVG')]);
  assert.equal(download.suggestedFilename(), 'tree.svg');
  assert.match(readFileSync(await download.path(), 'utf8'), /^<svg .*>&lt;</s);
});

test('a text that is nested very deeply locks nothing, after a reload too', async () => {
  const deep = `x = ${'a + ('.repeat(40_000)}a${')'.repeat(40_000)}\n`;
  const visit = await site.visit(linkToFile('A.hs', SUM));
  await visit.replaceCode(deep);
  await visit.reload();
  assert.match(await visit.text('#message'), /nested too deeply/);
  assert.match(await visit.code(), /\){100}/);
  await visit.replaceCode('x = p - q * r');
  await becomes(() => visit.texts('.expression'), ['p - (q * r)']);
  assert.deepEqual(visit.errors, []);
});

test('after a failure the text is kept, and the next edit starts the program again', async () => {
  site.withheld.add('tables/Haskell.bin');
  const visit = await site.visit(linkToFile('A.hs', SUM, ON_PLUS));
  assert.match(await visit.text('#message'), /The table for Haskell could not be downloaded\. Your text is kept/);
  assert.equal(await visit.code(), SUM);
  site.withheld.clear();
  await visit.page.focus('.cm-content');
  await visit.page.keyboard.type(' ');
  await becomes(() => visit.texts('.expression'), ['(a * b) + (c * d)']);
});

test('the keyboard alone reaches every control, and applies a fix', async () => {
  const visit = await site.visit('example.missing-pair');
  const focused = () => visit.page.evaluate(() => document.activeElement.ariaLabel ?? (document.activeElement.id || document.activeElement.textContent));
  const reached = [];
  while (reached.length < 20 && !reached.at(-1)?.startsWith('Read as')) {
    await visit.page.keyboard.press('Tab');
    reached.push(await focused());
  }
  for (const control of ['Example', 'share', 'add', 'rename', 'range.mixfix', 'reveal', 'Style', 'format']) {
    assert.ok(reached.includes(control), `${control} is not among ${reached}`);
  }
  await visit.page.keyboard.press('Enter');
  await comesToMatch(() => visit.code(), /\(low < x \+ 1\)/);
});

test('nothing sticks out at the width of a phone', async () => {
  const visit = await site.visit('', { viewport: { width: 360, height: 740 } });
  for (const [id, grouping] of Object.entries(GROUPINGS)) {
    await visit.page.selectOption('#examples', id);
    await becomes(() => visit.texts('.expression'), grouping);
    await eventually(async () => assert.equal(await visit.page.evaluate(() => document.documentElement.scrollWidth), 360, id));
  }
});
