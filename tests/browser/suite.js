// One browser for all the tests of a file.

import { after, before } from "node:test";
import { launch, useWorkbench } from "./workbench.js";

/** Gives `useWorkbench` on a browser that lasts as long as the file's tests.
 * @type {() => (language: string, prepare: ((home: string) => string) | undefined, use: import("./workbench.js").Use) => Promise<void>} */
export function inOneBrowser() {
  /** @type {import("playwright-core").Browser} */
  let browser;
  before(async () => void (browser = await launch()));
  after(() => browser.close());
  return (language, prepare, use) => useWorkbench(browser, language, prepare, use);
}
