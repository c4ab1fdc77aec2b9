// A short list as a grid, which takes a paste from Excel.

import { app, linkTo, same, tell } from "../app.js";
import { change, edit } from "../changes.js";
import { h } from "../dom.js";
import { control, fieldProblem, optionsOf, refuseTaken, unitOf, unitWords, withUnit, withoutUnit } from "../fields.js";
import { empty, heading } from "../parts.js";
import { problem } from "../server.js";
import { figure, listed, pick, t } from "../words.js";

/** @typedef {{ name: string, label: Both, headings: string[], unit: string, options?: [string, string][], isNeeded?: boolean }} GridColumn */

/** @typedef {[GridColumn, string][]} GridCells */

/** The most rows that a grid holds, as the server has it. */
const MOST = 200;

/** The rows of each grid as it was last drawn. An edit waits its turn, and a row may be added in the meantime.
 * @type {Map<string, Written[]>} */
const latest = new Map();

/** Cells as a spreadsheet copies them: tabs between them, and quotes around one that holds a line break.
 * @type {(text: string) => string[][]} */
function cellsOf(text) {
  /** @type {string[][]} */
  const rows = [[]];
  for (const [, quoted, plain, end] of text.matchAll(/(?:"((?:[^"]|"")*)"(?=[\t\r\n]|$)|([^\t\r\n]*))(\t|\r?\n|\r|$)/g)) {
    rows[rows.length - 1].push((quoted?.replaceAll('""', '"') ?? plain).trim());
    if (end === "") break;
    if (end !== "\t") rows.push([]);
  }
  return rows.filter((row) => row.some(Boolean));
}

/** The column that a pasted heading names, with the heading's own unit if it has one.
 * @type {(heading: string, columns: GridColumn[]) => GridColumn | undefined} */
function columnHeaded(heading, columns) {
  const [, words, bracketed, slashed] = heading.normalize("NFKC").match(/^(.*?)\s*(?:[([](.*)[)\]]|\/(.+))?$/s) ?? [];
  const isIt = (/** @type {string} */ one) => words !== "" && one.normalize("NFKC").toLowerCase() === words.toLowerCase();
  // A heading that two inputs share names neither.
  const [only, other] = columns.filter(({ headings }) => headings.some(isIt));
  const column = columns.find(({ name, label }) => [name, label.zh, label.en].some(isIt)) ?? (other ? undefined : only);
  return column && { ...column, unit: bracketed ?? slashed ?? column.unit };
}

/** @type {(row: Written, position: number) => string} */
const idOfRow = (row, position) => String(row.id ?? position + 1);

/** What gives some cells of the rows from `top` on, which may be new ones.
 * @type {(parent: Address, kind: string, rows: Written[], top: number, given: GridCells[]) => Edit[]} */
function editsOf(parent, kind, rows, top, given) {
  const named = (/** @type {string} */ id) => [...parent, [kind, id]];
  const rename = (/** @type {string} */ old, /** @type {string} */ id) => ({ edit: "key", thing: named(old), keys: ["id"], value: id || null });
  const ids = rows.map((row) => row.id);
  /** Rows are found by their ids. So inputs come first, and ids change by way of spare ones, in case rows trade them.
   * @type {Record<"inputs" | "setAside" | "renamed" | "added", Edit[]>} */
  const steps = { inputs: [], setAside: [], renamed: [], added: [] };
  given.forEach((cells, at) => {
    const [position, row] = [top + at, rows[top + at]];
    const fields = cells.map(([{ name, unit }, text]) => [name, withUnit(text, unit)]);
    ids[position] = fields.find(([name]) => name === "id")?.[1] ?? row?.id;
    if (!row) return steps.added.push({ edit: "add", parent, kind, fields });
    for (const [input, value] of fields.filter(([name, value]) => value !== String(row[name] ?? ""))) {
      if (input !== "id") steps.inputs.push({ edit: "input", thing: named(idOfRow(row, position)), input, value });
      else {
        steps.setAside.push(rename(idOfRow(row, position), `~${position}`));
        steps.renamed.push(rename(`~${position}`, value));
      }
    }
  });
  given.forEach((_, at) => refuseTaken(String(ids[top + at] ?? ""), ids.toSpliced(top + at, 1)));
  return Object.values(steps).flat();
}

/** @type {(data: Inputs, list: List) => Child} */
export function grid({ thing, kind, grids, listings, faults, headings }, list) {
  const title = `${thing.name} · ${pick(list.label)}`;
  const rows = grids[list.kind];
  const records = linkTo("records", { owner: thing.address, kind: list.kind });
  const files = listings.filter((one) => one.kind === list.kind && (one.owner.length === 0 || same(one.owner, thing.address)));
  if (!rows || files.length > 0 || list.parent !== kind || rows.length === 0 && list.count > 0) {
    const said = files.length > 0 ? t(`取自 ${listed(files.map((one) => one.file))}`, `They are read from ${listed(files.map((one) => one.file))}.`)
      : list.count > 0 ? t("它们写在工程文件中。", "They are written in the project file.")
      : t("这种记录请用记录表给出。", "These are given in a record file.");
    const count = list.count > 0 ? t(`共 ${figure(list.count)} 条记录`, `Records: ${figure(list.count)}`) : t("还没有记录", "No records yet");
    return [heading(title), empty(count, said, h("a.button.primary", { href: records }, t("转到记录表", "Go to Records")))];
  }

  const key = `${thing.address} ${list.kind}`;
  latest.set(key, rows);
  /** @type {GridColumn[]} */
  const columns = [
    { name: "id", label: pick(list.id_label) ? list.id_label : { zh: "编号", en: "Id" }, unit: "" },
    ...list.columns.map((one) => ({ name: one.name, label: one.label, unit: unitOf(one), options: optionsOf(one), isNeeded: one.waiting.checks > 0 })),
  ].map((column) => ({ ...column, headings: headings[list.kind][column.name] }));
  /** @type {(row: Written, position: number) => Address} */
  const addressOf = (row, position) => [...thing.address, [list.kind, idOfRow(row, position)]];
  const give = (/** @type {number} */ top, /** @type {GridCells[]} */ given) => editsOf(thing.address, list.kind, latest.get(key) ?? [], top, given);

  const paste = (/** @type {number} */ top, /** @type {number} */ left) => (/** @type {ClipboardEvent} */ event) => {
    const pasted = cellsOf(event.clipboardData?.getData("text/plain") ?? "");
    if (pasted.flat().length < 2) return;
    event.preventDefault();
    const headed = pasted[0].map((cell) => columnHeaded(cell, columns));
    const hasHeader = headed.some(Boolean);
    const [targets, body] = hasHeader ? [headed, pasted.slice(1)] : [columns.slice(left), pasted];
    if (top + body.length > MOST) {
      app.notice = { problems: [problem(`超过 ${MOST} 行的列表请作为记录表添加`, `add a list of more than ${MOST} rows as a record file`)] };
      return app.redraw();
    }
    const ignored = pasted[0].filter((_, at) => !targets[at]);
    const cells = (/** @type {string[]} */ row) => row.flatMap((text, at) => (targets[at] ? [/** @type {[GridColumn, string]} */ ([targets[at], text])] : []));
    change(() => ({ edits: give(top, body.map(cells)) })).then((isSaved) => {
      const unread = ignored.length > 0 ? t(`；未采用的列：${listed(ignored)}`, `. Columns left out: ${listed(ignored)}`) : "";
      if (isSaved) tell(t(`已粘贴 ${body.length} 行`, `Rows pasted: ${body.length}`) + unread);
    });
  };

  const fields = [...rows, {}].map((/** @type {Written} */ row, position) => columns.map((column) => ({
    key: `${key} ${position} ${column.name}`,
    label: t(`第 ${position + 1} 行 ${pick(column.label)}`, `Row ${position + 1}, ${pick(column.label)}`),
    saved: withoutUnit(String(row[column.name] ?? ""), column.unit),
    options: column.options,
    problems: faults.find((fault) => fault.input === column.name && same(fault.thing, addressOf(row, position)))?.problems,
    edits: (/** @type {string} */ text) => give(position, [[[column, text]]]),
  })));
  const head = (/** @type {GridColumn} */ { label, unit, isNeeded }) =>
    h("th", { scope: "col" }, pick(label), h("small", {}, isNeeded && h("span.unknown", {}, t("? 缺 ", "? needed ")), unitWords(unit)));
  const line = (/** @type {(typeof fields)[0]} */ cells, /** @type {number} */ position) => {
    const remove = () => edit({ edit: "remove", thing: addressOf(rows[position], position) });
    return h("tr", { key: position },
      h("th", { scope: "row" }, position < rows.length ? [position + 1, h("button.quiet", { onclick: remove, "aria-label": t(`删去第 ${position + 1} 行`, `Remove row ${position + 1}`) }, "✕")] : "＋"),
      cells.map((field, at) => h("td", { key: columns[at].name }, control(field, { "aria-label": field.label, onpaste: paste(position, at) }))),
    );
  };
  return [
    heading(title, t("逐格填写，或从 Excel 复制后粘贴到一格中。连表头一起复制时，按表头对应各列。", "Type in the cells, or copy from Excel and paste into one. If you copy the headings too, columns are matched by them."),
      h("a.button", { href: records }, t("改用记录表", "Use a record file")),
    ),
    h("div.grid.card", { key: "grid" }, h("table", {}, h("thead", {}, h("tr", {}, h("td"), columns.map(head))), h("tbody", {}, fields.map(line)))),
    h("div", { key: "problems" }, fields.flat().map((field) => fieldProblem(field, `${field.label}${t("　", ". ")}`))),
  ];
}
