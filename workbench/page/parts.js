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

/** An error or a warning, with the way to its place.
 * @type {(problem: Problem) => Drawn} */
export const problemItem = ({ message, help, cell, line }) =>
  h("li", {},
    prose(message),
    cell && app.state && [" ", h("a", { href: cellLink(cell) }, t("在表中查看", "Show in the sheet"))],
    line && h("code", {}, `${fileName(line.file)}:${line.number}  ${line.text}`),
    help && h("span.help", {}, prose(help)),
  );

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
