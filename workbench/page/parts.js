// The small things that several screens draw.

import { app, attempt, link, linkTo, route, show, tell } from "./app.js";
import { h } from "./dom.js";
import { send } from "./server.js";
import { MARKS, figure, fileName, markWord, prose, t } from "./words.js";

/** A mark's sign, with its words or others.
 * @type {(mark: Mark, words?: string) => Drawn} */
export const marked = (mark, words = markWord(mark)) =>
  h("span.mark", { class: mark }, h("span.sign", { "aria-hidden": true }, MARKS[mark][0]), words);

/** @type {(marks: Marks) => [Mark, number][]} */
export const countsOf = (marks) =>
  /** @type {Mark[]} */ (Object.keys(MARKS)).flatMap((mark) => (marks[mark] ? [/** @type {[Mark, number]} */ ([mark, marks[mark]])] : []));

/** @type {(marks: Marks) => Drawn} */
export const counts = (marks) =>
  h("span.counts", {}, countsOf(marks).map(([mark, count]) => {
    const label = `${markWord(mark)} ${count}`;
    return h("span.count", { class: mark, title: label, role: "img", "aria-label": label }, `${MARKS[mark][0]} ${figure(count)}`);
  }));

/** A link in a side bar or a row of tabs.
 * @type {(href: string, isCurrent: boolean, ...content: Child[]) => Drawn} */
export const navLink = (href, isCurrent, ...content) => h("a", { href, "aria-current": isCurrent ? "page" : undefined }, content);

/** @type {(title: string, said: string, ...more: Child[]) => Drawn} */
export const empty = (title, said, ...more) => h("div.empty", { key: "empty" }, h("h2", {}, title), h("p", {}, said), more);

/** An empty list of things to do, with how the project stands and where to go next.
 * @type {(title: string) => Drawn} */
export function nothingToDo(title) {
  const verdict = app.state?.verdict;
  const [screen, words] = verdict?.status === "pass" ? ["hand-in", t("去提交", "Hand it in")] : ["results", t("查看结果", "See the results")];
  return empty(title, verdict?.sentence ?? "", h("a.button", { href: linkTo(screen) }, words));
}

/** @type {(title: string, said?: string, ...actions: Child[]) => Drawn} */
export const heading = (title, said, ...actions) =>
  h("header.heading", {}, h("div", {}, h("h1", {}, title), said && h("p", {}, said)), h("div.actions", {}, actions));

/** @type {(page: Paging) => Child} */
export function pager({ from, size, total }) {
  if (total <= size) return null;
  const to = Math.min(from + size, total);
  return h("nav.pager", { "aria-label": t("翻页", "Pages") },
    from > 0 && h("a.button", { href: link({ from: Math.max(0, from - size) }) }, t("上一页", "Previous")),
    h("span.faint", {}, t(`第 ${figure(from + 1)}–${figure(to)} 项，共 ${figure(total)} 项`, `${figure(from + 1)}–${figure(to)} of ${figure(total)}`)),
    to < total && h("a.button", { key: "next", href: link({ from: to }) }, t("下一页", "Next")),
  );
}

/** @type {(cell: Cell) => string} */
export const cellLink = ({ file, sheet, row, column }) => linkTo("records", { file, sheet, row, column });

/** By a problem's code: the click that mends it, where the program's own advice is a setting to write in the project file.
 * @type {Record<string, Both | undefined>} */
const BY_CLICK = {
  "no-unit": { zh: "请在“记录表”中点这一列的列首，填上单位。", en: "Under Records, click the column's head and give its unit." },
  unit: { zh: "请在“记录表”中点这一列的列首，核对它是什么、用什么单位；或在表中写明单位。", en: "Under Records, click the column's head to see what it is taken for, and in what unit; or state the unit in the sheet." },
  heading: { zh: "请在“记录表”中点列首，指明这一列是什么，或不读取它。", en: "Under Records, click the column's head to name it or leave it out." },
  "no-header": {
    zh: "请在“记录表”中点列首，指明编号列和至少一列数据。不是记录的行可点行号略去，不需要的工作表可取消“读取此表”。",
    en: "Under Records, click the heads of the id's column and at least one more to name them. Skip a row that is no record by its number, or untick “Read this sheet”.",
  },
  "no-id": { zh: "请在“记录表”中点列首指明编号列，或在表中补上编号。不是记录的行可点行号略去。", en: "Under Records, name the id's column by its head, or put the id in the sheet. Skip a row that is no record by its number." },
};

/** For a setting that names what its file does not have. */
const TAKE_BACK = { zh: "请在“记录表”中选这个文件，在“已作的设置”里取消这一项。", en: "Under Records, choose the file and take that setting back." };

/** @type {(problem: Problem) => Both | null} */
function adviceOn({ code, help, cell, line }) {
  if (!app.state || app.state.workbook) return help;
  if (line && !help && ["heading", "sheet", "statistic"].includes(code)) return TAKE_BACK;
  const canClick = cell && /\b(columns|units|skip_rows)\b/.test(help?.zh ?? "");
  return (canClick && BY_CLICK[code]) || help;
}

/** An error or a warning, with the way to its place.
 * @type {(problem: Problem) => Drawn} */
export function problemItem(problem) {
  const [{ message, cell, line }, help] = [problem, adviceOn(problem)];
  return h("li", {},
    prose(message),
    cell && app.state && [" ", h("a", { href: cellLink(cell) }, t("在表中查看", "Show in the sheet"))],
    line && h("code", {}, `${fileName(line.file)}:${line.number}  ${line.text}`),
    help && h("span.help", {}, prose(help)),
  );
}

/** @type {(problems: Problem[]) => Child} */
export const problemList = (problems) => problems.length > 0 && h("ul.problems", { role: "alert" }, problems.map(problemItem));

/** Makes a file, and has the browser save it.
 * @type {(paper: object, name: string) => Promise<unknown>} */
export const download = (paper, name) =>
  attempt(async () => {
    const href = URL.createObjectURL(await (await send(`project/${route("project")}/paper`, paper)).blob());
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    tell(t(`已下载 ${name}`, `Downloaded ${name}`));
  });

/** Opens a record file in the user's own program; with none, the project's folder.
 * @type {(file: string | null, words: string) => Drawn} */
export const revealButton = (file, words) => h("button", { onclick: () => attempt(() => show("reveal", { file })) }, words);

/** What stands in place of a screen that needs results, while the project has mistakes. */
export const unchecked = () =>
  h("main.pane", { key: "unchecked", id: "main" }, empty(
    t("工程还不能检查", "The project cannot be checked yet"),
    t("请先更正上面列出的问题。更正之前不给出任何结论。", "Mend what is listed above. Until then there is no verdict."),
  ));
