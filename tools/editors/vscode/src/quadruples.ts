// Shows a program's quadruples in a read-only document, which is updated as the program is edited.

import { basename } from "node:path";
import * as vscode from "vscode";

import { quadruples } from "./lamb";

const SCHEME = "lamb-quadruples";
/** How long typing must pause before the listing is made again. */
const PAUSE_MILLISECONDS = 300;

export function registerQuadruples(lamb: () => string | undefined): vscode.Disposable {
  const changes = new vscode.EventEmitter<vscode.Uri>();
  const timers = new Map<string, NodeJS.Timeout>();

  async function provideTextDocumentContent(listing: vscode.Uri): Promise<string> {
    const program = await vscode.workspace.openTextDocument(vscode.Uri.parse(listing.query));
    const path = lamb();
    return path
      ? quadruples(path, program.languageId, program.getText())
      : "lamb is not installed.";
  }

  function follow({ document }: vscode.TextDocumentChangeEvent): void {
    const listing = listingOf(document);
    const key = listing.toString();
    if (vscode.workspace.textDocuments.some((open) => open.uri.toString() === key)) {
      clearTimeout(timers.get(key));
      timers.set(
        key,
        setTimeout(() => changes.fire(listing), PAUSE_MILLISECONDS),
      );
    }
  }

  const provider = { onDidChange: changes.event, provideTextDocumentContent };
  return vscode.Disposable.from(
    changes,
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, provider),
    vscode.workspace.onDidChangeTextDocument(follow),
  );
}

export async function showQuadruples(program: vscode.TextDocument): Promise<void> {
  const options = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true, preview: false };
  await vscode.window.showTextDocument(listingOf(program), options);
}

function listingOf(program: vscode.TextDocument): vscode.Uri {
  const path = `${basename(program.fileName)}.quads`;
  return vscode.Uri.from({ scheme: SCHEME, path, query: program.uri.toString() });
}
