// A sheet as it is, marked with its header, the columns that are read, and the rows that are left out.

import { h, once } from "../dom.js";
import { unitWords } from "../fields.js";
import { pick, prose, t } from "../words.js";

/** A column, counted from 0, as a spreadsheet names it.
 * @type {(column: number) => string} */
export const letters = (column) => (column < 26 ? "" : letters(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));

/** What is made of a column, under the header that the first of the shown records has.
 * @type {(sheet: Sheet, at: number) => Column | undefined} */
export function columnOf({ columns, rows }, at) {
  const first = rows.find((row) => row.role === "record")?.row ?? Infinity;
  const all = columns.filter(({ column }) => column === at);
  return all.findLast(({ headerRow }) => headerRow < first) ?? all[0];
}

/** @type {(column: Column | undefined) => string} */
function readingWords(column) {
  if (column?.meaning) return `✓ ${pick(column.meaning.label)}${column.unit ? ` (${unitWords(column.unit)})` : ""}`;
  if (column?.reading === "serial") return t("– 序号", "– Serial no.");
  if (column?.reading === "dismissed") return t("– 不读取", "– Left out");
  return t("? 未读取", "? Not read");
}

/** The rows' numbers are one stop for Tab, and the arrows move among them.
 * @type {(event: KeyboardEvent & { target: HTMLElement }) => void} */
function stepAmongRows(event) {
  if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
  event.preventDefault();
  event.target.closest("tr")?.[event.key === "ArrowUp" ? "previousElementSibling" : "nextElementSibling"]?.querySelector("button")?.focus();
}

/** @typedef {{ column: (at: number) => unknown, row: (row: Row) => unknown }} Actions */

/** `place` is the cell to show. With no `actions`, nothing in it can be clicked.
 * @type {(sheet: Sheet, place: { row: number, column: number | null } | null, actions?: Actions) => Drawn} */
export function sheetTable(sheet, place, actions) {
  const columns = Array.from({ length: sheet.width }, (_, at) => columnOf(sheet, at));
  const faults = sheet.errors.filter(({ cell }) => cell && cell.sheet === sheet.name);
  const clickable = (/** @type {(() => unknown) | undefined} */ onclick, /** @type {string} */ label, /** @type {Child} */ content, isTabStop = true) =>
    onclick ? h("button", { onclick, "aria-label": label, tabindex: isTabStop ? undefined : -1 }, content) : h("span", {}, content);

  const head = (/** @type {Column | undefined} */ column, /** @type {number} */ at) =>
    h("th", { scope: "col", class: column?.reading ?? "unread" },
      clickable(actions && (() => actions.column(at)), t(`${letters(at)} 列 ${readingWords(column)}`, `Column ${letters(at)} ${readingWords(column)}`), [h("small", {}, letters(at)), readingWords(column)]),
    );
  const cell = (/** @type {Row} */ row, /** @type {number} */ at) => {
    const { text = "", struck = null, mergedUp = false, mergedLeft = false } = row.cells[at] ?? {};
    const fault = faults.find(({ cell }) => cell?.row === row.row && cell.column === at);
    const isShown = place?.row === row.row && (place.column ?? 0) === at;
    let span = 1;
    while (row.cells[at + span]?.mergedLeft) span += 1;
    const drawn = isShown ? once(`${row.row} ${at}`, (element) => element.scrollIntoView({ block: "center", inline: "center" })) : undefined;
    const classes = [!columns[at]?.meaning && "idle", mergedUp && "merged", fault && "wrong", isShown && "shown", span > 1 && "spanning"];
    return !mergedLeft && h("td", { class: classes.filter(Boolean).join(" "), colspan: span > 1 && span, title: fault ? prose(fault.message) : text.length > 20 && text, "aria-current": isShown ? "true" : undefined, drawn },
      fault && "‼ ", struck ? h("s", {}, struck) : mergedUp && row.role !== "record" ? "" : text,
    );
  };
  const line = (/** @type {Row} */ row) => {
    const role = { header: t("表头", "header"), "left-out": t("略去", "left out"), record: "", unread: "" }[row.role];
    const remarks = [...row.remarks.map(prose), row.hidden && t("隐藏的行", "a hidden row")].filter(Boolean).join(t("；", "; "));
    return h("tr", { key: row.row, class: row.role },
      h("th", { scope: "row", title: remarks }, clickable(actions && (() => actions.row(row)), t(`第 ${row.row} 行 ${role}`, `Row ${row.row} ${role}`).trim(), [row.row, role && h("small", {}, role)], row === sheet.rows[0])),
      columns.map((_, at) => cell(row, at)),
      h("td.remark", {}, remarks),
    );
  };
  return h("div.sheet", { key: `${sheet.name} ${sheet.from}`, tabindex: 0, role: "region", "aria-label": t("记录表内容", "The sheet") },
    h("table", {}, h("thead", {}, h("tr", {}, h("td"), columns.map(head), h("td"))), h("tbody", { onkeydown: stepAmongRows }, sheet.rows.map(line))),
  );
}
