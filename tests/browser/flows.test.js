// The workbench's side roads, in Chinese: a sheet's settings, a file's new version, remedies, departures, and the keyboard.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inOneBrowser } from "./suite.js";
import { becomes, chooseFile, copyOf, download, field, give, goTo, press, projectFile, rewrite, rowsOf, settled, signAll, verdict, wordsOf, workbook } from "./workbench.js";

/** @typedef {import("./workbench.js").Page} Page */

const using = inOneBrowser();

/** @type {(rows: string[][]) => string} */
const csv = (rows) => rows.map((row) => row.join(",")).join("\n");

/** @type {(page: Page, file: string) => Promise<void>} */
async function showFile(page, file) {
  await goTo(page, "记录表");
  await press(page, "link", file, ".side");
}

/** @type {(page: Page, letter: string, label: string | null, unit?: string) => Promise<void>} */
async function nameColumn(page, letter, label, unit) {
  await press(page, "button", new RegExp(`^${letter} 列`));
  if (label) await page.getByLabel("这一列是").selectOption({ label });
  if (unit) await page.getByLabel("数字的单位").fill(unit);
  await press(page, "button", "确定");
}

/** Presses Tab until the focus is on something with these words.
 * @type {(page: Page, words: RegExp) => Promise<void>} */
async function tabTo(page, words) {
  for (let presses = 0; presses < 60; presses += 1) {
    await page.keyboard.press("Tab");
    const name = await page.evaluate(() => {
      const focused = /** @type {HTMLInputElement} */ (document.activeElement);
      return focused === document.body ? "" : (focused.ariaLabel ?? (focused.labels?.[0] ?? focused).innerText);
    });
    if (words.test(name)) return;
  }
  assert.fail(`Tab does not reach ${words}`);
}

/** @type {(page: Page, words: RegExp) => Promise<void>} */
async function enterOn(page, words) {
  await tabTo(page, words);
  await page.keyboard.press("Enter");
  await settled(page);
}

test("a file's new version takes its place in the order, so that the lots stay as they were", () => using("zh", copyOf("rcp-lots"), async (page, { project }) => {
  await showFile(page, "survey.csv");
  await press(page, "button", /^第 3 行/);
  await press(page, "button", "略去这一行");
  await press(page, "link", "log.csv");
  await chooseFile(page, "换成新版本", "施工记录.csv", csv(rowsOf("log.csv")).replace("5.32", "5.33"));
  assert.match(projectFile(project), /pile = \["records\/施工记录.csv", \{ file = "records\/survey.csv", skip_rows = \[3\] \}\]/);
  assert.equal(await verdict(page), "pass");
}));

test("a workbook that two lists read is replaced in both", () => using("zh", copyOf("rcp-lots"), async (page, { project }) => {
  const sheets = { 试验: rowsOf("load-tests.csv"), 加载: rowsOf("load-steps.csv") };
  writeFileSync(join(project, "records/初稿.xls"), workbook(sheets));
  rewrite(join(project, "project.toml"), /load-(tests|steps)\.csv/g, "初稿.xls");
  await showFile(page, "初稿.xls");
  await chooseFile(page, "换成新版本", "定稿.xls", `${workbook(sheets)}\n`);
  assert.match(projectFile(project), /load_test = .*定稿.*\nstep = .*定稿/);
  assert.doesNotMatch(projectFile(project), /初稿/);
  assert.equal(await verdict(page), "pass");
}));

test("a new version keeps no setting by position, and one that has lost its column can be taken back", () => using("zh", copyOf("rcp-lots"), async (page) => {
  const [header, ...rows] = rowsOf("survey.csv");
  await showFile(page, "survey.csv");
  await chooseFile(page, "换成新版本", "无表头.csv", csv([["实测记录"], ["点位", "甲"], ...rows.map((row) => row.slice(0, 2))]));
  assert.doesNotMatch(await page.locator(".banner").innerText(), /columns/);
  await nameColumn(page, "A", "桩号");
  await press(page, "button", /^第 2 行/);
  await press(page, "button", "这一行是表头");
  await nameColumn(page, "B", "桩径", "kg");
  assert.equal(await verdict(page), "error");
  await nameColumn(page, "B", null, "毫米");
  assert.equal(await verdict(page), "unknown");

  await chooseFile(page, "换成新版本", "换了列.csv", csv([header, ...rows].map((row) => row.toReversed())));
  await page.getByText("没有沿用").waitFor();
  assert.match(await page.locator(".banner").innerText(), /没有“甲”这一列[^]*已作的设置/);
  await press(page, "button", "取消设置：“甲”是桩径");
  await press(page, "button", "取消设置：“甲”的单位");
  assert.equal(await verdict(page), "pass");
}));

test("a workbook's sheets are chosen, and a row that is skipped in each of them is shown first", () => using("zh", copyOf("rcp-lots"), async (page) => {
  const [header, ...rows] = rowsOf("survey.csv");
  const sheets = { 东区: [header, ...rows.slice(0, 6)], 西区: [header, ...rows.slice(6)], 草稿: [header, rows[0].with(1, "500")] };
  await showFile(page, "survey.csv");
  await chooseFile(page, "换成新版本", "实测.xls", workbook(sheets));
  assert.equal(await verdict(page), "error");
  await press(page, "link", /^草稿/);
  await page.getByLabel("读取此表").click();
  await becomes(page, "pass");
  await page.getByRole("link", { name: "草稿 不读取" }).waitFor();

  await press(page, "link", /^东区/);
  await press(page, "button", /^第 3 行/);
  assert.match(await page.locator("dialog").innerText(), /Z-08[^]*西区：Z-33/);
  await press(page, "button", "略去这一行");
  assert.equal(await verdict(page), "unknown");
  await press(page, "button", "取消设置：略去第 3 行");
  assert.equal(await verdict(page), "pass");
}));

test("a blank sheet is read as it is downloaded", () => using("zh", copyOf("stairs"), async (page) => {
  await goTo(page, "记录表");
  const blank = await download(page, "下载空白表");
  assert.equal(blank.name, "踏步.xlsx");
  await page.getByLabel("选择文件").setInputFiles({ name: blank.name, mimeType: "application/octet-stream", buffer: readFileSync(blank.path) });
  await page.locator(".sheet th.read").first().waitFor();
  assert.equal(await page.locator(".sheet th.unread").count(), 0);
}));

test("a remedy is withdrawn where it was written", () => using("zh", copyOf("rcp-lots"), async (page, { project }) => {
  await goTo(page, "签认与处理");
  await press(page, "link", "不满足的处理");
  await press(page, "button", "撤回");
  await page.getByText("这项处理写在记录表中").waitFor();
  rewrite(join(project, "records/log.csv"), ",Z-17B,设计负责人", ",,");
  await becomes(page, "fail");
  for (const [pile, status] of [["Z-99", "fail"], ["Z-17B", "pass"]]) {
    await page.getByLabel("补桩桩号").fill(pile);
    await page.getByLabel("批准人").fill("设计负责人甲");
    await press(page, "button", "登记处理");
    assert.equal(await verdict(page), status);
    await press(page, "button", "撤回");
    assert.equal(await verdict(page), "fail");
  }
  assert.doesNotMatch(projectFile(project), /设计负责人甲/);
}));

test("a departure closes a finding in the re-check column, and shows when it has lapsed", () => using("zh", copyOf("harbin"), async (page, { project }) => {
  await goTo(page, "提交");
  await press(page, "link", "与上次提交比较");
  await press(page, "button", "存档");
  await page.getByLabel("与哪一次比较").selectOption({ label: "第 1 次提交" });
  await settled(page);
  await goTo(page, "签认与处理");
  await press(page, "link", /^偏离/);
  await page.getByRole("checkbox", { name: /4.2.4.*分区 columns/ }).waitFor();
  await signAll(page, ["签认人", "偏离的理由", "记录偏离"]);
  await goTo(page, "提交");
  const comments = wordsOf((await download(page, "审查意见单 Word")).path);
  assert.match(comments, /4\.2\.4.*已解决/);
  assert.doesNotMatch(comments, /4\.2\.5.*已解决/);

  await goTo(page, "输入");
  await give(page, "spacing", "1.5");
  await goTo(page, "签认与处理");
  await press(page, "link", "已有的签认");
  assert.match(await page.locator("tbody").innerText(), /4\.2\.4 桩间距[^]*已失效[^]*现为 1\.5 m/);
  await press(page, "button", "撤回");
  assert.doesNotMatch(projectFile(project), /复核人/);
}));

test("no pass stands alone beside a value that was not saved, or once the program has stopped", () => using("zh", copyOf("stairs"), async (page, { server }) => {
  await goTo(page, "输入");
  await give(page, "rise", "26o");
  await goTo(page, "提交");
  await press(page, "button", "1 项未保存");
  await press(page, "link", "去更正");
  assert.equal(await field(page, "rise").inputValue(), "26o");
  await press(page, "button", "1 项未保存");
  await press(page, "button", "放弃");
  assert.deepEqual([await field(page, "rise").inputValue(), await page.locator(".not-saved").count()], ["165", 0]);

  await goTo(page, "结果");
  server.kill();
  await once(server, "exit");
  await page.getByText("已断开").waitFor();
  assert.deepEqual([await page.locator(".headline").isVisible(), (await page.title()).includes("满足")], [false, false]);
}));

test("a row is skipped, and a sign-off withdrawn and given again, by keyboard alone", () => using("zh", copyOf("rcp-lots"), async (page, { project }) => {
  await settled(page);
  await enterOn(page, /^记录表/);
  await enterOn(page, /^survey/);
  await tabTo(page, /^第 1 行/);
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await page.locator("dialog").waitFor();
  await enterOn(page, /^略去这一行/);
  assert.match(projectFile(project), /skip_rows = \[3\]/);
  assert.equal(await page.locator(":focus").getAttribute("aria-label"), "第 3 行 略去");

  await enterOn(page, /^签认与处理/);
  await enterOn(page, /^已有的签认/);
  await enterOn(page, /^撤回/);
  assert.equal(await verdict(page), "unknown");
  await enterOn(page, /^待签认/);
  await tabTo(page, /^设计阶段/);
  await page.keyboard.press("Space");
  await tabTo(page, /^签认人/);
  await page.keyboard.type("复核人");
  await tabTo(page, /^依据/);
  await page.keyboard.type("KC-01");
  await enterOn(page, /^签认：符合/);
  assert.equal(await verdict(page), "pass");
}));

test("the start screen and Help lead to the manuals", () => using("zh", undefined, async (page) => {
  await press(page, "button", "帮助");
  const links = await page.locator('a[target="_blank"]').evaluateAll((all) => all.map((link) => /** @type {HTMLAnchorElement} */ (link).pathname));
  assert.deepEqual(links.map((path) => path.replace(/^\/\w+\//, "")), ["manual/checker", "manual/checker", "manual/maintainer"]);
}));
