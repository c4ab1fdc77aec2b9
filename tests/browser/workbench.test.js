// Uses the workbench as a checker does, by clicks and typing, in headless Chromium.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inOneBrowser } from "./suite.js";
import { EXAMPLES, PROGRAM, becomes, copyOf, download, field, give, goTo, press, projectFile, rewrite, settled, signAll, verdict, wordsOf } from "./workbench.js";

/** @typedef {import("./workbench.js").Page} Page */

const HOSTILE = "<img src=x onerror=alert(1)>";
const using = inOneBrowser();

/** @type {(cell: import("playwright-core").Locator, text: string) => Promise<void>} */
const paste = (cell, text) => cell.evaluate((element, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}, text);

/** @type {(page: Page, name: string, text: string) => Promise<void>} */
async function drop(page, name, text) {
  await page.locator("main").evaluate((element, [name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    element.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, [name, text]);
}

test("from nothing to a passing acceptance and a lot record", () => using("zh", undefined, async (page, { home }) => {
  const example = join(EXAMPLES, "rcp-lots");
  const record = (/** @type {string} */ name) => readFileSync(join(example, "records", name), "utf8");
  await press(page, "link", "新建工程");
  await page.getByLabel("工程名称").fill("三号厂房");
  await page.getByRole("radio", { name: /夯扩挤密桩复合地基技术标准/ }).check();
  await page.getByRole("radio", { name: /散体/ }).check();
  await page.getByRole("checkbox", { name: /GB 50202/ }).check();
  await page.getByRole("radio", { name: "验收", exact: true }).check();
  await press(page, "button", "创建工程");
  await field(page, "diameter").waitFor();
  assert.equal(await verdict(page), "unknown");

  // The example's design, but with a margin of treated ground that is too narrow. Some fields come only after others.
  const written = [...projectFile(example).split("[[signoff]]")[0].split("[[zone]]")[1].matchAll(/^(\w+) = "?([^"[\n]+)"?$/gm)];
  const design = new Map(written.filter(([, name, value]) => name !== "id" && !value.endsWith(".csv")).map(([, name, value]) => [name, value]));
  design.set("margin", "0.4");
  const giveWhatIsAsked = async () => {
    for (let left = Infinity; design.size < left; ) {
      left = design.size;
      for (const [name, value] of design) {
        if ((await field(page, name).count()) === 0) continue;
        await give(page, name, value);
        design.delete(name);
      }
    }
  };
  await giveWhatIsAsked();
  await press(page, "link", /^土层/, ".side");
  await paste(page.getByLabel(/^第 1 行/).first(), record("layers.csv").replaceAll(",", "\t"));
  await page.getByText("已粘贴 4 行").waitFor();

  // The survey calls the piles' diameter by a name of its own, and gives no unit.
  const survey = record("survey.csv").replace("桩径(mm)", "量得D");
  await goTo(page, "记录表");
  for (const [list, name, text] of [["桩", "log.csv"], ["桩", "survey.csv", survey], ["夯击", "blows.csv"], ["载荷试验", "load-tests.csv"], ["加载", "load-steps.csv"]]) {
    await press(page, "link", new RegExp(list === "桩" ? "^桩" : list), ".side");
    if (name === "survey.csv") await press(page, "link", "再添加");
    await page.getByLabel("选择文件").setInputFiles({ name, mimeType: "text/csv", buffer: Buffer.from(text ?? record(name)) });
    await page.getByRole("heading", { name }).waitFor();
  }
  await press(page, "link", "survey.csv");
  await press(page, "button", "B 列 ? 未读取");
  await page.getByLabel("这一列是").selectOption("diameter");
  await page.getByLabel("数字的单位").fill("mm");
  await press(page, "button", "确定");
  await page.getByRole("button", { name: /^B 列 ✓/ }).waitFor();
  await goTo(page, "输入");
  await giveWhatIsAsked();
  await press(page, "link", /^检验批/, ".side");
  await paste(page.getByLabel(/^第 1 行/).first(), "东\tZ-01\tZ-25\n西\tZ-26\tZ-50");
  await page.getByText("已粘贴 2 行").waitFor();

  await goTo(page, "结果");
  assert.equal(await verdict(page), "fail");
  await page.locator(".tree a:has(.count.fail)").filter({ hasText: /范围|宽度|外/ }).first().click();
  await page.locator(".lines a").first().click();
  await press(page, "button", "怎样才能满足？");
  await page.locator("dialog select").selectOption({ label: await page.locator("dialog option", { hasText: "= 0.4 m" }).innerText() });
  await settled(page);
  await press(page, "button", "采用");
  assert.equal(await verdict(page), "unknown");

  await goTo(page, "签认与处理");
  await signAll(page, ["签认人", "依据", "签认：符合"]);
  assert.equal(await verdict(page), "pass");

  await goTo(page, "提交");
  const lot = await download(page, /检验批质量验收记录 Word/);
  assert.equal(lot.name, "三号厂房 检验批质量验收记录.docx");
  assert.match(wordsOf(lot.path), /三号厂房[^]*主控项目/);

  const folder = join(home, "tiaowen", "三号厂房");
  assert.equal(spawnSync(PROGRAM, ["check", folder]).status, 0);
  assert.match(projectFile(folder), /量得D"? = "diameter"/);
  assert.equal(readFileSync(join(folder, "records/survey.csv"), "utf8"), survey);
  await press(page, "link", "条文");
  await page.locator(".entries li", { hasText: "三号厂房" }).locator(".mark.pass").waitFor();
}));

test("another subject works as well, by keyboard, with errors at their fields, and undo", () => using("en", undefined, async (page, { home }) => {
  await press(page, "button", /Village hall/);
  await becomes(page, "pass");
  await goTo(page, "Inputs");
  const folder = join(home, "tiaowen", "stairs");
  const before = projectFile(folder);
  await give(page, "rise", "165 kg");
  assert.match(await page.locator(".field:has([aria-invalid=true]) .field-problem").innerText(), /Not saved/);
  assert.equal(projectFile(folder), before);

  await page.keyboard.press("Control+a");
  await page.keyboard.type("260");
  await page.keyboard.press("Tab");
  await becomes(page, "fail");
  await settled(page);
  assert.equal(projectFile(folder), before.replace('rise = "165 mm"', 'rise = "260 mm"'));
  await page.keyboard.press("Control+z");
  await becomes(page, "pass");
  assert.equal(projectFile(folder), before);
}));

test("a grid takes typing and a paste, by its headings and their units", () => using("en", copyOf("stairs"), async (page, { project }) => {
  await goTo(page, "Inputs");
  await press(page, "link", /^Tread/, ".side");
  const heading = (await page.locator(".grid thead th").nth(1).innerText()).split("\n")[0];
  await paste(page.getByLabel(/^Row 4/).first(), `Remark\t${heading} (cm)\r\nworn\t16.6\r\n"two\nlines"\t16.3\r\n`);
  await page.getByText("Rows pasted: 2. Columns left out: Remark").waitFor();
  await page.getByLabel(`Row 6, ${heading}`).fill("168");
  await page.keyboard.press("Enter");
  await settled(page);
  await press(page, "button", "Remove row 2");
  assert.deepEqual([...projectFile(project).matchAll(/height = "(.*?)"/g)].map(([, value]) => value), ["165 mm", "164 mm", "16.6 cm", "16.3 cm", "168 mm"]);
}));

test("rows that trade ids in a paste keep their own values, and an id is not taken twice", () => using("en", copyOf("stairs"), async (page, { project }) => {
  await goTo(page, "Inputs");
  await press(page, "link", /^Tread/, ".side");
  const first = page.getByLabel(/^Row 1/).first();
  await paste(first, "a\t161\nb\t162\nc\t163");
  await settled(page);
  await paste(first, "b\t171\nc\t172\na\t173");
  await settled(page);
  await first.fill("C");
  await first.press("Enter");
  await page.getByText("there is already one called C").waitFor();
  const rows = [...projectFile(project).matchAll(/\{[^}]*\}/g)].map(([row]) => `${row.match(/id = "(.*?)"/)?.[1]} ${row.match(/\d+ mm/)}`);
  assert.deepEqual(rows, ["b 171 mm", "c 172 mm", "a 173 mm"]);
}));

test("a value that is impossible leaves no verdict, and is mended at its field", () => using("en", copyOf("harbin"), async (page) => {
  await goTo(page, "Inputs");
  await give(page, "spacing", "0.2");
  assert.equal(await verdict(page), "error");
  assert.equal(await field(page, "spacing").getAttribute("aria-invalid"), "true");
  assert.equal(await field(page, "spacing").inputValue(), "0.2");
  await give(page, "spacing", "1.7");
  assert.equal(await verdict(page), "fail");
}));

test("a failure is followed from the plan to its cell, skipped, and compared", () => using("en", copyOf("rcp-complete"), async (page, { project }) => {
  await becomes(page, "pass");
  const blows = join(project, "records/blows.csv");
  const [, pile, drop] = /** @type {string[]} */ (readFileSync(blows, "utf8").split("\n")[1].trim().match(/^([^,]+),.*,([^,]+)$/));
  rewrite(blows, `,${drop}`, ",9.87");
  await becomes(page, "fail");
  await goTo(page, "Hand in");
  await press(page, "link", "Compare");
  await press(page, "button", "Keep");

  await goTo(page, "Results");
  await press(page, "link", "Plan");
  await page.getByLabel("Find by id").fill(pile);
  await page.keyboard.press("Enter");
  await press(page, "link", "Close", ".detail");
  // Finding it put it in the middle.
  await page.locator("canvas").click();
  await page.locator(".detail").getByRole("heading", { name: pile }).waitFor();
  await page.locator(".detail .lines a").first().click();
  await press(page, "button", "9.87 m");
  assert.equal(await page.locator("dialog td[aria-current]").innerText(), "9.87");
  await press(page, "link", "Go to Records");
  await press(page, "button", /^Row 2$/);
  await press(page, "button", "Skip this row");
  assert.match(projectFile(project), /skip_rows = \[2\]/);
  await page.locator("tr.left-out", { hasText: "9.87" }).waitFor();
  await press(page, "button", "Undo");

  rewrite(blows, ",9.87", `,${drop}`);
  await page.locator(".verdict .fail").waitFor({ state: "detached" });
  await goTo(page, "Hand in");
  await press(page, "link", "Compare");
  await page.getByLabel("Compare with").selectOption({ label: "Submission 1" });
  await page.getByText("a measurement was altered, with no remedy").first().waitFor();
}));

test("a cell far to the right is brought into view", () => using("en", copyOf("rcp-complete"), async (page) => {
  await press(page, "link", "Plan", ".sub-tabs");
  await page.getByLabel("Find by id").fill("Z-09");
  await page.keyboard.press("Enter");
  await page.locator(".detail").getByRole("link", { name: /One-blow penetration/ }).first().click();
  await press(page, "button", "7.7 cm");
  const cell = page.locator("dialog td[aria-current]");
  const isSeen = await cell.evaluate((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return document.elementFromPoint(x + width / 2, y + height / 2) === element;
  });
  assert.deepEqual([await cell.innerText(), isSeen], ["7.7", true]);
}));

test("a remedy is recorded, and every paper can be had", () => using("en", copyOf("rcp-lots"), async (page, { project }) => {
  rewrite(join(project, "records/log.csv"), /,Z-17B,[^,\r\n]+/, ",,");
  await becomes(page, "fail");
  await goTo(page, "Decide");
  await press(page, "link", "Remedies");
  await press(page, "link", /Z-17/);
  await page.getByLabel("Replaced by").fill("Z-17B");
  await page.getByLabel("approved by").fill("Li");
  await press(page, "button", "Record the remedy");
  assert.equal(await verdict(page), "pass");

  await goTo(page, "Hand in");
  for (const part of ["Reports and forms", "Rule books"]) {
    await press(page, "link", part);
    const names = await page.locator(".checklist button").evaluateAll((buttons) => buttons.map((button) => button.ariaLabel ?? ""));
    assert.ok(names.length >= 6, part);
    for (const name of part === "Rule books" ? names.slice(0, 2) : names) {
      const file = await download(page, name);
      assert.match(readFileSync(file.path, "latin1").slice(0, 9), /\.html$/.test(file.name) ? /^<!DOCTYPE/ : /\.json$/.test(file.name) ? /^\{/ : /^PK/, name);
    }
  }
}));

test("a change from another tab, or on disk, is not overwritten unasked", () => using("en", copyOf("stairs"), async (page, { project, tab }) => {
  const other = await tab();
  await Promise.all([goTo(page, "Inputs"), goTo(other, "Inputs")]);
  await field(page, "going").fill("300");
  await give(other, "going", "290");
  rewrite(join(project, "project.toml"), "users = 120", "users = 100  # by hand");
  await page.waitForFunction(() => /** @type {HTMLInputElement} */ (document.querySelector('[id$="-users"]')).value === "100");
  assert.equal(await field(page, "going").inputValue(), "300");
  await field(page, "going").press("Enter");
  await page.getByText("was changed elsewhere to “290”").waitFor();
  await press(page, "button", "Not now");
  assert.match(projectFile(project), /going = "290 mm"/);
  await field(page, "going").press("Enter");
  await press(page, "button", "Save my change");
  assert.match(projectFile(project), /going = "300 mm"[^]*users = 100 {2}# by hand/);
}));

test("when the program stops, the page says so and keeps what was typed", () => using("en", copyOf("stairs"), async (page, { server }) => {
  await goTo(page, "Inputs");
  server.kill();
  await once(server, "exit");
  await give(page, "going", "305");
  assert.match(await page.locator(".banner").innerText(), /has stopped[^]*305/);
  assert.equal(await field(page, "going").inputValue(), "305");
  assert.equal(await verdict(page), "not_applicable");
}));

test("users' text stays text, and a dropped file never takes another's place", () => using("en", copyOf("rcp-complete"), async (page, { project }) => {
  rewrite(join(project, "project.toml"), /name = ".*"/, `name = "${HOSTILE}"`);
  await page.locator(".project-name", { hasText: HOSTILE }).waitFor();
  const old = readFileSync(join(project, "records/blows.csv"), "utf8");
  await drop(page, "blows.csv", `id,diameter (mm),${HOSTILE}\n${HOSTILE},100,${HOSTILE}\n`);
  await press(page, "button", /^Pile$/, "dialog");
  await page.locator(".sheet td", { hasText: HOSTILE }).first().waitFor();
  assert.equal(readFileSync(join(project, "records/blows.csv"), "utf8"), old);
  assert.ok(readdirSync(join(project, "records")).includes("blows (2).csv"));

  await goTo(page, "Results");
  await page.locator(".report td", { hasText: HOSTILE }).first().waitFor();
  await page.locator(".tree a:has(.count.fail)").last().click();
  await page.locator(".lines a").first().click();
  await page.locator(".detail").waitFor();
  assert.equal(await page.locator(".screen img").count(), 0);
}));
