// Starts the language server, and offers the commands.

import { basename, dirname } from "node:path";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { contributes } from "../package.json";
import { findLamb, HOW_TO_INSTALL } from "./lamb";
import { registerQuadruples, showQuadruples } from "./quadruples";

const LANGUAGES = contributes.languages.map(({ id }) => id);

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    registerQuadruples(() => findLamb(setting())),
    onProgram("lamb.run", run),
    onProgram("lamb.showQuadruples", showQuadruples),
    vscode.commands.registerCommand("lamb.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("lamb.path")) void restart();
    }),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  const running = client;
  client = undefined;
  // A server that never started cannot be stopped.
  await running?.dispose().catch(() => undefined);
}

async function restart(): Promise<void> {
  await deactivate();
  const command = lambOrAdvice();
  if (!command) return;
  const documentSelector = LANGUAGES.map((language) => ({ language }));
  client = new LanguageClient("lamb", "lamb", { command, args: ["lsp"] }, { documentSelector });
  await client.start().catch(() => advise(`${command} did not start as a language server.`));
}

function setting(): string {
  return vscode.workspace.getConfiguration("lamb").get("path", "");
}

function lambOrAdvice(): string | undefined {
  const lamb = findLamb(setting());
  if (!lamb) advise("The lamb program was not found.");
  return lamb;
}

function advise(problem: string): void {
  const retry = "Try Again";
  const choose = "Set Its Path";
  void vscode.window
    .showErrorMessage(`${problem} ${HOW_TO_INSTALL}`, retry, choose)
    .then((answer) => {
      if (answer === retry) void restart();
      if (answer === choose)
        void vscode.commands.executeCommand("workbench.action.openSettings", "lamb.path");
    });
}

/**
 * Registers a command that acts on a program. A button above an editor passes its file; from the
 * command palette, the active file is used.
 */
function onProgram(
  name: string,
  action: (program: vscode.TextDocument, lamb: string) => Promise<void>,
): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (file?: vscode.Uri) => {
    const active = vscode.window.activeTextEditor?.document;
    const program = file ? await vscode.workspace.openTextDocument(file) : active;
    if (!program || !LANGUAGES.includes(program.languageId)) return;
    const lamb = lambOrAdvice();
    if (lamb) await action(program, lamb);
  });
}

/**
 * Runs the program as a task, which has a terminal for input but no shell that could misread the
 * file's name.
 */
async function run(program: vscode.TextDocument, lamb: string): Promise<void> {
  const isUnsaved = program.isUntitled || program.isDirty;
  const file = isUnsaved ? await vscode.workspace.save(program.uri) : program.uri;
  if (!file) return;
  // VS Code fills in `${...}` in a task's words, and offers no way to escape that.
  if (file.fsPath.includes("${")) {
    void vscode.window.showErrorMessage("A file cannot be run from here if its path holds `${`.");
    return;
  }
  const words = ["run", "--lang", program.languageId, file.fsPath];
  const execution = new vscode.ProcessExecution(lamb, words, { cwd: dirname(file.fsPath) });
  const name = `Run ${basename(file.fsPath)}`;
  const task = new vscode.Task(
    { type: "process" },
    vscode.TaskScope.Workspace,
    name,
    "lamb",
    execution,
  );
  task.presentationOptions = { clear: true, focus: true, echo: false, showReuseMessage: false };
  await vscode.tasks.executeTask(task);
}
