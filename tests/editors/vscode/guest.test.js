// Beside other extensions, mixfix adds and takes nothing. The real second server is VS Code's own for TypeScript.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { stage } from './scene.js';
import { becomes, comesToMatch, eventually } from './wait.js';

const ON_SAVE = 'editor.codeActionsOnSave';
const NAMED = { 'source.fixAll.mixfix': 'explicit' };
const SCORE = 'module Score where\nscore a b   =   (a * b) + 1\n';
const CLAUSES = ':- module(rules, []).\nsame(A, B, C) :- A = B = C.\n';

const files = {
  'Ops.hs': 'module Ops where\ninfixl 6 <+>\ninfixl 7 <.>\n(<+>) = (+)\n(<.>) = (*)\nsix bonus = bonus <+> 2 <.> 3\n',
  'Main.hs': 'import Ops\nmain = print $ (1 <+> 2) <.> 3\nother a = (a) + 1\n',
  'Score.hs': SCORE,
  'Bare.hs': SCORE,
  'Foreign.hsc': 'area w h = w * h + 1\n',
  'bird.txt': 'Prose.\n\n> area w h = w * h + 1\n',
  'grammar.dcg': 'area(W, H, A) :- A is W * H + 1.\n',
  'RULES.PL': CLAUSES,
  'rules.pro': CLAUSES,
  'app.pro': 'QT += core gui\nTARGET = app\nSOURCES += main.cpp\n',
  'proguard-rules.pro': '-keep class com.example.** { *; }\n-dontwarn okio.**\n',
  'graph.plt': 'set terminal png\nplot sin(x) * 2 + 1\n',
  'script.pl': 'print("x");\nmy $sum = 1 + 2;\n',
  // An installed Rocq before 9.2 would turn the warning off, so none is to be found.
  'proofs/mixfix.toml': '[rocq]\nlibrary = "absent"\n',
  'proofs/Powers.v': 'Definition four := 2 ^ - 1 + 3.\nDefinition holds a b c d := a * b + c = d.\n',
  'adder.v': 'module adder(input a, b);\n  assign c = a * b + 1;\nendmodule\n',
  'shop/mixfix.toml': '[[language]]\nname = "prices"\nfiles = ["*.rules.ts"]\noperators = "operators.mixfix"\nitem-end = ";"\n',
  'shop/operators.mixfix': 'infixr 1 _=_\ninfixl 6 _+_\ninfixl 7 _*_\n',
  'shop/tsconfig.json': '{ "compilerOptions": { "lib": ["es5"], "types": [] } }',
  'shop/names.ts': 'declare let total: number;\ndeclare const price: number;\n',
  'shop/order.rules.ts': 'total   =   (price * 2) + 1;\n',
};

const { code, check } = stage({ files, extensions: ['hosts'] });

check("naming mixfix's action removes spare pairs on save, and the main formatter still runs", async () => {
  await code.set(ON_SAVE, NAMED);
  await code.open('Score.hs', 'Haskell');
  await code.editAndSave();
  assert.equal(code.onDisk('Score.hs'), 'module Score where\nscore a b = a * b + 1\n');
});

check('a bare source.fixAll removes nothing, unless the action is named too', async () => {
  await code.set(ON_SAVE, { 'source.fixAll': 'explicit' });
  await code.open('Bare.hs', 'Haskell');
  await code.editAndSave();
  assert.equal(code.onDisk('Bare.hs'), 'module Score where\nscore a b = (a * b) + 1\n');
  await code.set(ON_SAVE, { 'source.fixAll': 'explicit', ...NAMED });
  await code.editAndSave();
  assert.equal(code.onDisk('Bare.hs'), 'module Score where\nscore a b = a * b + 1\n');
});

check('a save keeps a pair that is spare only under an unsaved fixity', async () => {
  await code.set(ON_SAVE, NAMED);
  await code.set('mixfix.style', 'minimal');
  await code.open('Ops.hs');
  await code.replace('infixl 6', 'infixl 8');
  await code.open('Main.hs');
  await code.goTo('|<.>');
  await comesToMatch(async () => (await code.hovers()).join(), /<\.>/);
  await code.editAndSave();
  assert.equal(code.onDisk('Main.hs'), files['Main.hs'].replace('(a)', 'a'));
});

check("in Haskell a name has only the main extension's hover, and hover can be turned off", async () => {
  await code.open('Ops.hs', 'Haskell');
  await code.goTo('2 |<.>');
  assert.equal((await code.showHover()).answer, 'bonus <+> (2 <.> 3)');
  await code.goTo('= bo|nus');
  assert.deepEqual(await code.hovers(), ['bonus :: Int']);
  await code.set('mixfix.hover', 'none');
  await code.goTo('2 |<.>');
  await becomes(() => code.hovers(), []);
});

check('in Haskell Go to Definition jumps, and Go to Declaration finds the fixity', async () => {
  await code.open('Ops.hs', 'Haskell');
  await code.goTo('2 <|.>');
  await code.press('F12');
  await becomes(() => code.selection(), 'Ln 5, Col 2');
  assert.equal(await code.page.locator('.peekview-widget').count(), 0);
  await code.goTo('2 <|.>');
  await code.command('Go to Declaration');
  await comesToMatch(() => code.selection(), /^Ln 3,/);
});

check("TypeScript's server keeps its hover, its jump and its formatter in an own language", async () => {
  await code.set(ON_SAVE, NAMED);
  await code.open('shop/order.rules.ts');
  await code.goTo('|+ 1');
  assert.match(await code.hoverWith(/binds/), /\(price \* 2\) \+ 1/);
  await code.goTo('pr|ice');
  await becomes(() => code.hovers(), ['```typescript\nconst price: number\n```']);

  await code.editAndSave();
  assert.equal(code.onDisk('shop/order.rules.ts'), 'total = price * 2 + 1;\n');

  await code.goTo('pr|ice');
  await code.press('F12');
  await becomes(() => code.activeFile(), code.machine.path('project/shop/names.ts'));
  assert.equal(await code.selection(), 'Ln 2, Col 15');
});

for (const file of ['app.pro', 'proguard-rules.pro', 'graph.plt', 'script.pl']) {
  check(`${file} is not taken for Prolog`, async () => {
    await code.open(file, 'left alone');
    assert.deepEqual(await code.marks(), []);
  });
}

check('a .pro file is left alone once its mode names another language', async () => {
  await code.open('rules.pro', 'Prolog');
  await comesToMatch(async () => (await code.marks()).join(), /^missing-parens/);
  await code.setMode('qmake');
  await code.statusBecomes('left alone');
  await becomes(() => code.marks(), []);
});

check('a suffix in capitals counts, and mixfix.enable turns a language off and on', async () => {
  await code.open('RULES.PL', 'Prolog');
  await comesToMatch(async () => (await code.marks()).join(), /^missing-parens/);
  await code.set('mixfix.enable', false, 'perl');
  await code.statusBecomes('off');
  await becomes(() => code.marks(), []);
  await code.open('Ops.hs', 'Haskell');
  await code.open('RULES.PL', 'off');
  await code.goTo('A |= B');
  assert.deepEqual(await code.hovers(), []);
  assert.deepEqual(await code.marks(), []);
  await code.set('mixfix.enable', undefined, 'perl');
  await comesToMatch(async () => (await code.marks()).join(), /^missing-parens/);
});

for (const [file, mode] of [['Foreign.hsc', 'haskell'], ['grammar.dcg', 'prolog'], ['bird.txt', 'literate haskell']]) {
  check(`the mode ${mode} is enough for ${file}`, async () => {
    await code.open(file);
    await code.setMode(mode);
    await code.goTo('|*');
    assert.match((await code.showHover()).answer, /\(w \* h\) \+ 1/i);
  });
}

check('a TOML extension finds the schema of mixfix.toml at an absolute URL', async () => {
  await code.open('shop/mixfix.toml');
  // This is how Even Better TOML looks for schemas.
  const rules = (vscode) => vscode.extensions.all.flatMap(({ packageJSON }) => packageJSON.contributes?.tomlValidation ?? []);
  await eventually(async () => {
    const [{ fileMatch, url }] = await code.machine.inEditor(rules);
    assert.equal(fileMatch, 'mixfix.toml');
    assert.equal(JSON.parse(fs.readFileSync(fileURLToPath(url), 'utf8')).title, 'mixfix.toml');
  });
});

check("in the mode of Rocq's own extension, a tolerated level has a hover and a fix, and Verilog has neither", async () => {
  await code.open('proofs/Powers.v', 'Rocq');
  await code.editor.locator('.squiggly-warning').first().waitFor();
  await code.goTo('a |* b');
  assert.equal((await code.showHover()).answer, '(a * b) + c');
  await code.screenshot('Rocq');
  await code.press('Escape');
  await code.goTo('- 1 |+ 3');
  await code.quickFix('(- 1 + 3)');
  await becomes(() => code.text(), files['proofs/Powers.v'].replace('- 1 + 3', '(- 1 + 3)'));

  await code.open('adder.v', 'Rocq');
  await code.goTo('a |* b');
  await becomes(() => code.hovers(), []);
});
