// How mixfix.server.path is read. Windows is a description here, not a real system.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { expand, invocation, locate } from '../../../editors/vscode/src/executable.mjs';

const FILES = ['C:\\npm\\mixfix', 'C:\\npm\\mixfix.cmd', 'C:\\ext\\dist\\mixfix.exe', 'mixfix.exe'];
const windows = { isWindows: true, home: 'C:\\Users\\u', env: { PATH: '.;C:\\npm', TOOLS: 'D:\\t' }, isFile: (path) => FILES.includes(path) };
const unix = { isWindows: false, home: '/home/u', env: { PATH: '/bin', TOOLS: '/t' }, isFile: (path) => path === '/bin/mixfix' };

test('the home folder and variables are filled in', () => {
  assert.equal(expand('~\\bin\\mixfix', windows), 'C:\\Users\\u\\bin\\mixfix');
  assert.equal(expand('%TOOLS%\\mixfix', windows), 'D:\\t\\mixfix');
  assert.equal(expand('${userHome}${env:TOOLS}/~/%TOOLS%', unix), '/home/u/t/~/%TOOLS%');
  assert.throws(() => expand('${env:ABSENT}/mixfix', unix), /ABSENT\} has no value/);
});

test('a name is sought on PATH, but not in the current folder', () => {
  assert.equal(locate('mixfix', windows), 'C:\\npm\\mixfix.cmd');
  assert.equal(locate('C:\\ext\\dist\\mixfix', windows), 'C:\\ext\\dist\\mixfix.exe');
  assert.equal(locate('mixfix', unix), '/bin/mixfix');
  assert.equal(locate('absent', unix), undefined);
});

test('only a .cmd shim goes through the shell', () => {
  assert.deepEqual(invocation('C:\\a b\\mixfix.cmd', ['lsp'], windows), { command: '"C:\\a b\\mixfix.cmd" "lsp"', args: [], options: { shell: true } });
  assert.deepEqual(invocation('C:\\mixfix.exe', ['lsp'], windows), { command: 'C:\\mixfix.exe', args: ['lsp'], options: { shell: false } });
});
