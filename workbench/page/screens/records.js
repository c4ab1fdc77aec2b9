// The record files of each list: adding one, and seeing what is made of it.

import { app, attempt, go, link, linkTo, openDialog, route, routeAddress, same, show, tell } from "../app.js";
import { confirm, edit } from "../changes.js";
import { h } from "../dom.js";
import { download, empty, heading, navLink, problemList, revealButton, unchecked } from "../parts.js";
import { Refused, ask, problem } from "../server.js";
import { checks, figure, fileName, pick, prose, t } from "../words.js";
import { listCount } from "./inputs.js";
import { columnDialog, isRead, readSheet, replacing, rowDialog, settingsMade } from "./sheet-settings.js";
import { sheetTable } from "./sheet.js";

/** @typedef {{ owner: Address, kind: string }} Target */

/** The list whose empty page is showing, which takes a dropped file without being asked.
 * @type {Target | null} */
let showing = null;

/** @type {(listing: ListingName) => string} */
const listingLink = ({ owner, kind, file }) => linkTo("records", { owner, kind, file });

/** @type {(a: Target) => (b: Target) => boolean} */
const isOf = (a) => (b) => a.kind === b.kind && same(a.owner, b.owner);

/** Keeps files in the project's folder, and gives their paths from there.
 * @type {(files: File[]) => Promise<string[]>} */
async function upload(files) {
  const names = await attempt(() => Promise.all(files.map((file) => {
    const most = app.state?.uploadBytes ?? 0;
    if (file.size > most) throw new Refused([problem(`${file.name} 超过 ${most >> 20} MB，不能拖入`, `${file.name} is over ${most >> 20} MB, and cannot be dropped here`)]);
    return ask(`project/${route("project")}/upload/${encodeURIComponent(file.name)}`, file);
  })));
  return names ?? [];
}

/** @type {(files: File[], target: Target) => Promise<void>} */
async function addFiles(files, { owner, kind }) {
  const names = await upload(files);
  if (names.length > 0 && (await edit(...names.map((file) => ({ edit: "add_file", owner, kind, file }))))) go(listingLink({ owner, kind, file: names[0] }));
}

/** Replaces a file in every list that reads it, so that none goes on with the old version.
 * @type {(files: File[], old: Listing) => Promise<void>} */
async function replaceFile(files, old) {
  const [file] = await upload(files);
  if (!file) return;
  const all = (await attempt(() => show("records")))?.listings;
  if (!all) return;
  if (all.filter(isOf(old)).some((one) => one.file === file)) return tell(t(`它与正在读取的 ${fileName(file)} 完全相同，没有更换。`, `It is the same as ${fileName(file)}, which is already read. Nothing was replaced.`));
  const replaced = all.filter((one) => one.file === old.file).map((one) => replacing(one, file, all.filter(isOf(one))));
  if (replaced.length === 0 || !(await edit(...replaced.flatMap(({ edits }) => edits)))) return;
  go(listingLink({ ...old, file }));
  if (!replaced.every(({ isAllKept }) => isAllKept)) tell(t("按行号、列号和工作表所作的设置没有沿用，请在新表上重新核对。", "Settings that go by a row's number, a column's letter or a sheet were not kept. Look over the new file."));
}

/** @type {(files: File[]) => Promise<unknown>} */
export async function dropFiles(files) {
  if (showing && route("screen") === "records") return addFiles(files, showing);
  const data = await attempt(() => show("records"));
  const add = (/** @type {Target} */ target) => () => {
    openDialog(null);
    addFiles(files, target);
  };
  const body = () => data?.owners.map(({ thing, lists }) => [
    h("h3", {}, thing.name),
    h("div.choices.short", {}, lists.map(({ kind, label }) => h("button", { onclick: add({ owner: thing.address, kind }) }, pick(label)))),
  ]);
  if (data) openDialog({ title: t(`${files[0].name} 是哪种记录？`, `What does ${files[0].name} hold?`), body });
}

/** @type {(words: string, chosen: (files: File[]) => unknown, props?: Props) => Drawn} */
function fileButton(words, chosen, props) {
  const onchange = (/** @type {{ target: HTMLInputElement }} */ { target }) => {
    chosen([...(target.files ?? [])]);
    target.value = "";
  };
  return h("label.button", { key: words, class: props?.class }, words, h("input.unseen", { type: "file", multiple: props?.multiple, onchange }));
}

export async function records() {
  /** @type {Problem[]} */
  let problems = [];
  const refused = (/** @type {unknown} */ error) => {
    if (!(error instanceof Refused)) throw error;
    problems = error.problems;
    return null;
  };
  const data = await show("records").catch(refused);
  if (!data) return unchecked;
  const [owner, kind, file] = [routeAddress("owner"), route("kind"), route("file")];
  const fits = data.listings.filter((one) => (!owner || same(one.owner, owner)) && (!kind || one.kind === kind) && (!file || one.file === file));
  const listing = route("add") ? undefined : fits[0];
  const holder = data.owners.find(({ thing }) => same(thing.address, owner)) ?? data.owners[0];
  const list = holder?.lists.find((list) => list.kind === kind) ?? holder?.lists[0];
  showing = !listing && list ? { owner: holder.thing.address, kind: list.kind } : null;
  const [target, row] = [listing ?? showing, Number(route("row")) || null];
  const sheet = listing && (await show("sheet", { listing, sheet: route("sheet"), row }).catch(refused));
  return () => [
    side(data, target, listing),
    listing ? filePane(listing, pick(data.labels[listing.kind]), sheet ?? null, problems)
      : h("main.pane", { key: "no file" }, list ? dropZone(holder.thing, list) : nothingToHold()),
  ];
}

const nothingToHold = () =>
  empty(t("现在不需要记录表", "No records are needed yet"), t("先在“输入”中添加要检查的对象，或把阶段改为施工或验收。", "Under Inputs, add something to check, or choose a later stage."));

/** @type {(data: Records, target: Target | null, shown: Listing | undefined) => Drawn} */
function side({ owners, listings, labels }, target, shown) {
  const fileLink = (/** @type {Listing} */ one) => {
    const isWrong = app.state?.errors.some(({ cell }) => cell?.file === one.file);
    return navLink(listingLink(one), one === shown, h("span.file-name", { title: one.file }, fileName(one.file)), isWrong && h("span.count.fail", {}, "‼"));
  };
  const offered = owners.flatMap(({ thing, lists }) => lists.map(({ kind }) => ({ owner: thing.address, kind })));
  const others = listings.filter((one) => !offered.some(isOf(one)));
  return h("nav.side", { key: "records", "aria-label": t("记录表", "Record files") },
    owners.map(({ thing, lists }) => [
      h("h2", {}, thing.name),
      lists.map((list) => {
        const own = { owner: thing.address, kind: list.kind };
        const isCurrent = !shown && target !== null && isOf(own)(target);
        return [navLink(linkTo("records", own), isCurrent, h("span", {}, pick(list.label)), listCount(list)), h("div.under", {}, listings.filter(isOf(own)).map(fileLink))];
      }),
    ]),
    others.length > 0 && [h("h2", {}, t("其他", "Others")), others.map((one) => [h("p.small.faint", {}, pick(labels[one.kind])), h("div.under", {}, fileLink(one))])],
  );
}

/** @type {(thing: Thing, list: Records["owners"][0]["lists"][0]) => Child} */
function dropZone(thing, { kind, label, count, waiting }) {
  const said = count > 0 ? t(`现有 ${figure(count)} 条记录。`, `It has ${figure(count)} so far.`)
    : waiting.checks > 0 ? t(`有 ${checks(waiting.checks)}在等这些记录。`, `Waiting for these records: ${checks(waiting.checks)}.`) : undefined;
  return [
    heading(`${thing.name} · ${pick(label)}`, said),
    app.state?.workbook && empty(t("记录在工作簿中", "The records are in the workbook"), t(`请填在它的“${pick(label)}”工作表中。`, `Fill in its sheet “${pick(label)}”.`)),
    !app.state?.workbook && h("div.drop-zone", {},
      h("h2", {}, t("把记录表拖到这里", "Drop a record file here")),
      h("p", {}, t("Excel、WPS、CSV 或 Word 表格均可，标题、合并的表头和签字行都不必改。", "Excel, WPS, CSV or Word, just as it is kept, with its titles, merged headers and signatures.")),
      h("div.actions", {},
        fileButton(t("选择文件", "Choose a file"), (files) => addFiles(files, { owner: thing.address, kind }), { class: "primary", multiple: true }),
        h("button", { onclick: () => download({ paper: "template", kind }, `${pick(label)}.xlsx`) }, t("下载空白表", "Download a blank sheet")),
      ),
      h("p.small", {}, t("文件会复制到工程的 records 文件夹。此后请修改那一份，保存后即重新检查。", "It is copied to the project's records folder. Change that copy from then on: saving it checks the project again.")),
    ),
  ];
}

/** @type {(listing: Listing, label: string, sheet: Sheet | null, problems: Problem[]) => Drawn} */
function filePane(listing, label, sheet, problems) {
  const { owner, kind, file } = listing;
  const remove = async () => {
    const said = t("工程将不再读取它。文件本身仍留在文件夹中。", "The project will no longer read it. The file itself stays in the folder.");
    if (await confirm(t(`移去 ${fileName(file)}？`, `Remove ${fileName(file)}?`), said, t("移去", "Remove"))) {
      if (await edit({ edit: "remove_file", owner, kind, file })) go(linkTo("records", { owner, kind }));
    }
  };
  const total = figure(sheet?.sheets.reduce((sum, one) => sum + one.records, 0) ?? 0);
  const canSet = !app.state?.workbook;
  const place = route("column") === null ? null : { row: Number(route("row")), column: Number(route("column")) };
  const actions = canSet && sheet ? { column: (/** @type {number} */ at) => columnDialog(listing, sheet, at), row: (/** @type {Row} */ row) => rowDialog(listing, sheet, row) } : undefined;
  return h("main.pane.filled", { key: "file" },
    heading(fileName(file), t(`${label}　读到 ${total} 条。点列首可指明它是什么，点行号可略去一行。`, `${label}: ${total} read. Click a column's head to name it, or a row's number to skip it.`),
      revealButton(file, t("在 Excel 中打开", "Open in Excel")),
      canSet && [
        fileButton(t("换成新版本", "Replace"), (files) => replaceFile(files, listing)),
        h("a.button", { href: linkTo("records", { owner, kind, add: 1 }) }, t("再添加", "Add another")),
        h("button", { onclick: remove }, t("移去", "Remove")),
      ],
    ),
    problemList(problems),
    canSet && settingsMade(listing, sheet),
    sheet && [sheetTable(sheet, place, actions), sheetFoot(listing, sheet)],
  );
}

/** @type {(listing: Listing, sheet: Sheet) => Child} */
function sheetFoot(listing, sheet) {
  const { sheets, name, from, to, lastRow, notes } = sheet;
  const at = (/** @type {import("../app.js").Place} */ place) => link({ owner: listing.owner, kind: listing.kind, file: listing.file, column: null, ...place });
  const onchange = (/** @type {{ target: HTMLInputElement }} */ { target }) => go(at({ sheet: name, row: Math.max(1, Math.round(Number(target.value)) || 1) }));
  return [
    h("div.sheet-foot", { key: "foot" },
      h("nav.sheet-tabs", { "aria-label": t("工作表", "Sheets") },
        sheets.map((one) => one.name !== null && navLink(at({ sheet: one.name, row: null }), one.name === name, one.name, h("small", {}, isRead(listing, one.name) ? figure(one.records) : t("不读取", "not read")))),
      ),
      sheets.length > 1 && !app.state?.workbook && h("label.inline", {}, h("input", { type: "checkbox", checked: isRead(listing, name), onchange: () => readSheet(listing, sheet, !isRead(listing, name)) }), t("读取此表", "Read this sheet")),
      (from > 1 || to < lastRow) && h("div.pager", {},
        from > 1 && h("a.button", { href: at({ sheet: name, row: Math.max(1, from - 80) }) }, t("上一页", "Previous")),
        h("span.faint", {}, `${figure(from)}–${figure(to)} / ${figure(lastRow)}`),
        to < lastRow && h("a.button", { key: "next", href: at({ sheet: name, row: to + 21 }) }, t("下一页", "Next")),
        h("input", { type: "number", min: 1, onchange, placeholder: t("转到行", "Go to row"), "aria-label": t("转到行", "Go to row") }),
      ),
    ),
    notes.length > 0 && h("details.notes", { key: "notes" }, h("summary", {}, t(`读取说明（${notes.length}）`, `How it was read (${notes.length})`)), h("ul", {}, notes.map((note) => h("li", {}, prose(note))))),
  ];
}
