// Starts VS Code with the extension in a scratch folder, and works it by keyboard and mouse.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';

const PATIENCE_MS = 30_000;
const START_MS = 120_000;

const SETTINGS = {
  'chat.disableAIFeatures': true,
  'editor.fontFamily': 'DejaVu Sans Mono',
  'editor.formatOnSave': true,
  'editor.minimap.enabled': false,
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'remote.autoForwardPorts': false,
  'telemetry.telemetryLevel': 'off',
  'window.autoDetectColorScheme': true,
  'workbench.editor.useModal': 'off',
  'workbench.enableExperiments': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.startupEditor': 'none',
};

/** Repeats `check` until it stops throwing. */
export async function eventually(check, patience = PATIENCE_MS) {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(150);
    }
  }
}

export const becomes = (read, expected) => eventually(async () => assert.deepEqual(await read(), expected));

// The editor draws spaces as no-break spaces.
const plain = (text) => text.replaceAll('\u00a0', ' ').replaceAll('\u200c', '');

function write(file, text) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}

export class Workbench {
  #scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'mixfix-vscode-'));
  #project = path.join(this.#scratch, 'project');
  #server;
  #browser;

  async start({ files, settings = {}, viewport = { width: 1280, height: 720 } }) {
    process.once('exit', () => this.#cleanUp());
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
    for (const [name, text] of Object.entries(files)) write(path.join(this.#project, name), text);
    write(path.join(this.#scratch, 'data/User/settings.json'), JSON.stringify({ ...SETTINGS, ...settings }));
    const address = await this.#serve();
    this.#browser = await chromium.launch({ executablePath: '/usr/bin/chromium', args: ['--disable-quic'] });
    this.page = await this.#browser.newPage({ viewport, colorScheme: 'light' });
    this.page.setDefaultTimeout(PATIENCE_MS);
    await this.page.goto(`${address}/?folder=${encodeURIComponent(this.#project)}`, { timeout: START_MS });
    // Before this mark, a save asks no formatter.
    const isReady = () => performance.getEntriesByName('code/didCreateWorkbenchContributions/3').length > 0;
    await eventually(async () => assert(await this.page.evaluate(isReady), 'VS Code did not start'), START_MS);
  }

  async #serve() {
    const home = path.join(this.#scratch, 'home');
    const env = { PATH: process.env.PATH, HOME: home, EXTENSIONS_GALLERY: '{}' };
    const common = [process.env.CODE_SERVER, '--user-data-dir', 'data', '--extensions-dir', 'extensions'];
    const options = { env, cwd: this.#scratch, stdio: 'pipe' };
    execFileSync(process.execPath, [...common, '--install-extension', process.env.VSIX], options);
    const off = ['telemetry', 'update-check', 'workspace-trust', 'getting-started-override', 'proxy'];
    const flags = ['--bind-addr', '127.0.0.1:0', '--auth', 'none', ...off.map((name) => `--disable-${name}`)];
    const log = path.join(this.#scratch, 'log');
    const output = fs.openSync(log, 'w');
    this.#server = spawn(process.execPath, [...common, ...flags], { ...options, detached: true, stdio: ['ignore', output, output] });
    this.#server.unref();
    return eventually(() => {
      const text = fs.readFileSync(log, 'utf8');
      return /http:\/\/127\.0\.0\.1:\d+/.exec(text)?.[0] ?? assert.fail(`code-server is not listening:\n${text}`);
    }, START_MS);
  }

  async stop() {
    await this.#browser?.close();
  }

  #cleanUp() {
    if (this.#server?.exitCode === null) process.kill(-this.#server.pid, 'SIGKILL');
    fs.rmSync(this.#scratch, { recursive: true, force: true, maxRetries: 5 });
  }

  get editor() {
    return this.page.locator('.editor-instance .monaco-editor').first();
  }

  get hover() {
    return this.editor.locator('.monaco-hover:visible');
  }

  get panel() {
    return this.page.frameLocator('iframe.webview').frameLocator('#active-frame');
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async #pick(query, label) {
    const input = this.page.locator('.quick-input-box input');
    // A webview that is still loading can take the focus, which closes the box.
    await eventually(async () => {
      await this.press('F1');
      await input.fill(query, { timeout: 3000 });
      await this.page.locator('.quick-input-list .monaco-list-row', { hasText: label }).first().click({ timeout: 5000 });
    });
  }

  command(title) {
    return this.#pick(`>${title}`, title);
  }

  async #closeAll() {
    await this.command('View: Close All Editors');
    await becomes(() => this.page.locator('.tabs-container .tab').count(), 0);
  }

  /** Leaves `name` as the only open editor. */
  async open(name) {
    await this.#closeAll();
    await this.page.locator('.explorer-folders-view').getByText(name, { exact: true }).dblclick();
    await this.editor.locator('.view-line').first().waitFor();
  }

  async goTo(line, column) {
    await this.page.locator('.tabs-container .tab').first().click();
    await this.#pick(`:${line}:${column}`, `line ${line}`);
    await becomes(() => this.selection(), `Ln ${line}, Col ${column}`);
  }

  async selection() {
    return (await this.page.locator('[id="status.editor.selection"]').innerText()).trim();
  }

  /** The lines as they are drawn, inlay hints included. */
  async lines() {
    const read = (lines) => lines.sort((a, b) => a.offsetTop - b.offsetTop).map((line) => line.textContent);
    return (await this.editor.locator('.view-line').evaluateAll(read)).map(plain);
  }

  async showHover() {
    // A pointer that rests on the editor closes the hover.
    await this.page.mouse.move(0, 0);
    return eventually(async () => {
      await this.press('Escape', 'Control+k', 'Control+i');
      const blocks = this.hover.locator('.monaco-tokenized-source');
      const read = async (part) => plain(await part.innerText({ timeout: 3000 }));
      return { answer: await read(blocks.first()), reason: await read(this.hover.locator('p').first()), tree: await read(blocks.last()) };
    });
  }

  async showPanel() {
    await this.command('mixfix: Show Expression Tree');
    await this.panel.locator('g.node').first().waitFor();
  }

  labels(selector = 'g.node') {
    return this.panel.locator(`${selector} > text`).allTextContents();
  }

  async quickFix(title) {
    const row = this.page.locator('.action-widget .monaco-list-row', { hasText: title });
    await eventually(async () => {
      await this.press('Escape', 'Control+.');
      await row.waitFor({ timeout: 3000 });
    });
    // The menu ignores clicks until the mouse has moved over it.
    const { x, y, height } = await row.boundingBox();
    await this.page.mouse.move(x + 40, y + height / 2, { steps: 3 });
    await this.page.mouse.click(x + 40, y + height / 2);
  }

  /** Returns once the formatters have run and the file is written. */
  async save() {
    await this.press('Control+s');
    await becomes(() => this.page.locator('.tab.dirty').count(), 0);
  }

  onDisk(name) {
    return fs.readFileSync(path.join(this.#project, name), 'utf8');
  }

  async configure(settings) {
    await this.#closeAll();
    await this.command('Preferences: Open Workspace Settings (JSON)');
    await this.editor.click();
    await this.press('Control+a', 'Delete');
    await this.page.keyboard.insertText(JSON.stringify(settings));
    await this.page.locator('.tab.dirty').waitFor();
    await this.save();
    await eventually(() => assert.deepEqual(JSON.parse(this.onDisk('.vscode/settings.json')), settings));
  }

  async theme(colorScheme) {
    await this.page.emulateMedia({ colorScheme });
    await this.panel.locator(`body.vscode-${colorScheme}`).waitFor();
  }

  screenshot(name) {
    return this.page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`), animations: 'disabled' });
  }
}
