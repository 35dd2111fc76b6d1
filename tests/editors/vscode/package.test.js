// What the installer and the packer make, and what they refuse.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { Machine } from './machine.js';

const machine = new Machine();
const cwd = path.join(process.env.CLONE, 'editors/vscode');

const run = (command, args, variables) => spawnSync(command, args, { cwd, env: { ...process.env, ...variables }, encoding: 'utf8' });
const pack = (target, MIXFIX, ...flags) =>
  run('npm', ['run', 'package', '--', '--target', target, '--out', machine.path('out.vsix'), ...flags], { MIXFIX });
const unzip = (...args) => execFileSync('unzip', args, { encoding: 'utf8' });

function assertRefused({ status, stderr }, message) {
  assert.match(stderr, message);
  assert.equal(status, 1);
}

test('the installed package names this platform and the languages', () => {
  const manifest = unzip('-p', path.join(cwd, 'mixfix.vsix'), 'extension.vsixmanifest');
  assert.match(manifest, new RegExp(`TargetPlatform="linux-${process.arch}"`));
  assert.match(manifest, /<Tags>Haskell,Agda,Lean,Prolog,Standard ML,/);
});

test('a package for Windows holds mixfix.exe and no sources', () => {
  const header = Buffer.alloc(0x48);
  header.write('MZ');
  header.writeUInt32LE(0x40, 0x3c);
  header.writeUInt16LE(0x8664, 0x44);
  machine.write('windows.exe', header);
  const { status, stderr } = pack('win32-x64', machine.path('windows.exe'));
  assert.equal(status, 0, stderr);
  assert.match(unzip('-p', machine.path('out.vsix'), 'extension.vsixmanifest'), /TargetPlatform="win32-x64"/);
  const names = unzip('-Z1', machine.path('out.vsix'));
  assert.match(names, /^extension\/dist\/mixfix\.exe$/m);
  assert.doesNotMatch(names, /dist\/mixfix$|\.ts$|node_modules/m);
});

test('the page of a release shows the picture from the address that it is given', () => {
  const { status, stderr } = pack(`linux-${process.arch}`, process.env.MIXFIX, '--picture-url', 'https://example.org/hover.png');
  assert.equal(status, 0, stderr);
  assert.match(unzip('-p', machine.path('out.vsix'), 'extension/readme.md'), /^!\[.+\]\(https:\/\/example\.org\/hover\.png\)$/m);
});

test("the packer refuses another platform's program, and an unknown target", () => {
  assertRefused(pack('darwin-arm64', process.env.MIXFIX), /is not a program for darwin-arm64/);
  assertRefused(pack('amiga', process.env.MIXFIX), /amiga is no target/);
});

test('the installer says what is missing before it builds', () => {
  machine.write('bin/code', '#!/bin/sh\nexit 1\n', { mode: 0o755 });
  fs.mkdirSync(machine.path('empty'));
  const install = (folder, MIXFIX) => run(process.execPath, ['install.mjs'], { PATH: machine.path(folder), MIXFIX });
  assertRefused(install('empty', ''), /none of code, .* is on PATH/);
  assertRefused(install('bin', ''), /neither cargo nor mixfix is on PATH/);
  assertRefused(install('bin', machine.path('absent')), /there is no such file/);
});
