// A window on a project, with short cuts through the editor's API for what a test only sets up or reads.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { DATA, Machine } from './machine.js';
import { becomes, eventually, START_MS } from './wait.js';
import { Workbench } from './workbench.js';

const SETTINGS = {
  'chat.disableAIFeatures': true,
  'editor.fontFamily': 'DejaVu Sans Mono',
  'editor.formatOnSave': true,
  'editor.minimap.enabled': false,
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'git.enabled': false,
  'remote.autoForwardPorts': false,
  'telemetry.telemetryLevel': 'off',
  'typescript.disableAutomaticTypeAcquisition': true,
  'window.autoDetectColorScheme': true,
  'workbench.editor.languageDetection': false,
  'workbench.editor.useModal': 'off',
  'workbench.enableExperiments': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.startupEditor': 'none',
};

export class Scene extends Workbench {
  machine = new Machine();
  #changed = new Map();

  /** The files go into the folder `project`. `place` is what the window opens. */
  async start({ files, settings = {}, extensions = [], place = 'project', viewport }) {
    const { machine } = this;
    for (const [name, text] of Object.entries(files)) machine.write(`project/${name}`, text);
    machine.write(`${DATA}/User/settings.json`, JSON.stringify({ ...SETTINGS, ...settings }));
    for (const name of ['driver', ...extensions]) machine.addExtension(name);
    await this.show(await machine.serve(), machine.path(place), viewport);
    await eventually(() => machine.inEditor(() => true), START_MS);
  }

  run(command, ...args) {
    return this.machine.inEditor(async (vscode, ...words) => void (await vscode.commands.executeCommand(...words)), command, ...args);
  }

  /** Puts the window back as it was at the start. */
  async reset() {
    await this.press('Escape');
    while ((await this.machine.inEditor((vscode) => vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs).length)) > 0) {
      await this.run('workbench.action.revertAndCloseActiveEditor');
    }
    for (const [key, language] of this.#changed.values()) await this.set(key, undefined, language);
    this.#changed.clear();
    await this.run('notifications.clearAll');
    await becomes(() => this.status(), '');
  }

  /** Changes a setting of the user's, until the next reset. */
  set(key, value, language) {
    this.#changed.set(`${language} ${key}`, [key, language]);
    const update = (vscode, { key, value, language }) =>
      vscode.workspace.getConfiguration(undefined, language && { languageId: language }).update(key, value, true, Boolean(language));
    return this.machine.inEditor(update, { key, value, language });
  }

  /** Opens a file of the project, and waits for the status item to say `status`, if that is given. */
  async open(name, status) {
    const show = async (vscode, name) => {
      const project = vscode.workspace.workspaceFile ? vscode.Uri.joinPath(vscode.workspace.workspaceFile, '..') : vscode.workspace.workspaceFolders[0].uri;
      await vscode.window.showTextDocument(vscode.Uri.joinPath(project, name), { preview: false });
    };
    await this.machine.inEditor(show, name);
    if (status) await this.statusBecomes(status);
  }

  statusBecomes(status) {
    return becomes(() => this.status(), `mixfix: ${status}`);
  }

  setMode(mode) {
    const change = async (vscode, mode) => void (await vscode.languages.setTextDocumentLanguage(vscode.window.activeTextEditor.document, mode));
    return this.machine.inEditor(change, mode);
  }

  /** Puts the cursor in the first editor where `marked` has its `|`, and returns that line and column. */
  async goTo(marked) {
    const move = async (vscode, marked) => {
      const { document, viewColumn } = vscode.window.visibleTextEditors[0];
      const start = document.getText().indexOf(marked.replace('|', ''));
      if (start < 0) throw new Error(`${marked} is not in ${document.uri}`);
      const at = document.positionAt(start + marked.indexOf('|'));
      await vscode.window.showTextDocument(document, { viewColumn, selection: new vscode.Range(at, at) });
      return [at.line + 1, at.character + 1];
    };
    const [line, column] = await this.machine.inEditor(move, marked);
    await becomes(() => this.selection(), `Ln ${line}, Col ${column}`);
    return [line, column];
  }

  /** Edits the active document, and does not save it. */
  async replace(old, text) {
    const edit = (vscode, old, text) => {
      const editor = vscode.window.activeTextEditor;
      const start = editor.document.getText().indexOf(old);
      const range = new vscode.Range(editor.document.positionAt(start), editor.document.positionAt(start + old.length));
      return start >= 0 && editor.edit((builder) => builder.replace(range, text));
    };
    assert(await this.machine.inEditor(edit, old, text), `${old} was not replaced`);
  }

  text() {
    return this.machine.inEditor((vscode) => vscode.window.activeTextEditor.document.getText());
  }

  activeFile() {
    return this.machine.inEditor((vscode) => vscode.window.activeTextEditor.document.uri.fsPath);
  }

  /** mixfix's diagnostics in the active document, each as its code and the text that it marks. */
  marks() {
    return this.machine.inEditor((vscode) => {
      const { document } = vscode.window.activeTextEditor;
      const ours = vscode.languages.getDiagnostics(document.uri).filter(({ source }) => source === 'mixfix');
      return ours.map(({ code, range }) => `${code.value ?? code} ${document.getText(range)}`);
    });
  }

  /** What all extensions answer at the cursor. A hover that is rightly absent cannot be waited for on the screen. */
  hovers() {
    return this.machine.inEditor(async (vscode) => {
      const { document, selection } = vscode.window.activeTextEditor;
      const hovers = await vscode.commands.executeCommand('vscode.executeHoverProvider', document.uri, selection.active);
      return hovers.map(({ contents }) => contents.map(({ value }) => value).join('').replaceAll('&nbsp;', ' ').trim());
    });
  }

  /** Without the line breaks that `editAndSave` adds. */
  onDisk(name) {
    return this.machine.read(`project/${name}`).replace(/\n+$/, '\n');
  }
}

/** Opens one window for a file of tests. Each test made with `check` starts with no editor, and leaves a picture if it fails. */
export function stage(options) {
  const code = new Scene();
  before(() => code.start(options));
  after(() => code.stop());
  const check = (name, body) =>
    test(name, async () => {
      await code.reset();
      try {
        await body();
      } catch (error) {
        await code.screenshot(`failed ${name.replace(/\W+/g, ' ')}`);
        throw error;
      }
    });
  return { code, check };
}
