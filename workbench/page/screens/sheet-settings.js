// What a click on a column or a row can say. Each writes a record file's ordinary settings.

import { app, openDialog } from "../app.js";
import { edit } from "../changes.js";
import { h } from "../dom.js";
import { unitWords } from "../fields.js";
import { listed, pick, t } from "../words.js";
import { columnOf, letters } from "./sheet.js";

/** @type {(listing: Listing, keys: string[], value: unknown) => Edit} */
const setting = ({ owner, kind, file }, keys, value) => ({ edit: "setting", owner, kind, file, keys, value });

/** @type {(...edits: Edit[]) => Promise<void>} */
async function save(...edits) {
  if (await edit(...edits)) openDialog(null);
}

/** A heading without its unit, as settings name it.
 * @type {(text: string) => string} */
const bare = (text) => text.normalize("NFKC").replace(/[([].*[)\]]/s, "").replace(/\s+/g, " ").trim();

/** @type {(sheet: Sheet, at: number) => string[]} */
function headingParts(sheet, at) {
  const first = columnOf(sheet, at)?.headerRow ?? 0;
  const rows = sheet.rows.filter(({ row }) => row >= first);
  const end = rows.findIndex(({ role }) => role !== "header");
  return [...new Set(rows.slice(0, end < 0 ? undefined : end).map(({ cells }) => cells[at]?.text ?? "").filter(Boolean))];
}

/** What the settings call a column: its heading if that is plain and its own, which outlasts a column being
 * inserted; and otherwise its letter.
 * @type {(sheet: Sheet, at: number) => string} */
function nameOf(sheet, at) {
  const names = Array.from({ length: sheet.width }, (_, other) => headingParts(sheet, other).map(bare).filter(Boolean));
  const isOwn = names[at].length === 1 && names.filter((parts) => parts.includes(names[at][0])).length === 1;
  return isOwn ? names[at][0] : letters(at);
}

/** @type {(listing: Listing, sheet: Sheet, at: number) => void} */
export function columnDialog(listing, sheet, at) {
  const column = columnOf(sheet, at);
  const name = nameOf(sheet, at);
  /** The key that a table of settings already has for this column, however it is spelt. */
  const keyIn = (/** @type {object | undefined} */ table, /** @type {string | undefined} */ input) =>
    Object.keys(table ?? {}).find((key) => [name, letters(at), input, headingParts(sheet, at).map(bare).join("")].includes(bare(key))) ?? name;
  const { columns = {}, units = {} } = listing.settings;
  const [columnKey, unitKey] = [keyIn(columns, undefined), keyIn(units, column?.meaning?.name)];
  const [AUTOMATIC, LEFT_OUT] = ["", "-"];
  let chosen = columns[columnKey] === false ? LEFT_OUT : columns[columnKey] === undefined ? AUTOMATIC : (column?.meaning?.name ?? AUTOMATIC);
  let unit = units[unitKey] ?? "";
  const records = sheet.rows.filter(({ role }) => role === "record" || role === "unread");
  const samples = [...new Set(records.map(({ cells }) => cells[at]?.text))].filter(Boolean).slice(0, 5);

  const body = () => {
    const meaning = chosen === AUTOMATIC ? column?.meaning : sheet.meanings.find((one) => one.name === chosen);
    const option = (/** @type {Meaning} */ one) => h("option", { value: one.name }, pick(one.label) || one.name);
    const onsubmit = (/** @type {Event} */ event) => {
      event.preventDefault();
      const mapped = chosen === LEFT_OUT ? false : chosen || null;
      save(setting(listing, ["columns", columnKey], mapped), setting(listing, ["units", unitKey], (meaning?.unit && unit.trim()) || null));
    };
    const choose = (/** @type {{ target: HTMLSelectElement }} */ event) => {
      chosen = event.target.value;
      app.redraw();
    };
    const automatic = column?.meaning && columns[columnKey] === undefined ? t(`自动识别：${pick(column.meaning.label)}`, `As found: ${pick(column.meaning.label)}`) : t("按表头自动识别", "Go by its heading");
    return h("form.stack", { onsubmit },
      samples.length > 0 && h("p.faint", {}, t(`其中的值：${listed(samples)}…`, `It holds ${listed(samples)}…`)),
      h("label.stacked", {}, t("这一列是", "This column is"), h("select", { value: chosen, onchange: choose },
        h("option", { value: AUTOMATIC }, automatic),
        h("option", { value: LEFT_OUT }, t("不读取这一列", "Leave it out")),
        column?.likely?.length ? h("optgroup", { label: t("可能是", "Perhaps") }, column.likely.map(option)) : null,
        h("optgroup", { label: t("全部", "All") }, sheet.meanings.map(option)),
      )),
      meaning?.unit && h("label.stacked", { key: "unit" },
        t("数字的单位（表头已写明的不必填）", "The unit of its numbers, if its heading has none"),
        h("input", { type: "text", value: unit, placeholder: t(`如 ${unitWords(meaning.unit)}`, `such as ${unitWords(meaning.unit)}`), oninput: (event) => (unit = event.target.value) }),
      ),
      h("div.actions", { key: "actions" }, h("button.primary", {}, t("确定", "Save"))),
    );
  };
  openDialog({ title: `${t(`${letters(at)} 列`, `Column ${letters(at)}`)}　${headingParts(sheet, at).join(" / ")}`, body });
}

/** @type {(listing: Listing, sheet: Sheet, row: Row) => void} */
export function rowDialog(listing, { sheets }, { row, remarks, cells }) {
  /** @type {(key: "skip_rows" | "header_rows", add: string, takeBack: string) => Drawn} */
  const toggle = (key, add, takeBack) => {
    const rows = [listing.settings[key] ?? []].flat().map(Number);
    const others = rows.includes(row) ? rows.filter((one) => one !== row) : [...rows, row].sort((a, b) => a - b);
    const onclick = () => save(setting(listing, [key], others.length > 0 ? others : null));
    return h("button", { class: key === "skip_rows" && "primary", onclick }, rows.includes(row) ? takeBack : add);
  };
  const body = () => [
    h("p", {}, [...new Set(cells.map(({ text }) => text))].filter(Boolean).slice(0, 12).join("　")),
    remarks.map((remark) => h("p.faint", {}, pick(remark))),
    h("p.faint", {}, t("略去的行不参加检查，报告中会注明。", "A row that is skipped is not checked, and reports say so.")),
    sheets.length > 1 && h("p.faint", {}, t("这项设置对所读的每个工作表的同一行都有效。", "This holds for the same row of every sheet that is read.")),
    h("div.actions", {},
      toggle("header_rows", t("这一行是表头", "This row is a header"), t("不再指定为表头", "Not a header")),
      toggle("skip_rows", t("略去这一行", "Skip this row"), t("恢复这一行", "Read this row again")),
    ),
  ];
  openDialog({ title: t(`第 ${row} 行`, `Row ${row}`), body });
}

/** @type {(listing: Listing, sheet: Sheet, isRead: boolean) => Promise<unknown>} */
export async function readSheet(listing, { sheets, name }, isRead) {
  const chosen = [listing.settings.sheet ?? sheets.filter((one) => one.records > 0).map((one) => one.name)].flat();
  const now = isRead ? [...chosen, name] : chosen.filter((one) => one !== name);
  // No sheets named would mean all of them.
  if (now.length === 0) return app.redraw();
  return edit(setting(listing, ["sheet"], now.length < sheets.length ? now : null));
}
