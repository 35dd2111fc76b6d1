// Compares the program in the page with the command line, on every case of tests/cases.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { after, test } from 'node:test';
import { REPOSITORY, Site } from './site.js';

const CASES = join(REPOSITORY, 'tests/cases');
const STYLES = ['idiomatic', 'minimal', 'explicit'];

const site = await Site.start();
const { page } = await site.visit();
const scratch = mkdtempSync(join(tmpdir(), 'mixfix-'));
after(async () => {
  await site.stop();
  rmSync(scratch, { recursive: true });
});

/** It finds no compiler and no installed library, as the page does not. */
function mixfix(folder, ...words) {
  return new Promise((resolve, reject) => {
    const options = { cwd: folder, env: { HOME: scratch, PATH: scratch } };
    execFile(process.env.MIXFIX, words, options, (error, output) => {
      if (error && typeof error.code !== 'number') reject(error);
      else resolve(output);
    });
  });
}

async function onCommandLine({ files, main }) {
  const folder = join(mkdtempSync(join(scratch, 'case-')), 'project');
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  const place = (offset) => Buffer.from(files[main]).subarray(0, offset).toString().length;
  const listed = (nodes = []) => nodes.map(({ start, end, operator }) => `${place(start)}-${place(end)} ${operator}`);
  const explained = JSON.parse((await mixfix(folder, 'explain', '--format', 'json', main)) || '{}');
  const found = JSON.parse((await mixfix(folder, 'check', '--format', 'json', main)) || '[]');
  const errors = found.filter(({ severity, file }) => severity === 'error' && file === main);
  const formatted = [];
  for (const style of STYLES) {
    await mixfix(folder, 'fmt', '--style', style, main);
    formatted.push(readFileSync(join(folder, main), 'utf8'));
    writeFileSync(join(folder, main), files[main]);
  }
  return {
    known: listed(explained.nodes),
    unknown: listed(explained.unknown),
    errors: errors.map(({ line, code }) => `${line} ${code}`).sort(),
    formatted,
  };
}

/** It runs in the page, and has a worker of its own there. */
async function askWorker(requests) {
  const worker = (window.testedWorker ??= new Worker('worker.js', { type: 'module' }));
  const answers = [];
  for (const request of requests) {
    worker.postMessage(JSON.stringify(request));
    const { data } = await new Promise((resolve) => worker.addEventListener('message', resolve, { once: true }));
    if (data.kind === 'failure') throw new Error(data.cause);
    answers.push(JSON.parse(data.json));
  }
  return answers;
}

async function inPage({ files, main }) {
  const project = { files: Object.entries(files).map(([name, text]) => ({ name, text })), shown: main };
  const questions = [{ kind: 'groupings' }, { kind: 'check', revealsAll: false }, ...STYLES.map((style) => ({ kind: 'format', style }))];
  const [groupings, checked, ...changes] = await page.evaluate(askWorker, questions.map((question) => ({ ...project, question })));
  const listed = (nodes = []) => nodes.map(({ range, operator }) => `${range.from}-${range.to} ${operator}`);
  const lineOf = ({ from }) => files[main].slice(0, from).split(/\r\n?|\n/).length;
  const errors = checked.problems.filter(({ severity }) => severity === 'error');
  const changed = (text, { from, to, insert }) => text.slice(0, from) + insert + text.slice(to);
  return {
    known: listed(groupings?.known),
    unknown: listed(groupings?.unknown),
    errors: errors.map(({ range, code }) => `${lineOf(range)} ${code}`).sort(),
    formatted: changes.map((each) => (each ?? []).reduceRight(changed, files[main])),
  };
}

for (const name of readdirSync(CASES).filter((each) => each.endsWith('.jsonl'))) {
  test(`${name} gives the same groupings, errors and formatting`, async () => {
    const cases = readFileSync(join(CASES, name), 'utf8').trim().split('\n').map((line) => JSON.parse(line));
    const different = [];
    let groupings = 0;
    for (const each of cases) {
      const [expected, actual] = await Promise.all([onCommandLine(each), inPage(each)]);
      groupings += actual.known.length;
      if (JSON.stringify(expected) !== JSON.stringify(actual)) different.push({ id: each.id, expected, actual });
    }
    console.log(`${cases.length} cases, ${groupings} groupings`);
    assert.ok(groupings > 0);
    assert.deepEqual(different, []);
  });
}
