// Stands in for Haskell's main extension, with a formatter, a hover and definitions.
const vscode = require('vscode');

const TOKEN = /\w+|[<+>.*]+/;

const matches = (document, pattern) =>
  [...document.getText().matchAll(pattern)].map(
    ({ 0: text, index }) => new vscode.Range(document.positionAt(index), document.positionAt(index + text.length)),
  );

exports.activate = () => {
  vscode.languages.registerDocumentFormattingEditProvider('haskell', {
    provideDocumentFormattingEdits: (document) => matches(document, /(?<=\S) {2,}/g).map((range) => vscode.TextEdit.replace(range, ' ')),
  });
  vscode.languages.registerHoverProvider('haskell', {
    provideHover(document, position) {
      const word = document.getWordRangeAtPosition(position, TOKEN);
      return word && document.getText(word) === 'bonus' ? new vscode.Hover('bonus :: Int') : undefined;
    },
  });
  vscode.languages.registerDefinitionProvider('haskell', {
    provideDefinition(document, position) {
      const name = document.getText(document.getWordRangeAtPosition(position, TOKEN));
      const line = document.getText().split('\n').findIndex((text) => text.startsWith(`(${name}) =`));
      return line < 0 ? undefined : new vscode.Location(document.uri, new vscode.Position(line, 1));
    },
  });
};
