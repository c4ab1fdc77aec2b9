// Starts `tiaowen lsp` once one of its files is open, and starts it again when its settings change.

import { commands, env, type ExtensionContext, languages, type TextDocument, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { findProgram, thisSystem } from "./program";

const FILES = [
  { scheme: "file", language: "tiaowen" },
  { scheme: "untitled", language: "tiaowen" },
  { scheme: "file", pattern: "**/{project.toml,project.json,pack.toml,*.rhai}" },
  { scheme: "file", pattern: "**/{Project.toml,PROJECT.TOML,Pack.toml,PACK.TOML,*.RHAI}" },
];

let client: LanguageClient | undefined;
/** Restarts wait for one another, so that two servers never run at once. */
let restarts: Promise<void> = Promise.resolve();

export function activate(context: ExtensionContext): void {
  let isWanted = false;
  const restart = (): void => {
    isWanted = true;
    restarts = restarts.then(deactivate).then(start);
  };
  // Any TOML or JSON file wakes the extension.
  const startFor = (document: TextDocument): void => {
    if (!isWanted && languages.match(FILES, document) > 0) restart();
  };
  context.subscriptions.push(
    commands.registerCommand("tiaowen.restart", restart),
    workspace.onDidOpenTextDocument(startFor),
    workspace.onDidChangeConfiguration((change) => {
      if (isWanted && change.affectsConfiguration("tiaowen")) restart();
    }),
  );
  workspace.textDocuments.forEach(startFor);
}

export async function deactivate(): Promise<void> {
  const running = client;
  client = undefined;
  // A server that never started cannot be stopped.
  await running?.dispose().catch(() => undefined);
}

async function start(): Promise<void> {
  const settings = workspace.getConfiguration("tiaowen");
  const setting = settings.get<string>("path", "tiaowen");
  const chosen = settings.get<string>("language", "auto");
  const chinese = (chosen === "auto" ? env.language : chosen).startsWith("zh");
  const command = findProgram(setting, thisSystem());
  if (command === undefined) {
    void offerSettings(setting, chinese);
    return;
  }
  const args = ["lsp", "--lang", chinese ? "zh" : "en"];
  client = new LanguageClient("tiaowen", { command, args }, { documentSelector: FILES });
  try {
    await client.start();
  } catch {
    void offerSettings(command, chinese);
  }
}

async function offerSettings(command: string, chinese: boolean): Promise<void> {
  const [message, button] = chinese
    ? [`无法运行 ${command}。请安装 tiaowen，或在设置中填写它的完整路径。`, "打开设置"]
    : [`${command} cannot be run. Install tiaowen, or give its full path in the settings.`, "Open settings"];
  if (await window.showErrorMessage(message, button)) {
    await commands.executeCommand("workbench.action.openSettings", "tiaowen.path");
  }
}
