// A user's machine: a scratch folder with a home in which the extension is installed, and code-server running there.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import os from 'node:os';
import path from 'node:path';
import { json } from 'node:stream/consumers';
import { eventually, START_MS } from './wait.js';

export const REPOSITORY = path.join(import.meta.dirname, '../../..');
export const DATA = 'home/.local/share/code-server';

export class Machine {
  #scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'mixfix-vscode-')));
  #server;

  constructor() {
    process.once('exit', () => this.#cleanUp());
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
    fs.cpSync(process.env.INSTALLED_HOME, this.path('home'), { recursive: true });
    // The editor then lists the folder anew, with whatever a test adds to it.
    fs.rmSync(this.path(DATA, 'extensions/extensions.json'));
  }

  path(...names) {
    return path.join(this.#scratch, ...names);
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  write(name, text, options) {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), text, options);
  }

  addExtension(name) {
    fs.cpSync(path.join(import.meta.dirname, 'extensions', name), this.path(DATA, 'extensions', name), { recursive: true });
  }

  /** Returns the editor's address. */
  serve() {
    const env = { PATH: '/usr/bin:/bin', HOME: this.path('home'), EXTENSIONS_GALLERY: '{}', DRIVER_SOCKET: this.path('driver') };
    const off = ['telemetry', 'update-check', 'workspace-trust', 'getting-started-override', 'proxy'];
    const flags = ['--bind-addr', '127.0.0.1:0', '--auth', 'none', ...off.map((name) => `--disable-${name}`)];
    const log = fs.openSync(this.path('log'), 'w');
    const options = { env, cwd: this.#scratch, detached: true, stdio: ['ignore', log, log] };
    this.#server = spawn(process.execPath, [process.env.CODE_SERVER, ...flags], options);
    this.#server.unref();
    return eventually(() => {
      const text = this.read('log');
      return /http:\/\/127\.0\.0\.1:\d+/.exec(text)?.[0] ?? assert.fail(`code-server is not listening:\n${text}`);
    }, START_MS);
  }

  /** Calls `body(vscode, ...args)` in the driver extension. It sees none of the caller's variables. */
  async inEditor(body, ...args) {
    const request = http.request({ socketPath: this.path('driver'), method: 'POST', agent: false });
    const [response] = await once(request.end(JSON.stringify({ source: String(body), args })), 'response');
    const { value, error } = await json(response);
    if (error) throw new Error(error);
    return value;
  }

  #cleanUp() {
    if (this.#server?.exitCode === null) process.kill(-this.#server.pid, 'SIGKILL');
    fs.rmSync(this.#scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}
