// Starts a workbench of its own in an empty home folder, and gives pages on it. TIAOWEN and CHROMIUM are the paths of
// the two programs.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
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

/** @typedef {(page: Page, bench: Awaited<ReturnType<typeof startWorkbench>>) => Promise<void>} Use */

/** Runs `use` on a workbench, and fails on any error, broken policy or outside request that it gives rise to.
 * @type {(browser: import("playwright-core").Browser, language: string, prepare: ((home: string) => string) | undefined, use: Use) => Promise<void>} */
export async function useWorkbench(browser, language, prepare, use) {
  const bench = await startWorkbench(browser, language, prepare);
  try {
    await use(await bench.tab(), bench);
    assert.deepEqual(bench.faults, []);
  } finally {
    await bench.stop();
  }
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

/** @type {(folder: string) => string} */
export const projectFile = (folder) => readFileSync(join(folder, "project.toml"), "utf8");

/** @type {(path: string, old: string | RegExp, now: string) => void} */
export function rewrite(path, old, now) {
  const text = readFileSync(path, "utf8");
  assert.notEqual(text.replace(old, now), text);
  writeFileSync(path, text.replace(old, now));
}

/** @type {(page: Page, status: string) => Promise<void>} */
export const becomes = (page, status) => page.locator(`.verdict .${status}`).waitFor();

/** @type {(page: Page, name: string | RegExp) => Promise<{ name: string, path: string }>} */
export async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).first().click()]);
  return { name: file.suggestedFilename(), path: await file.path() };
}

/** @type {(page: Page, labels: string[]) => Promise<void>} */
export async function signAll(page, [name, evidence, button]) {
  for (const stage of await page.locator(".checklist h2 input").all()) await stage.check();
  await page.getByLabel(name).fill("复核人");
  await page.getByLabel(evidence).fill("记录 YS-01");
  await press(page, "button", button);
}

/** The text of a Word file, with a bar after each cell and a line for each row.
 * @type {(path: string) => string} */
export const wordsOf = (path) =>
  execFileSync("unzip", ["-p", path, "word/document.xml"], { encoding: "utf8" }).replaceAll("</w:tc>", "|").replaceAll("</w:tr>", "\n").replace(/<[^>]*>/g, "");

/** Gives a file to the button that asks for one, and waits until the page has taken it.
 * @type {(page: Page, button: string, name: string, content: string | Buffer) => Promise<void>} */
export async function chooseFile(page, button, name, content) {
  await page.getByLabel(button).setInputFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
  await page.getByRole("heading", { name: name.replace(/\.\w+$/, "") }).waitFor();
  await settled(page);
}

/** A workbook in Excel 2003's XML, from each sheet's name and rows.
 * @type {(sheets: Record<string, string[][]>) => string} */
export function workbook(sheets) {
  const row = (/** @type {string[]} */ cells) => `<Row>${cells.map((text) => `<Cell><Data ss:Type="String">${text}</Data></Cell>`).join("")}</Row>`;
  const all = Object.entries(sheets).map(([name, rows]) => `<Worksheet ss:Name="${name}"><Table>${rows.map(row).join("")}</Table></Worksheet>`);
  const space = "urn:schemas-microsoft-com:office:spreadsheet";
  return `<?xml version="1.0"?><Workbook xmlns="${space}" xmlns:ss="${space}">${all.join("")}</Workbook>`;
}

/** The rows of one of the record files of `examples/rcp-lots`.
 * @type {(name: string) => string[][]} */
export const rowsOf = (name) => readFileSync(join(EXAMPLES, "rcp-lots/records", name), "utf8").trim().split(/\r?\n/).map((line) => line.split(","));
