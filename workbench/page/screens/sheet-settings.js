// What a click on a column or a row can say. Each writes a record file's ordinary settings.

import { app, attempt, openDialog, show, tell } from "../app.js";
import { edit } from "../changes.js";
import { h } from "../dom.js";
import { unitWords } from "../fields.js";
import { marked } from "../parts.js";
import { listed, pick, prose, t } from "../words.js";
import { columnOf, letters } from "./sheet.js";

/** @type {(listing: Listing, keys: string[], value: unknown) => Edit} */
const setting = ({ owner, kind, file }, keys, value) => ({ edit: "setting", owner, kind, file, keys, value });

/** @type {(...edits: Edit[]) => Promise<void>} */
async function save(...edits) {
  if (await edit(...edits)) openDialog(null);
}

/** Whether a key of `columns` or `units` may be a column's letter, and not its heading.
 * @type {(key: string) => boolean} */
const isLetter = (key) => /^[A-Z]{1,3}$/.test(key);

/** What puts `file` in the place of `old` among a list's files. Their order is that of the records, so those after it
 * are named again. It keeps only the settings that go by words: another version's rows and columns may have moved.
 * @type {(old: Listing, file: string, all: Listing[]) => { edits: Edit[], isAllKept: boolean }} */
export function replacing(old, file, all) {
  const { owner, kind } = old;
  const holds = (/** @type {Setting} */ { keys: [key, column] }) => key === "statistic" || (column !== undefined && !isLetter(column));
  const name = (/** @type {Listing} */ one, /** @type {Setting[]} */ settings) =>
    [{ edit: "add_file", owner, kind, file: one.file }, ...settings.map(({ keys, value }) => setting(one, keys, value))];
  const remove = (/** @type {Listing} */ one) => ({ edit: "remove_file", owner, kind, file: one.file });
  const later = all.slice(all.findIndex((one) => one.file === old.file) + 1);
  const edits = [...name({ ...old, file }, settingsOf(old).filter(holds)), remove(old), ...later.flatMap((one) => [remove(one), ...name(one, settingsOf(one))])];
  return { edits, isAllKept: settingsOf(old).every(holds) };
}

/** @typedef {{ keys: string[], value: unknown }} Setting */

/** @type {(listing: Listing) => Setting[]} */
function settingsOf({ settings: { columns = {}, units = {}, sheet, header_rows, skip_rows, statistic } }) {
  const each = (/** @type {string} */ key, /** @type {object} */ table) => Object.entries(table).map(([column, value]) => ({ keys: [key, column], value }));
  const rows = (/** @type {string | string[] | undefined} */ written) => written && [written].flat().map((row) => Number(row) || row);
  const whole = Object.entries({ sheet, header_rows: rows(header_rows), skip_rows: rows(skip_rows), statistic });
  return [...each("columns", columns), ...each("units", units), ...whole.flatMap(([key, value]) => (value === undefined ? [] : [{ keys: [key], value }]))];
}

/** Every setting of a file, each to be taken back: also one whose column or sheet is no longer there to click.
 * @type {(listing: Listing, sheet: Sheet | null) => Child} */
export function settingsMade(listing, sheet) {
  const labelOf = (/** @type {unknown} */ name) => pick(sheet?.meanings.find((one) => one.name === name)?.label) || String(name);
  const words = (/** @type {Setting} */ { keys: [key, named], value }) => {
    const all = listed([value].flat().map(String));
    const column = isLetter(named ?? "") ? t(`${named} 列`, `Column ${named}`) : `“${labelOf(named)}”`;
    switch (key) {
      case "columns": return value === false ? t(`${column}不读取`, `${column} is left out`) : t(`${column}是${labelOf(value)}`, `${column} is ${labelOf(value)}`);
      case "units": return all ? t(`${column}的单位是 ${unitWords(all)}`, `${column} is in ${unitWords(all)}`) : t(`${column}是小数`, `${column} holds fractions`);
      case "sheet": return t(`只读取工作表 ${all}`, `Only the sheets ${all}`);
      case "header_rows": return all ? t(`表头在第 ${all} 行`, `Header rows: ${all}`) : t("没有表头", "No header");
      case "skip_rows": return t(`略去第 ${all} 行`, `Rows skipped: ${all}`);
      default: return t(`取${all}`, `The statistic ${all}`);
    }
  };
  const item = (/** @type {Setting} */ one) =>
    h("li", { key: String(one.keys) }, words(one),
      h("button.quiet", { onclick: () => edit(setting(listing, one.keys, null)), "aria-label": t(`取消设置：${words(one)}`, `Take back: ${words(one)}`) }, "✕"),
    );
  const all = settingsOf(listing);
  return all.length > 0 && h("ul.settings", { key: "settings" }, h("li.faint", {}, t("已作的设置", "Settings")), all.map(item));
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
  // A column that is named, but in a unit that does not fit, is not read.
  const named = column?.meaning ?? sheet.meanings.find((one) => one.name === columns[columnKey]);
  let chosen = columns[columnKey] === false ? LEFT_OUT : columns[columnKey] === undefined ? AUTOMATIC : (named?.name ?? AUTOMATIC);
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

/** @type {(listing: Listing, name: string | null) => boolean} */
export const isRead = ({ settings: { sheet } }, name) => sheet === undefined || [sheet].flat().includes(name ?? "");

/** @type {(row: Row) => string} */
const rowWords = ({ cells }) => cells.filter(({ text, mergedLeft }) => text && !mergedLeft).slice(0, 12).map(({ text }) => text).join("　");

/** @type {(listing: Listing, sheet: Sheet, row: Row) => Promise<void>} */
export async function rowDialog(listing, { sheets, name }, clicked) {
  const { row, remarks } = clicked;
  const others = sheets.filter((one) => one.name !== name && isRead(listing, one.name));
  const windows = await attempt(() => Promise.all(others.map((one) => show("sheet", { listing, sheet: one.name, row }))));
  if (!windows) return;
  const beside = windows.flatMap(({ name, rows }) => rows.filter((one) => one.row === row && rowWords(one)).map((one) => h("li", {}, `${name}${t("：", ": ")}${rowWords(one)}`)));
  /** @type {(key: "skip_rows" | "header_rows", add: string, takeBack: string) => Drawn} */
  const toggle = (key, add, takeBack) => {
    const rows = [listing.settings[key] ?? []].flat().map(Number);
    const others = rows.includes(row) ? rows.filter((one) => one !== row) : [...rows, row].sort((a, b) => a - b);
    const onclick = () => save(setting(listing, [key], others.length > 0 ? others : null));
    return h("button", { class: key === "skip_rows" && "primary", onclick }, rows.includes(row) ? takeBack : add);
  };
  const body = () => [
    h("p", {}, rowWords(clicked)),
    remarks.map((remark) => h("p.faint", {}, prose(remark))),
    h("p.faint", {}, t("略去的行不参加检查，报告中会注明。", "A row that is skipped is not checked, and reports say so.")),
    beside.length > 0 && h("div.finding.warn.beside", {},
      marked("warn", t(`其他工作表的第 ${row} 行也会同样处理：`, `The same is done to row ${row} of the other sheets:`)),
      h("ul", {}, beside),
    ),
    h("div.actions", {},
      toggle("header_rows", t("这一行是表头", "This row is a header"), t("不再指定为表头", "Not a header")),
      toggle("skip_rows", t("略去这一行", "Skip this row"), t("恢复这一行", "Read this row again")),
    ),
  ];
  openDialog({ title: t(`第 ${row} 行`, `Row ${row}`), body });
}

/** @type {(listing: Listing, sheet: Sheet, isWanted: boolean) => Promise<unknown>} */
export async function readSheet(listing, { sheets, name, errors }, isWanted) {
  // A sheet whose records cannot be read must not drop out along with the blank ones.
  const inUse = sheets.filter((one) => one.records > 0 || errors.some(({ cell }) => cell?.sheet === one.name));
  const chosen = [listing.settings.sheet ?? inUse.map((one) => one.name)].flat();
  const now = isWanted ? [...chosen, name] : chosen.filter((one) => one !== name);
  // No sheets named would mean all of them.
  if (now.length === 0) return tell(t("至少要读取一个工作表。整个文件都不需要时，请点“移去”。", "At least one sheet must be read. To read none, press Remove."));
  return edit(setting(listing, ["sheet"], now.length < sheets.length ? now : null));
}
