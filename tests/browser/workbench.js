// Starts a workbench of its own in an empty home folder, and gives pages on it. TIAOWEN and CHROMIUM are the paths of
// the two programs.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

export const PROGRAM = process.env.TIAOWEN ?? "tiaowen";
export const EXAMPLES = fileURLToPath(new URL("../../examples", import.meta.url));

export const launch = () => chromium.launch({ executablePath: process.env.CHROMIUM });

/** `prepare` is given the home folder, and gives the project to open, if any.
 * @param {import("playwright-core").Browser} browser @param {string} language @param {(home: string) => string | void} [prepare] */
export async function startWorkbench(browser, language, prepare) {
  const home = mkdtempSync(join(tmpdir(), "tiaowen-"));
  const project = prepare?.(home);
  const env = { ...process.env, HOME: home, XDG_CONFIG_HOME: join(home, ".config") };
  const server = spawn(PROGRAM, ["open", "--no-browser", "--lang", language, ...(project ? [project] : [])], { env, stdio: ["ignore", "pipe", "inherit"] });
  const kill = () => server.kill();
  process.once("exit", kill);
  const [address] = await once(createInterface(server.stdout), "line");
  const context = await browser.newContext({ viewport: { width: 1366, height: 768 } });
  context.setDefaultTimeout(60_000);
  /** Errors in the page, breaches of its policy, and requests to anywhere else.
   * @type {string[]} */
  const faults = [];
  context.on("weberror", (error) => faults.push(error.error().message));
  context.on("console", (message) => message.text().startsWith("Failed to load resource") || faults.push(message.text()));
  context.on("request", (request) => new URL(request.url()).origin === new URL(address).origin || faults.push(request.url()));
  return {
    home,
    project: project ?? "",
    context,
    faults,
    server,
    async tab() {
      const page = await context.newPage();
      await page.goto(address);
      await page.locator("main").waitFor();
      return page;
    },
    async stop() {
      await context.close();
      process.off("exit", kill);
      kill();
      rmSync(home, { recursive: true });
    },
  };
}

/** A `prepare` that opens a copy of an example.
 * @type {(name: string) => (home: string) => string} */
export const copyOf = (name) => (home) => {
  cpSync(join(EXAMPLES, name), join(home, name), { recursive: true });
  return join(home, name);
};

/** Waits until the page has nothing more to wait for.
 * @type {(page: Page) => Promise<void>} */
export async function settled(page) {
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  await page.locator('.screen[aria-busy="false"]').waitFor();
}

/** @type {(page: Page, role: "link" | "button", name: string | RegExp, within?: string) => Promise<void>} */
export async function press(page, role, name, within = "body") {
  await page.locator(within).getByRole(role, { name }).first().click();
  await settled(page);
}

/** @type {(page: Page, name: string) => Promise<void>} */
export const goTo = (page, name) => press(page, "link", name, ".tabs");

/** The field of an input of the thing that is shown, by the input's name.
 * @type {(page: Page, name: string) => import("playwright-core").Locator} */
export const field = (page, name) => page.locator(`.field [id$="-${name}"]`);

/** @type {(page: Page, name: string, text: string) => Promise<void>} */
export async function give(page, name, text) {
  const control = field(page, name);
  if (await control.evaluate((element) => element.localName === "select")) await control.selectOption(text);
  else {
    await control.fill(text);
    await control.press("Enter");
  }
  await settled(page);
}

/** @type {(page: Page) => Promise<string>} */
export const verdict = (page) => page.locator(".verdict .mark").evaluate((mark) => mark.classList[1]);
