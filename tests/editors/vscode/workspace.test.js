// A workspace of several folders, opened through a symbolic link: own languages, switches, status, the log and failures.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { REPOSITORY } from './machine.js';
import { stage } from './scene.js';
import { becomes, comesToMatch, eventually } from './wait.js';

const example = (name) => [`main/deep/shop/${name}`, fs.readFileSync(path.join(REPOSITORY, 'examples/own-language', name), 'utf8')];
const SHOP = 'main/deep/shop/shop.rules';
const SHOP_SETTINGS = 'main/deep/shop/mixfix.toml';
const VALID = 'module Valid where\nvalid a b = a || (a && b)\ntwice a = (a) * 2\nodd a b = a || b && a\n';

const files = {
  'all.code-workspace': JSON.stringify({ folders: ['main', 'terse', 'off'].map((path) => ({ path })) }),
  ...Object.fromEntries(['mixfix.toml', 'operators.mixfix', 'shop.rules'].map(example)),
  'main/Valid.hs': VALID,
  'main/app/mixfix.toml': 'style = "idiomatic"\n',
  'main/app/Unknown.hs': 'module Unknown where\nimport Absent\nknown a = 1 : []\nf a b = a <?> b <!> a\n',
  'main/$(zap) [x](y)/mixfix.toml': '"[a](command:b) $(zap)" = 1\n',
  'main/$(zap) [x](y)/sum.mixfix': 'infixl 6 _+_\n(a) + b\n',
  'terse/.vscode/settings.json': '{ "mixfix.style": "minimal" }',
  'terse/Valid.hs': VALID,
  'off/.vscode/settings.json': '{ "mixfix.enable": false }',
  'off/Valid.hs': VALID,
};

const { code, check } = stage({ files, place: 'link/project/all.code-workspace' });
const { machine } = code;
fs.symlinkSync('.', machine.path('link'));

const log = () => machine.inEditor((vscode) => vscode.workspace.textDocuments.find(({ uri }) => uri.scheme === 'output').getText());
const starts = async () => (await log()).match(/ runs from /g).length;

check('an own language in a subfolder has a hover, colours, and a jump that stays in the workspace', async () => {
  await code.open(SHOP);
  await code.goTo('|or member');
  assert.match((await code.showHover()).answer, /\(total > 100\) or \(member and/);
  const colour = (text) => code.editor.getByText(text).first().evaluate((span) => span.ownerDocument.defaultView.getComputedStyle(span).color);
  await eventually(async () => assert.equal(new Set(await Promise.all([/^#\sWhat/, /^when$/, /^\s*total\s*$/].map(colour))).size, 3));
  await code.screenshot('own-language');
  await code.press('Escape', 'F12');
  await becomes(() => code.activeFile(), machine.path('link/project/main/deep/shop/operators.mixfix'));
});

check("Remove Spare Parentheses follows each folder's style", async () => {
  await code.open('main/Valid.hs', 'Haskell');
  await code.command('mixfix: Remove Spare Parentheses');
  await becomes(() => code.text(), VALID.replace('(a)', 'a'));
  await code.run('mixfix.removeSpareParentheses');
  await comesToMatch(() => code.messages(), /no spare parentheses/);
  await code.open('terse/Valid.hs');
  await code.run('mixfix.removeSpareParentheses');
  assert.equal(await code.text(), VALID.replace(/[()]/g, ''));
});

check('mixfix.enable turns a folder off, and a command there says so', async () => {
  await code.open('off/Valid.hs', 'off');
  await code.goTo('b |&& a');
  assert.deepEqual(await code.hovers(), []);
  await code.run('mixfix.removeSpareParentheses');
  await comesToMatch(() => code.messages(), /mixfix\.enable is off for this file/);
  assert.deepEqual([await code.text(), await code.marks()], [VALID, []]);
});

check('Toggle Hints hides the hints and brings them back', async () => {
  const hinted = async () => (await code.lines())[3];
  await code.open('main/Valid.hs');
  await becomes(hinted, 'odd a b = a || └b && a┘');
  await code.command('mixfix: Toggle Hints');
  await becomes(hinted, 'odd a b = a || b && a');
  await code.command('mixfix: Toggle Hints');
  await becomes(hinted, 'odd a b = a || └b && a┘');
  await code.set('mixfix.inlayHints', 'none');
  await becomes(hinted, 'odd a b = a || b && a');
});

check('mixfix.diagnostics stops the fading', async () => {
  await code.open('main/Valid.hs');
  await becomes(() => code.marks(), ['redundant-parens (', 'redundant-parens )']);
  await code.set('mixfix.diagnostics', 'problems');
  await becomes(() => code.marks(), []);
});

check('the status names the language, the settings file, what is unknown, and how to format', async () => {
  await code.open('main/app/Unknown.hs');
  await comesToMatch(() => code.status(), /^mixfix: Haskell, \d unknown$/);
  const menu = await code.statusMenu();
  assert.match(menu, /^Read as Haskell by mixfix \d/);
  assert.match(menu, /^Settings: main\/app\/mixfix\.toml$/m);
  assert.match(menu, /^\d unknown: .*Absent/m);
  assert.match(menu, /source\.fixAll\.mixfix[^]*mixfix\.formatHostLanguages/);
  await code.statusItem.hover();
  await code.page.locator('.workbench-hover').getByText('Read as Haskell').waitFor();
  await code.screenshot('status-tooltip');
  await code.statusItem.click();
  await code.page.locator('.quick-input-list:visible').getByText('Read as Haskell').waitFor();
  await code.screenshot('status-menu');
});

check("the user's text is no icon and no link in the status or a message", async () => {
  await code.open('main/$(zap) [x](y)/sum.mixfix', 'mistake in mixfix.toml');
  assert.match(await code.statusMenu(), /^Settings: main\/\$\(zap\) \[x\]\(y\)\/mixfix\.toml$/m);
  await code.run('mixfix.removeSpareParentheses');
  await comesToMatch(() => code.messages(), /No parentheses were removed.*\[a\]\(command:b\) \$\(zap\)/);
  assert.equal(await code.page.locator('.notification-list-item-message a').count(), 0);
});

check('the log names the program and how a file was read, and a restart brings the hover back', async () => {
  await code.open(SHOP);
  await code.command('mixfix: Show Log');
  await comesToMatch(log, /mixfix \d\S* runs from .*home\/.*\/extensions\/mixfix\.mixfix-.*\/dist\/mixfix$/m);
  await comesToMatch(log, /shop\.rules is read as .* with the settings of .*shop\/mixfix\.toml$/m);
  await code.screenshot('log');
  const before = await starts();
  await code.command('mixfix: Restart Server');
  await becomes(starts, before + 1);
  await code.run('workbench.action.closePanel');
  await code.goTo('|or member');
  assert.match((await code.showHover()).reason, /_or_/);
});

check('a mistake in mixfix.toml is marked there, and still told after a restart', async () => {
  await code.open(SHOP_SETTINGS);
  await code.replace('item-end', 'item-ends');
  await code.editAndSave();
  await becomes(() => code.marks(), ['bad-settings item-ends = ";"']);
  await code.run('mixfix.restart');
  await becomes(() => code.marks(), ['bad-settings item-ends = ";"']);
  await code.open(SHOP, 'mistake in mixfix.toml');
  assert.match(await code.statusMenu(), /item-ends/);

  await code.open(SHOP_SETTINGS);
  await code.replace('item-ends', 'item-end');
  await code.editAndSave();
  await becomes(() => code.marks(), []);
  await code.open(SHOP);
  await code.goTo('|or member');
  assert.match((await code.showHover()).reason, /_or_/);
});

check('a missing program is named, and a path with ~ mends it', async () => {
  await code.open('main/Valid.hs', 'Haskell');
  await code.set('mixfix.server.path', '~/absent/mixfix');
  await comesToMatch(() => code.messages(), /cannot start its server, ~\/absent\/mixfix: there is no such file\. Set mixfix\.server\.path/);
  await code.statusBecomes('no server');
  await code.screenshot('missing-program');

  fs.symlinkSync(process.env.MIXFIX, machine.path('home/mixfix'));
  await code.set('mixfix.server.path', '~/mixfix');
  await code.statusBecomes('Haskell');
  await code.goTo('b |&& a');
  assert.equal((await code.showHover()).answer, 'a || (b && a)');
});
