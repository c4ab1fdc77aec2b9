// Drives the HTML report in headless Chromium. TIAOWEN and CHROMIUM are the paths of the two programs.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const HOSTILE = "</script><img src=x onerror=alert(1)>";
const folder = mkdtempSync(join(tmpdir(), "tiaowen-"));
/** @type {import("playwright-core").Browser} */
let browser;

/** Makes a report of two bays, whose joists are the rows given, under the invented pack of the Rust tests.
 * @type {(name: string, east: string[], west: string[]) => void} */
function report(name, east, west) {
  const bays = Object.entries({ east, west }).map(([id, rows]) => {
    writeFileSync(join(folder, `${id}.csv`), ["id,depth (mm),sag (mm)", ...rows].join("\n"));
    return `[[bay]]\nid = "${id}"\nspan = "4 m"\nload = "2 kPa"\njoist = "${id}.csv"\n`;
  });
  writeFileSync(join(folder, "project.toml"), `format = 1\nname = "Loft"\nstandards = ["floors"]\n${bays.join("")}`);
  execFileSync(process.env.TIAOWEN ?? "tiaowen", ["report", folder, "-o", join(folder, name), "--lang", "en"]);
}

/** Runs `use` on a report, and fails on any error, broken policy or request that the page gives rise to.
 * @type {(name: string, use: (page: Page) => Promise<void>, javaScriptEnabled?: boolean) => Promise<void>} */
async function visit(name, use, javaScriptEnabled = true) {
  const page = await browser.newPage({ javaScriptEnabled });
  const url = pathToFileURL(join(folder, name)).href;
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.url() === url || faults.push(request.url()));
  await page.goto(url);
  await use(page);
  await page.close();
  assert.deepEqual(faults, []);
}

/** @type {(page: Page) => Promise<string[]>} */
const subjects = (page) => page.locator(".result .who:visible, #others .who:visible").allTextContents();

before(async () => {
  cpSync(fileURLToPath(new URL("../reports/floors", import.meta.url)), join(folder, "packs/floors"), { recursive: true });
  // A joist may sag by 4 m / 250 = 16 mm, and must be at least 4 m / 20 = 200 mm deep.
  report("small.html", ["E1,200,16", "E2,199,3", "E3,210,"], ["W1,220,17", "W2,220,2"]);
  const many = Array.from({ length: 3000 }, (_, index) => `J${index + 1},210,${index % 2 ? 17 : 3}`);
  report("large.html", [...many, `${HOSTILE},210,18`], ["W1,220,2"]);
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args });
});

after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

test("filters by status, clause and bay, and clears them", () =>
  visit("small.html", async (page) => {
    await page.getByRole("checkbox", { name: "fail" }).check();
    assert.deepEqual(await subjects(page), ["Bay east / Joist E2", "Bay west / Joist W1"]);
    await page.getByLabel("Within").selectOption({ label: "Bay west" });
    assert.deepEqual(await subjects(page), ["Bay west / Joist W1"]);
    await page.locator("select[name=clause]").selectOption({ label: "1.1 Load" });
    assert.equal(await page.getByRole("status").textContent(), "Results that match: 0.");
    await page.getByRole("button", { name: "Clear" }).click();
    assert.equal(await page.locator(".result[hidden]").count(), 0);
    await page.locator(".verdict").getByRole("link", { name: "unknown" }).click();
    assert.ok((await subjects(page)).includes("Bay east / Joist E3"));
    assert.equal(await page.locator(".result:visible:not(.unknown)").count(), 0);
  }));

test("finds a thing by its id, and opens its working from the keyboard", () =>
  visit("small.html", async (page) => {
    await page.getByRole("searchbox").fill("ｗ1");
    assert.deepEqual(await subjects(page), ["Bay west / Joist W1", "Bay west / Joist W1"]);
    const failure = page.locator(".result.fail:visible");
    assert.equal(await failure.locator(".working").isVisible(), false);
    await failure.locator("summary").press("Enter");
    assert.match(await failure.locator(".working").innerText(), /over by 1 mm[^]*west\.csv!C2/);
    const [top, bottom] = await Promise.all((await failure.locator("mfrac").first().locator("> *").all()).map((part) => part.boundingBox()));
    assert.ok(top && bottom && top.y + top.height <= bottom.y, "a fraction is typeset");
  }));

test("a failure in the summary leads to its working", () =>
  visit("small.html", async (page) => {
    await page.getByRole("searchbox").fill("nothing like it");
    await page.locator("#summary").getByRole("link", { name: "Sag" }).click();
    assert.match(await page.locator(".working:visible").innerText(), /17.mm/);
  }));

test("finds failures that are not worked out on a large page", () =>
  visit("large.html", async (page) => {
    assert.match(await page.locator("#left-out").innerText(), /only some of the results/);
    await page.getByRole("searchbox").fill("J3000");
    assert.match(await page.locator("#others li").first().innerText(), /fail[^]*Joist J3000[^]*17 mm > 16 mm[^]*east\.csv!C3001/);
    await page.getByRole("searchbox").fill("onerror");
    assert.equal((await subjects(page))[0], `Bay east / Joist ${HOSTILE}`);
    assert.equal(await page.locator("img").count(), 0);
    await page.locator(".verdict").getByRole("link", { name: "fail" }).click();
    assert.match(await page.getByRole("status").innerText(), /match: 1501\./);
    await page.getByRole("button", { name: "Show more" }).click();
    assert.equal(await page.locator("#others li").count(), 400);
  }));

test("can be read with scripts off", () =>
  visit(
    "small.html",
    async (page) => {
      assert.equal(await page.locator("#filter").isVisible(), false);
      await page.locator(".group > summary").first().click();
      await page.locator(".result.fail > summary").first().click();
      assert.match(await page.locator(".working:visible").innerText(), /199.mm/);
    },
    false,
  ));

test("opens its failures in print", () =>
  visit("small.html", async (page) => {
    await page.emulateMedia({ media: "print" });
    const opened = await page.locator(".working").evaluateAll((all) => all.filter((one) => one.checkVisibility()).length);
    assert.equal(opened, 2);
  }));
