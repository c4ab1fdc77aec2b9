// Starts `tiaowen lsp`, and starts it again when its settings change.

import { commands, env, type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;
/** Restarts wait for one another, so that two servers never run at once. */
let restarts: Promise<void> = Promise.resolve();

export function activate(context: ExtensionContext): void {
  const restart = (): void => {
    restarts = restarts.then(deactivate).then(start);
  };
  context.subscriptions.push(
    commands.registerCommand("tiaowen.restart", restart),
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("tiaowen")) restart();
    }),
  );
  restart();
}

export async function deactivate(): Promise<void> {
  const running = client;
  client = undefined;
  // A server that never started cannot be stopped.
  await running?.dispose().catch(() => undefined);
}

async function start(): Promise<void> {
  const settings = workspace.getConfiguration("tiaowen");
  const command = settings.get<string>("path", "tiaowen");
  const chosen = settings.get<string>("language", "auto");
  const chinese = (chosen === "auto" ? env.language : chosen).startsWith("zh");
  client = new LanguageClient(
    "tiaowen",
    { command, args: ["lsp", "--lang", chinese ? "zh" : "en"] },
    {
      documentSelector: [
        { scheme: "file", language: "tiaowen" },
        { scheme: "untitled", language: "tiaowen" },
        { scheme: "file", pattern: "**/{project.toml,project.json,pack.toml,*.rhai}" },
      ],
    },
  );
  try {
    await client.start();
  } catch {
    void offerSettings(command, chinese);
  }
}

async function offerSettings(command: string, chinese: boolean): Promise<void> {
  const [message, button] = chinese
    ? [`无法运行 ${command}。请安装 tiaowen，或在设置中填写它的路径。`, "打开设置"]
    : [`${command} cannot be run. Install tiaowen, or give its path in the settings.`, "Open settings"];
  if (await window.showErrorMessage(message, button)) {
    await commands.executeCommand("workbench.action.openSettings", "tiaowen.path");
  }
}
