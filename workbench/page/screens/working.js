// The panel beside the results: all that was found on one thing, or one result's working, down to each number's place.

import { attempt, go, link, linkTo, openDialog, route, routeAddress, show, unlessGone } from "../app.js";
import { h, once } from "../dom.js";
import { cellLink, marked, revealButton } from "../parts.js";
import { fileName, t } from "../words.js";
import { resultLine } from "./results.js";
import { letters, sheetTable } from "./sheet.js";
import { whatWouldPass } from "./solve.js";

/** @type {() => Promise<View | null>} */
export async function detail() {
  const [check, on, thing] = [route("working"), routeAddress("on"), routeAddress("thing")];
  const working = check && on ? await show("working", { check, thing: on }).catch(unlessGone) : null;
  if (check && working) return () => workingPanel(check, working, thing !== null);
  const found = thing && (await show("thing", { thing }).catch(unlessGone));
  return found && (() => thingPanel(found));
}

/** @type {(key: string, back: Child, ...content: Child[]) => Drawn} */
const panel = (key, back, ...content) =>
  h("aside.detail", { key, tabindex: -1, "aria-label": t("详情", "Details"), drawn: once(key, (element) => element.focus({ preventScroll: true })) },
    h("div.detail-top", {}, back, h("a.button.quiet.close", { href: link({ working: null, on: null, thing: null, closed: 1 }), "aria-label": t("关闭", "Close") }, "✕")),
    content,
  );

/** @type {(found: ThingResults) => Drawn} */
function thingPanel({ thing, lines, pictures }) {
  const words = (/** @type {Line} */ line) => [line.title, line.thing.name !== thing.name && h("small", {}, line.thing.name.replace(`${thing.name} / `, ""))];
  return panel(thing.name, null,
    h("h2", {}, thing.name),
    pictures && h("div.report", { html: pictures }),
    lines.length > 0 ? h("ul.lines", {}, lines.map((line) => resultLine(line, words(line)))) : h("p.faint", {}, t("没有检查适用于它，或它未被抽检。", "No check applies to it, or it was not sampled.")),
  );
}

/** Shows where an input is from: its cell in the sheet, or its field.
 * @type {(reading: Reading) => Promise<unknown>} */
export async function showSource({ cell, owner, kind, name, label }) {
  if (!cell) return go(linkTo("inputs", owner.length > 1 ? { thing: owner.slice(0, 1), part: kind } : { thing: owner, field: name }));
  return attempt(async () => {
    const named = (await show("records")).listings.filter(({ file }) => file === cell.file);
    const isAbove = (/** @type {Listing} */ one) => one.owner.every((step, at) => String(step) === String(owner[at]));
    const listing = named.find((one) => one.kind === kind && isAbove(one)) ?? named[0];
    const sheet = listing && (await show("sheet", { listing, sheet: cell.sheet, row: cell.row }));
    const place = `${fileName(cell.file)}${cell.sheet ? ` [${cell.sheet}]` : ""} ${cell.column === null ? "" : letters(cell.column)}${cell.row}`;
    const body = () => [
      sheet ? sheetTable(sheet, { row: cell.row ?? 0, column: cell.column }) : h("p", {}, t("这个数在工作簿的上述位置。", "This number is at that place in the workbook.")),
      h("div.actions", {}, sheet && h("a.button", { href: cellLink(cell) }, t("转到记录表", "Go to Records")), revealButton(cell.file, t("在 Excel 中打开", "Open in Excel"))),
    ];
    openDialog({ title: `${label}　${place}`, body, isWide: Boolean(sheet) });
  });
}

/** Makes the inputs' numbers in the formulas lead to their places too. A number without a unit, or one that two
 * inputs share, could be some other number, so it is reached only from the table below.
 * @type {(root: HTMLElement, inputs: Reading[]) => void} */
function linkNumbers(root, inputs) {
  for (const number of root.querySelectorAll("mn")) {
    const text = number.textContent?.replaceAll("\u00a0", " ") ?? "";
    const [only, other] = inputs.filter(({ value }) => value === text);
    const isInput = Boolean(only) && !other && text.includes(" ");
    number.classList.toggle("source", isInput);
    number.onclick = isInput ? () => showSource(only) : null;
  }
}

/** @type {(check: string, working: Working, hasThing: boolean) => Drawn} */
function workingPanel(check, working, hasThing) {
  const { title, grade, thing, mark, word, brief, steps, inputs, awaitsPerson, takesRemedy } = working;
  const isUnmet = ["fail", "warn", "note"].includes(mark);
  const row = (/** @type {Reading} */ reading) =>
    h("tr", {},
      h("th", { scope: "row" }, reading.label, " ", h("span", { html: reading.symbol })),
      h("td", {}, h("button.source", { onclick: () => showSource(reading), title: reading.origin }, reading.value ?? marked("unknown", t("未给出", "not given")))),
      h("td.faint", {}, reading.cell ? `${fileName(reading.cell.file)} ${reading.cell.column === null ? "" : letters(reading.cell.column)}${reading.cell.row}` : t("输入", "Inputs")),
    );
  return panel(`${check} ${thing.name}`, hasThing && h("a", { href: link({ working: null, on: null }) }, t("← 它的全部结果", "← All its results")),
    h("h2", {}, title, grade && h("span.tag", {}, grade)),
    h("p.small", {}, h("a", { href: link({ working: null, on: null, thing: thing.address }) }, thing.name)),
    h("div.finding", { class: mark }, marked(mark, word), h("span.brief", { html: brief })),
    h("div.actions.left", {},
      isUnmet && inputs.some((one) => one.isNumber) && h("button.primary", { onclick: () => whatWouldPass(check, working) }, t("怎样才能满足？", "What would pass?")),
      mark === "fail" && takesRemedy && h("a.button", { href: linkTo("decide", { part: "remedies", thing: thing.address }) }, t("登记处理", "Record a remedy")),
      mark === "warn" && h("a.button", { href: linkTo("decide", { part: "departure", check }) }, t("说明偏离理由", "Give a reason to depart")),
      awaitsPerson && h("a.button.primary", { href: linkTo("decide", { check }) }, t("去签认", "Go and sign")),
    ),
    h("h3", {}, t("计算过程", "Working")),
    h("div.report", { key: "steps", html: steps, drawn: (/** @type {HTMLElement} */ element) => linkNumbers(element, inputs) }),
    inputs.length > 0 && [h("h3", {}, t("所用数据（点数值可找到出处）", "Inputs (click a value for its place)")), h("table.readings", {}, h("tbody", {}, inputs.map(row)))],
  );
}
