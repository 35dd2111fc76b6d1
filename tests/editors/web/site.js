// Serves the built page under a folder, as GitHub Pages does, and opens it in Chromium.
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deflateRawSync } from 'node:zlib';
import { chromium } from 'playwright-core';

export const REPOSITORY = fileURLToPath(new URL('../../..', import.meta.url));
export const DIST = join(REPOSITORY, 'editors/web/dist');
const FOLDER = '/mixfix/';
const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

export const fragmentOf = (work) => `v1.${deflateRawSync(JSON.stringify(work)).toString('base64url')}`;

export const linkToFile = (name, text, cursor = 0) => fragmentOf({ files: [{ name, text }], cursor });

export class Site {
  /** The name of each file that was asked for. */
  requests = [];
  /** The names of files that cannot be downloaded for now. */
  withheld = new Set();

  static async start() {
    const site = new Site();
    site.server = createServer((request, response) => site.#serve(request, response));
    await new Promise((resolve) => site.server.listen(0, '127.0.0.1', resolve));
    site.address = `http://127.0.0.1:${site.server.address().port}${FOLDER}`;
    site.browser = await chromium.launch({ executablePath: '/usr/bin/chromium' });
    return site;
  }

  async stop() {
    await this.browser.close();
    this.server.close();
  }

  /** Opens the page in a new profile, and waits for its first answer. */
  async visit(fragment = '', options = {}) {
    const profile = await this.browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
    const visit = new Visit(await profile.newPage());
    await visit.page.goto(`${this.address}#${fragment}`);
    await visit.isRead();
    return visit;
  }

  #serve(request, response) {
    const name = request.url.slice(FOLDER.length) || 'index.html';
    const file = join(DIST, name);
    this.requests.push(name);
    if (this.withheld.has(name) || !existsSync(file)) {
      response.writeHead(404).end();
      return;
    }
    response.writeHead(200, { 'content-type': TYPES[extname(name)] ?? 'text/plain' }).end(readFileSync(file));
  }
}

/** What a user sees and does on the page. */
class Visit {
  /** Uncaught errors of the page. */
  errors = [];

  constructor(page) {
    this.page = page;
    page.on('pageerror', (error) => this.errors.push(error.message));
  }

  isRead() {
    return this.page.waitForFunction(() => !document.querySelector('#status').textContent.endsWith('…'));
  }

  texts(selector) {
    return this.page.locator(selector).allTextContents();
  }

  async text(selector) {
    return (await this.texts(selector)).join('');
  }

  async code() {
    return (await this.texts('.cm-line')).join('\n');
  }

  press(label) {
    return this.page.getByRole('button', { name: label, exact: true }).click();
  }

  async replaceCode(text) {
    await this.page.focus('.cm-content');
    await this.page.keyboard.press('ControlOrMeta+A');
    await this.page.keyboard.insertText(text);
    // An edit takes the link out of the address, and the browser learns of that a moment later.
    await this.page.waitForURL((url) => !url.hash);
  }

  async reload() {
    await this.page.reload();
    await this.isRead();
  }
}
