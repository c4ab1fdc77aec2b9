// Times the workbench in headless Chromium: from Enter in a field to the new verdict, and the plan and the tables.
//
//   node tests/browser/workbench.bench.js [PILES | PROJECT FOLDER]...     3000 and 100000 piles, if none is given
//
// A folder is copied first. It needs a zone with `f_required` that passes at 150 kPa and fails at 900 kPa.

import { cpSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { copyOf, field, goTo, launch, press, settled, startWorkbench } from "./workbench.js";

/** @typedef {import("./workbench.js").Page} Page */

const EDITS = 21;

/** The complete example, with this many piles on a square grid and five blows each.
 * @type {(count: number) => (home: string) => string} */
const job = (count) => (home) => {
  const folder = copyOf("rcp-complete")(home);
  const side = Math.ceil(Math.sqrt(count));
  const numbers = Array.from({ length: count }, (_, at) => at);
  const write = (/** @type {string} */ name, /** @type {string} */ header, /** @type {string[]} */ rows) => {
    writeFileSync(join(folder, "records", name), [header, ...rows].join("\n"));
    // A file that is only just written is read again at every check.
    utimesSync(join(folder, "records", name), 1e9, 1e9);
  };
  write("piles.csv", "id,x (m),y (m),diameter (mm),length (m),offset (mm),top_level (m),verticality (%),penetration (cm),fill_volume (m3)",
    numbers.map((at) => `Z-${at + 1},${(1.8 * (at % side)).toFixed(1)},${(1.8 * Math.floor(at / side)).toFixed(1)},${555 + (at % 23)},4.6,${20 + (at % 31)},42.52,0.${3 + (at % 5)},${5 + (at % 29) / 10},1.${35 + (at % 13)}`));
  write("blows.csv", "pile,depth (m),drop (m)", numbers.flatMap((at) => ["4.2,5.9", "3.3,5.9", "2.6,2.9", "1.5,2.0", "0.8,1.9"].map((blow) => `Z-${at + 1},${blow}`)));
  const text = readFileSync(join(folder, "project.toml"), "utf8");
  const edited = text.replace("piles.xlsx", "piles.csv").replace("pile_count = 25", `pile_count = ${count}`).replace(/^(load_test|step) = .*\n/gm, "");
  writeFileSync(join(folder, "project.toml"), edited);
  return folder;
};

/** @type {(folder: string) => (home: string) => string} */
const copied = (folder) => (home) => {
  cpSync(folder, join(home, "job"), { recursive: true, preserveTimestamps: true });
  return join(home, "job");
};

/** @type {(what: string, times: number[]) => void} */
function report(what, times) {
  const sorted = times.toSorted((a, b) => a - b);
  console.log(`  ${what.padEnd(34)} median ${sorted[sorted.length >> 1].toFixed(0).padStart(5)} ms, worst ${sorted[sorted.length - 1].toFixed(0).padStart(5)} ms`);
}

/** @type {(work: () => Promise<unknown>) => Promise<number>} */
async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** From Enter until the bar has the new verdict, by the page's own clock.
 * @type {(page: Page, value: string) => Promise<number>} */
async function edit(page, value) {
  await field(page, "f_required").fill(value);
  const time = await field(page, "f_required").evaluate((input) => new Promise((resolve) => {
    const start = performance.now();
    new MutationObserver(() => resolve(performance.now() - start)).observe(/** @type {Element} */ (document.querySelector(".verdict")), { attributeFilter: ["title"] });
    input.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
  }));
  await settled(page);
  return time;
}

/** The time between frames while the plan is zoomed in and out again.
 * @type {(page: Page) => Promise<number[]>} */
const zoom = (page) => page.locator("canvas").evaluate(async (canvas) => {
  const times = [];
  for (let frame = 0; frame < 40; frame += 1) {
    const start = performance.now();
    canvas.dispatchEvent(new WheelEvent("wheel", { deltaY: frame < 20 ? -1 : 1, clientX: 800, clientY: 400, cancelable: true }));
    await new Promise(requestAnimationFrame);
    times.push(performance.now() - start);
  }
  return times;
});

const browser = await launch();
for (const given of process.argv.length > 2 ? process.argv.slice(2) : ["3000", "100000"]) {
  const isCount = /^\d+$/.test(given);
  const bench = await startWorkbench(browser, "en", isCount ? job(Number(given)) : copied(given));
  console.log(isCount ? `${given} piles` : given);
  const start = performance.now();
  const page = await bench.tab();
  await settled(page);
  report("open, to the summary", [performance.now() - start]);

  await goTo(page, "Inputs");
  const edits = [];
  for (let round = 0; round < EDITS; round += 1) edits.push(await edit(page, round % 2 === 0 ? "900" : "150"));
  report("an edit, to its verdict", edits);

  await goTo(page, "Results");
  report("the plan, to its first picture", [await timed(() => press(page, "link", "Plan", ".sub-tabs"))]);
  report("the plan, a frame while zooming", await zoom(page));
  await page.getByLabel("Find a clause").fill("diameter");
  await page.locator(".tree a", { hasText: /\d,\d{3}/ }).first().click();
  await settled(page);
  const turn = async () => {
    const times = [];
    for (let round = 0; round < 5; round += 1) times.push(await timed(() => press(page, "link", "Next", ".pager")));
    return times;
  };
  report("results, the next page", await turn());
  await goTo(page, "Records");
  await press(page, "link", "piles.csv");
  report("a sheet, the next page", await turn());
  await bench.stop();
}
await browser.close();
