// Keeps formatting and actions on save away from host languages until the user asks for them.
import * as vscode from "vscode";
import {
  DocumentFormattingRequest,
  DocumentRangeFormattingRequest,
  LanguageClient,
  type Middleware,
} from "vscode-languageclient/node";
import { FIX_ALL, mayFormat, namesFixAll } from "./settings";

const METHODS: string[] = [DocumentFormattingRequest.method, DocumentRangeFormattingRequest.method];

/** Even a formatter that changes nothing competes with the language's own, so the library registers none. */
export class ClientWithoutFormatters extends LanguageClient {
  override registerFeature(feature: Parameters<LanguageClient["registerFeature"]>[0]): void {
    if (!("registrationType" in feature && METHODS.includes(feature.registrationType.method))) {
      super.registerFeature(feature);
    }
  }
}

export function registerFormatters(client: LanguageClient, selector: vscode.DocumentSelector): vscode.Disposable {
  const { code2ProtocolConverter: toServer, protocol2CodeConverter: toEditor } = client;
  const common = (document: vscode.TextDocument, options: vscode.FormattingOptions) => ({
    textDocument: toServer.asTextDocumentIdentifier(document),
    options: toServer.asFormattingOptions(options, {}),
  });
  return vscode.Disposable.from(
    vscode.languages.registerDocumentFormattingEditProvider(selector, {
      async provideDocumentFormattingEdits(document, options, token) {
        const { type } = DocumentFormattingRequest;
        const edits = await client
          .sendRequest(type, common(document, options), token)
          .catch((error: unknown) => client.handleFailedRequest(type, token, error, null));
        return toEditor.asTextEdits(edits, token);
      },
    }),
    vscode.languages.registerDocumentRangeFormattingEditProvider(selector, {
      async provideDocumentRangeFormattingEdits(document, range, options, token) {
        const { type } = DocumentRangeFormattingRequest;
        const edits = await client
          .sendRequest(type, { ...common(document, options), range: toServer.asRange(range) }, token)
          .catch((error: unknown) => client.handleFailedRequest(type, token, error, null));
        return toEditor.asTextEdits(edits, token);
      },
    }),
  );
}

export const provideCodeActions: Middleware["provideCodeActions"] = (document, range, context, token, next) => {
  // A save asks by itself for one kind. The light bulb asks for any, and a command is the user's own doing.
  const isSave = context.triggerKind === vscode.CodeActionTriggerKind.Automatic && context.only !== undefined;
  // With both `source.fixAll` and ours in the settings, a save asks only for the wider one.
  const mayChange = context.only?.value === FIX_ALL || namesFixAll(document) || mayFormat(document);
  return isSave && !mayChange ? [] : next(document, range, context, token);
};
