// Links that hold the work.
import assert from 'node:assert/strict';
import { after, afterEach, test } from 'node:test';
import { becomes, comesToMatch } from '../vscode/wait.js';
import { fragmentOf, linkToFile, Site } from './site.js';

/** It has every key of version 1. People have such links, so it must never be changed. */
const VERSION_1 =
  'v1.fc5BCsIwEAXQq4S_1CC4ECWo4AGkB7AuYh1pYJqUmVQr4t0lIIIgrv7mv5n_wCUwKdzhgeg7gkPV66xVWGQaMxy6dB6YTNWrubUkVMcQL2EUszLr6baOvoQ5mY3xdYQFeeFA8k8ufsmn_UzY-xC_NoSuT5LLpTqOpf-WE9MUebTQNt3iF20G0SRw86WFZ007hYOfacew0Hzn8onGnkMTMiyEruRZd8xwWQZ6vgA';

const site = await Site.start();
after(() => site.stop());
afterEach(() => Promise.all(site.browser.contexts().map((profile) => profile.close())));

test('a copied link opens in a new profile, and the server never sees it', async () => {
  const author = await site.visit('example.haskell', { permissions: ['clipboard-read', 'clipboard-write'] });
  await author.replaceCode('import Money\n-- 𝔸\nx = a + b %% c');
  await author.page.selectOption('#style', 'minimal');
  await author.press('Copy link');
  await comesToMatch(() => author.text('#message'), /The link is copied/);
  const link = new URL(await author.page.evaluate(() => navigator.clipboard.readText()));
  assert.equal(link.href, site.address + link.hash);

  const reader = await site.visit(link.hash.slice(1));
  assert.equal(await reader.code(), await author.code());
  assert.equal(await reader.page.inputValue('#style'), 'minimal');
  await becomes(() => reader.texts('.expression'), ['a + (b %% c)']);
  assert.deepEqual(site.requests.filter((name) => !/^(tables\/)?\w+\.\w+$/.test(name)), []);
});

test('a link of version 1 opens whole', async () => {
  const visit = await site.visit(VERSION_1);
  assert.deepEqual(await visit.texts('#files button'), ['Ops.hs', 'Main.hs']);
  await becomes(() => visit.texts('.reading h3'), ['Haskell', 'Standard ML']);
  assert.equal((await visit.texts('.expression'))[0], '(a <+> b) * c');
  assert.match(await visit.text('#problems'), /went from infixr 5 to infixr 8/);
  assert.equal(await visit.page.inputValue('#style'), 'explicit');
  assert.ok(await visit.page.isChecked('#reveal'));
});

test('markup in a link stays text', async () => {
  const markup = '<b id=marked>bold<b>';
  const text = `x = "${markup}" ++ a ++ b\ny = "${markup}" == a == b\n`;
  const visit = await site.visit(linkToFile(`${markup}.hs`, text, text.indexOf('++')));
  await comesToMatch(() => visit.text('.expression'), /<b id=marked>/);
  await visit.page.locator('.tok-operator', { hasText: '++' }).first().hover();
  await comesToMatch(() => visit.text('.hover'), /<b id=marked>/);
  for (const place of ['#files', '.picture', '#problems']) {
    assert.match(await visit.text(place), /<b id=mark/, place);
  }
  assert.equal(await visit.page.locator('#marked').count(), 0);
});

test('a link that cannot be opened says why, and the page works', async () => {
  const whole = linkToFile('A.hs', 'x = a + b * c\n');
  for (const [fragment, cause] of [
    [whole.slice(0, -12), 'it is damaged, or was cut short'],
    ['v1.%%%', 'it is damaged'],
    [whole.replace('v1', 'v2'), 'a later version of this page has made it'],
    ['chapter-3', 'this page has not made it'],
    [fragmentOf({ files: [] }), 'it has no file'],
    [fragmentOf({ files: [{ name: 'A.hs' }] }), 'a file lacks its name or its text'],
    [linkToFile('A.hs', 'x = a + b\n'.repeat(500_000)), 'it is too large'],
    [`v1.${'A'.repeat(300_000)}`, 'it is too large'],
  ]) {
    const visit = await site.visit(fragment);
    assert.match(await visit.text('#message'), new RegExp(`^This link cannot be opened: ${cause}`));
    await comesToMatch(() => visit.text('.expression'), /⊔/);
    assert.deepEqual(visit.errors, []);
  }
});
