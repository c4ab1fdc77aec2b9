// Finds the program by an absolute path. Given a bare name, Windows would run a `tiaowen.exe` in the workspace.

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { posix, win32 } from "node:path";

export interface System {
  windows: boolean;
  /** The PATH variable. */
  path: string;
  home: string;
  canRun: (file: string) => boolean;
}

export function thisSystem(): System {
  return { windows: process.platform === "win32", path: process.env.PATH ?? "", home: homedir(), canRun };
}

function canRun(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** The program that a setting names: a full path, or a name on the PATH. Nothing is looked for by a relative path. */
export function findProgram(setting: string, system: System): string | undefined {
  const paths = system.windows ? win32 : posix;
  const written = (setting.trim() || "tiaowen").replace(/^~(?=[\\/])/, () => system.home);
  const file = system.windows && paths.extname(written) === "" ? `${written}.exe` : written;
  const folders = system.path.split(paths.delimiter).map((folder) => folder.replaceAll('"', ""));
  const candidates = paths.basename(file) === file ? folders.map((folder) => paths.join(folder, file)) : [file];
  return candidates.find((candidate) => paths.isAbsolute(candidate) && system.canRun(candidate));
}
