// The editor's window in Chromium: what a user sees, and does by keyboard and mouse.
import assert from 'node:assert/strict';
import path from 'node:path';
import { chromium } from 'playwright-core';
import { becomes, eventually, PATIENCE_MS, START_MS } from './wait.js';

// The editor draws spaces as no-break spaces, and the extension breaks up markup with invisible ones.
const plain = (text) => text.replaceAll('\u00a0', ' ').replace(/[\u200b\u200c]/g, '');

export class Workbench {
  #browser;

  /** `place` is a folder or a workspace file. */
  async show(address, place, viewport = { width: 1280, height: 720 }) {
    this.#browser = await chromium.launch({ executablePath: '/usr/bin/chromium', args: ['--disable-quic'] });
    this.page = await this.#browser.newPage({ viewport, colorScheme: 'light', reducedMotion: 'reduce' });
    this.page.setDefaultTimeout(PATIENCE_MS);
    const kind = place.endsWith('.code-workspace') ? 'workspace' : 'folder';
    await this.page.goto(`${address}/?${kind}=${encodeURIComponent(place)}`, { timeout: START_MS });
    // Before this mark, a save asks no formatter.
    const isReady = () => performance.getEntriesByName('code/didCreateWorkbenchContributions/3').length > 0;
    await eventually(async () => assert(await this.page.evaluate(isReady), 'VS Code did not start'), START_MS);
  }

  async stop() {
    await this.#browser?.close();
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

  get statusItem() {
    return this.page.locator('[id="mixfix.mixfix.status"]');
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** Types into the box that F1 opens, and clicks the row with `label`. */
  async pick(query, label) {
    const input = this.page.locator('.quick-input-box input');
    // A webview that is still loading can take the focus, which closes the box.
    await eventually(async () => {
      await this.press('F1');
      await input.fill(query, { timeout: 3000 });
      await this.page.locator('.quick-input-list .monaco-list-row', { hasText: label }).first().click({ timeout: 5000 });
    });
  }

  command(title) {
    return this.pick(`>${title}`, title);
  }

  async selection() {
    return (await this.page.locator('[id="status.editor.selection"]').innerText()).trim();
  }

  /** The lines as they are drawn, inlay hints included. */
  async lines() {
    const read = (lines) => lines.sort((a, b) => a.offsetTop - b.offsetTop).map((line) => line.textContent);
    return (await this.editor.locator('.view-line').evaluateAll(read)).map(plain);
  }

  async texts(selector) {
    return (await this.page.locator(selector).allTextContents()).map((text) => plain(text).trim());
  }

  async status() {
    return (await this.texts('[id="mixfix.mixfix.status"]:visible')).join();
  }

  /** The rows of the menu that a click on the status item opens. */
  async statusMenu() {
    await this.statusItem.click();
    await this.page.locator('.quick-input-list:visible').getByText('Show Expression Tree').waitFor();
    const rows = await this.texts('.quick-input-list .label-name');
    await this.press('Escape');
    return rows.join('\n');
  }

  async messages() {
    return (await this.texts('.notifications-toasts .notification-list-item-message')).join('\n');
  }

  async #showHover(read) {
    // A pointer that rests on the editor closes the hover.
    await this.page.mouse.move(0, 0);
    return eventually(async () => {
      await this.press('Escape', 'Control+k', 'Control+i');
      return read(async (part) => plain(await part.innerText({ timeout: 3000 })));
    });
  }

  /** The three parts of mixfix's hover. */
  showHover() {
    const blocks = this.hover.locator('.monaco-tokenized-source');
    return this.#showHover(async (read) => ({
      answer: await read(this.hover.locator('p > code:only-child:has(strong)').or(blocks).first()),
      reason: await read(this.hover.locator('p:not(:has(strong))').first()),
      tree: await read(blocks.last()),
    }));
  }

  /** All of the hover, once it holds `pattern`. */
  hoverWith(pattern) {
    return this.#showHover(async (read) => {
      await this.hover.getByText(pattern).first().waitFor({ timeout: 3000 });
      return (await read(this.hover)).trim();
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

  /** Adds a line break and saves. Returns once the formatters have run and the file is written. */
  async editAndSave() {
    const isDirty = () => this.page.locator('.editor-group-container.active .tab.active.dirty').count();
    await this.press('Escape', 'Control+End', 'Enter');
    await becomes(isDirty, 1);
    await this.press('Control+s');
    await becomes(isDirty, 0);
  }

  async theme(colorScheme) {
    await this.page.emulateMedia({ colorScheme });
    await this.panel.locator(`body.vscode-${colorScheme}`).waitFor();
  }

  screenshot(name) {
    return this.page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`), animations: 'disabled' });
  }
}
