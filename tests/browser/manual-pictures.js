// Does what the checkers' manual says, step by step, and takes its pictures.
//
//   TIAOWEN=target/release/tiaowen CHROMIUM=$(command -v chromium) node tests/browser/manual-pictures.js [FOLDER]

import assert from "node:assert/strict";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { becomes, chooseFile, copyOf, download, goTo, launch, press, rewrite, rowsOf, settled, signAll, useWorkbench, verdict, wordsOf, workbook } from "./workbench.js";

/** @typedef {import("./workbench.js").Page} Page */
/** Takes a picture of the window from its top down to a height, or of the dialog.
 * @typedef {(name: string, part: number | "dialog") => Promise<void>} Shoot */
/** @typedef {(page: Page, shoot: Shoot, home: string) => Promise<void>} Chapter */

export const MANUAL = fileURLToPath(new URL("../../workbench/manual", import.meta.url));

/** As narrow as shows every pane, so that the words stay legible at the manual's width. */
const WINDOW = { width: 1220, height: 720 };

/** An element's box, without its rounded corners.
 * @param {import("playwright-core").Locator} element */
async function inside(element) {
  const box = await element.boundingBox();
  assert.ok(box);
  return { x: box.x + 4, y: box.y + 4, width: box.width - 8, height: box.height - 8 };
}

/** @type {(page: Page, home: string, folder: string) => Shoot} */
const camera = (page, home, folder) => async (name, part) => {
  await settled(page);
  for (const close of await page.locator(".notice button").all()) await close.dispatchEvent("click");
  await page.mouse.move(0, 0);
  const shown = await page.evaluate((home) => {
    const fields = [...document.querySelectorAll("input")].filter(({ type }) => type === "text");
    for (const field of fields) field.value = field.value.replace(home, "…");
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) texts.currentNode.nodeValue = texts.currentNode.nodeValue?.replace(home, "…") ?? "";
    return [document.body.innerText, ...fields.map(({ value }) => value)].join("\n");
  }, home);
  assert.ok(!shown.includes(home) && !/[0-9a-f]{32}/.test(shown), `${name} shows a path or the token`);
  const clip = part === "dialog" ? await inside(page.locator("dialog")) : { x: 0, y: 0, width: WINDOW.width, height: part };
  await page.screenshot({ path: join(folder, `${name}.png`), clip });
};

/** @type {(page: Page, label: string, text: string) => Promise<void>} */
async function fillIn(page, label, text) {
  const control = page.getByLabel(label, { exact: true });
  if (await control.evaluate((element) => element.localName === "select")) await control.selectOption({ label: text });
  else {
    await control.fill(text);
    await control.press("Enter");
  }
  await settled(page);
}

/** @type {(page: Page, selector: string, words: RegExp) => Promise<void>} */
const shows = async (page, selector, words) => assert.match(await page.locator(selector).innerText(), words);

const DESIGN = [
  ["设计桩径", "550"], ["桩间距", "1.7"], ["布桩形式", "正三角形"], ["天然地基承载力特征值", "110"],
  ["桩间土承载力提高系数", "1.18"], ["桩土应力比", "5"], ["设计要求的承载力特征值", "180"],
];

/** @type {Chapter} */
async function designReview(page, shoot) {
  await page.getByText("试用示例").waitFor();
  await shoot("start", 434);
  await press(page, "link", "新建工程");
  await page.getByLabel("工程名称").fill("练习厂房");
  await page.getByRole("radio", { name: /夯扩挤密桩复合地基技术标准/ }).check();
  await page.getByRole("radio", { name: "散体桩" }).check();
  await page.getByRole("radio", { name: "设计", exact: true }).check();
  await shoot("new-project", 630);
  await press(page, "button", "创建工程");
  for (const [label, text] of DESIGN) await fillIn(page, label, text);
  assert.equal(await verdict(page), "fail");
  await page.locator("main").evaluate((main) => main.scrollTo(0, 0));
  await shoot("inputs", 458);
  await press(page, "link", "设计方计算值");
  await fillIn(page, "复合地基承载力特征值", "190.3");

  await goTo(page, "结果");
  await shows(page, "main", /190\.3 kPa[^]*179\.1 kPa[^]*所报数值的复核/);
  await press(page, "link", /^4\.2\.5 复合地基承载力满足设计要求/, "main");
  await page.locator(".detail").waitFor();
  await shoot("working", 720);
  await press(page, "button", "怎样才能满足？");
  await page.getByLabel("其余不变，只改").selectOption({ label: "桩间距 = 1.7 m" });
  await settled(page);
  await shows(page, "dialog", /不大于 1\.684 m/);
  await shoot("solve", "dialog");
  await page.keyboard.press("Escape");

  await goTo(page, "签认与处理");
  await page.getByRole("checkbox", { name: /已取得岩土工程勘察报告/ }).check();
  await page.getByLabel("签认人").fill("复核人");
  await page.getByLabel("依据（文件名称和编号）").fill("勘察报告 KC-01");
  await shoot("sign", 444);
  await press(page, "button", "签认：符合");

  await goTo(page, "提交");
  await press(page, "link", "表头信息");
  await fillIn(page, "设计单位", "某设计院");
  await press(page, "link", "报告与表式");
  assert.match(wordsOf((await download(page, "审查意见单 Word")).path), /某设计院[^]*179\.1 kPa/);
  assert.match(wordsOf((await download(page, "计算书 Word")).path), /练习厂房/);
  await press(page, "link", "与上次提交比较");
  await press(page, "button", "存档");
}

/** @type {Chapter} */
async function secondReview(page, shoot) {
  await press(page, "link", "条文", ".bar");
  await press(page, "button", /^练习厂房/);
  await goTo(page, "输入");
  await fillIn(page, "桩间距", "1.65");
  assert.equal(await verdict(page), "unknown");
  await goTo(page, "提交");
  await press(page, "link", "与上次提交比较");
  await page.getByLabel("与哪一次比较").selectOption({ label: "第 1 次提交" });
  await settled(page);
  await shows(page, "main", /已解决 1 项[^]*桩间距 1\.7 m → 1\.65 m[^]*已失效的签认/);
  await shoot("compare", 670);
  await goTo(page, "签认与处理");
  await shows(page, "main", /原签认已失效/);
  await signAll(page, ["签认人", "依据", "签认：符合"]);
  await goTo(page, "提交");
  assert.match(wordsOf((await download(page, "审查意见单 Word")).path), /4\.2\.5.*已解决/);
  await press(page, "button", "退出");
  await page.locator("dialog").getByRole("button", { name: "退出" }).click();
  await page.getByText("工作台已退出").waitFor();
}

/** @type {Chapter} */
async function acceptance(page, shoot, home) {
  await press(page, "button", /示例分批验收/);
  await becomes(page, "pass");
  await goTo(page, "记录表");
  await press(page, "link", "log.csv");
  await shows(page, "main", /读到 51 条/);
  await shoot("records", 456);
  await goTo(page, "结果");
  await press(page, "link", "检验批", ".sub-tabs");
  await shoot("lots", 404);

  rewrite(join(home, "tiaowen/rcp-lots/records/log.csv"), ",Z-17B,设计负责人", ",,");
  await becomes(page, "fail");
  await press(page, "link", "概览");
  await press(page, "link", /6\.2\.2 一击贯入度/, "main");
  await press(page, "link", /不满足.*Z-17/, ".lines");
  await press(page, "button", "9.4 cm");
  await shows(page, "dialog td[aria-current]", /^9\.4$/);
  await shoot("cell", "dialog");
  await page.keyboard.press("Escape");
  await press(page, "link", "登记处理");
  await page.getByRole("radio", { name: "报废并补桩" }).check();
  await page.getByLabel("补桩桩号").fill("Z-17B");
  await page.getByLabel("处理批准人").fill("设计负责人");
  await page.getByLabel("处理依据").fill("设计变更单 BG-01");
  await shoot("remedy", 470);
  await press(page, "button", "登记处理");
  assert.equal(await verdict(page), "pass");

  await goTo(page, "提交");
  await shoot("papers", 500);
  assert.match(wordsOf((await download(page, "检验批质量验收记录 Word")).path), /主控项目[^]*Z-17B/);
}

/** @type {Chapter} */
async function unreadSheet(page, shoot) {
  const [header, ...rows] = rowsOf("survey.csv");
  await goTo(page, "记录表");
  await press(page, "link", "survey.csv");
  await chooseFile(page, "换成新版本", "成桩实测.xls", workbook({ 实测: [["成桩实测记录"], header.with(1, "量得直径").with(2, "桩位偏差"), ...rows] }));
  assert.equal(await verdict(page), "error");
  await press(page, "link", "在表中查看");
  await shoot("unread", 434);
  await press(page, "button", /^C 列/);
  await page.getByLabel("数字的单位").fill("mm");
  await press(page, "button", "确定");
  assert.equal(await verdict(page), "unknown");
  await press(page, "button", "B 列 ? 未读取");
  await page.getByLabel("这一列是").selectOption({ label: "桩径" });
  await page.getByLabel("数字的单位").fill("mm");
  await shoot("column", "dialog");
  await press(page, "button", "确定");
  assert.equal(await verdict(page), "pass");
}

/** @type {(folder: string) => Promise<void>} */
export async function takePictures(folder) {
  const browser = await launch();
  /** @type {(chapters: Chapter[], prepare?: (home: string) => string) => Promise<void>} */
  const follow = (chapters, prepare) => useWorkbench(browser, "zh", prepare, async (page, { home }) => {
    await page.setViewportSize(WINDOW);
    for (const chapter of chapters) await chapter(page, camera(page, home, folder), home);
  });
  try {
    await follow([designReview, secondReview]);
    await follow([acceptance]);
    await follow([unreadSheet], copyOf("rcp-lots"));
  } finally {
    await browser.close();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await takePictures(process.argv[2] ?? join(MANUAL, "pictures"));
