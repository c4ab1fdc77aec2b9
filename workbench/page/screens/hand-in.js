// Handing in: reports, forms and rule books to download, and the comparison with an earlier submission.

import { app, attempt, linkTo, openDialog, refresh, route, same, show, tell } from "../app.js";
import { h } from "../dom.js";
import { draftField, drafted, setDraft } from "../fields.js";
import { download, empty, heading, marked, navLink, unchecked } from "../parts.js";
import { figure, fileName, listed, pick, t } from "../words.js";
import { browse } from "./folders.js";
import { keyField, plainRow } from "./inputs.js";

/** @type {(ending: string) => string} */
const programOf = (ending) => ({ docx: "Word", xlsx: "Excel", json: "JSON" })[ending] ?? t("网页", "Web page");

export async function handIn() {
  if (!app.state?.verdict) return unchecked;
  const data = await show("hand_in");
  const part = route("part") ?? "papers";
  return () => {
    const parts = [
      ["papers", t("报告与表式", "Reports and forms")],
      ["fields", t("表头信息", "Names on the forms")],
      ["compare", t("与上次提交比较", "Compare")],
      ["books", t("规则说明书", "Rule books")],
    ];
    return [
      h("nav.side", { key: "hand-in", "aria-label": t("提交", "Hand in") }, parts.map(([name, words]) => navLink(linkTo("hand-in", { part: name }), part === name, words))),
      h("main.pane", { key: part }, (part === "fields" ? fields : part === "compare" ? compare : part === "books" ? books : papers)(data)),
    ];
  };
}

/** @type {(title: string, said: string, paper: object, endings: string[], name?: string) => Drawn} */
const paperRow = (title, said, paper, endings, name = `${app.state?.name} ${title}`) =>
  h("li", {},
    h("span", {}, h("strong", {}, title), h("small", {}, said)),
    endings.map((ending) => h("button", { onclick: () => download({ ...paper, ending }, `${name}.${ending}`), "aria-label": `${title} ${programOf(ending)}` }, `↓ ${programOf(ending)}`)),
  );

/** @type {(data: HandIn) => Child} */
function papers({ forms, comparison }) {
  const verdict = app.state?.verdict;
  const recheck = comparison ? t("“复核”栏按所选的上次提交填写", "Its re-check column is filled in from the earlier submission") : t("先“与上次提交比较”，可自动填写“复核”栏", "Compare with an earlier submission first, to fill in its re-check column");
  return [
    heading(t("报告与表式", "Reports and forms"), t("按工程现在的内容生成。签字和结论栏留空。", "Each is made from the project as it is now. Signatures and conclusions are left blank.")),
    verdict && h("section.headline", { class: verdict.status }, h("h2", {}, marked(verdict.status, verdict.word)), h("p", {}, verdict.sentence, h("small", {}, verdict.counts))),
    h("div.pair", {},
      h("section.card.checklist", {}, h("h2", {}, t("报告", "Reports")), h("ul", {},
        paperRow(t("计算书", "Calculation book"), t("可打印、签字的完整计算过程", "The whole working, to print and sign"), { paper: "report" }, ["docx"]),
        paperRow(t("检查报告", "Report"), t("一个可以转发的网页，每条结果都能展开", "One page to send on, where each result opens"), { paper: "report" }, ["html"]),
        paperRow(t("结果明细", "Results in full"), t("每条记录一行，可筛选", "A row for each record, to filter"), { paper: "report" }, ["xlsx"]),
        paperRow(t("结果数据", "Results as data"), t("供其他程序读取", "For other programs"), { paper: "results" }, ["json"]),
      )),
      forms.length > 0 && h("section.card.checklist", {}, h("h2", {}, t("表式", "Forms")), h("ul", {},
        forms.map(({ id, title, endings, rechecks }) => paperRow(title, rechecks ? recheck : "", { paper: "form", form: id }, endings)),
      )),
    ),
  ];
}

/** @type {(data: HandIn) => Child} */
const fields = ({ fields }) => [
  heading(t("表头信息", "Names on the forms"), t("填入表式的表头和计算书的封面，不参加检查。不填则留空。", "These go in the forms' headers and on the book's cover. No check reads them.")),
  h("section.card", {}, h("div.fields", {}, fields.map(({ name, label, value }) => plainRow(keyField([], ["papers", name], pick(label), value ?? ""), { class: "long" })))),
];

/** @type {(data: HandIn) => Child} */
const books = ({ books }) => [
  heading(t("规则说明书", "Rule books"), t("每条条文是怎样理解、怎样计算的。规则包由模型编写，未经标准机构审定。", "How each clause is read and computed. The packs are model-written, and no standards body has reviewed them.")),
  h("section.card.checklist", {}, h("ul", {}, books.map(({ id, code, title, version }) =>
    paperRow(pick(title), `${code ?? ""} ${t(`规则包 ${version} 版`, `pack version ${version}`)}`, { paper: "rule_book", pack: id }, ["html", "docx"], pick(title))))),
];

/** @type {(earlier: string | null) => Promise<void>} */
async function compareWith(earlier) {
  if (!(await attempt(() => show("compare", { earlier })))) return;
  openDialog(null);
  await refresh();
}

/** @type {(data: HandIn) => Child} */
function compare({ submissions, comparison }) {
  const usual = t(`第 ${submissions.length + 1} 次提交`, `Submission ${submissions.length + 1}`);
  const keep = async (/** @type {Event} */ event) => {
    event.preventDefault();
    if (!(await attempt(() => show("keep_submission", { name: drafted("submission", usual).trim() })))) return;
    setDraft("submission", null);
    tell(t("已存入工程的 submissions 文件夹", "Kept in the project's submissions folder"));
    refresh();
  };
  const nameOf = (/** @type {string} */ path) => fileName(path.replace(/[/\\]project\.\w+$/, "")).replace(/\.json$/, "");
  const all = [...new Set([...submissions, ...(comparison ? [comparison.path] : [])])];
  const other = () => browse(t("上次提交的工程或记录", "The earlier project, or its record"), "project", compareWith);
  return [
    heading(t("与上次提交比较", "Compare with an earlier submission"), t("哪些问题已解决，是因为什么改动解决的；又新出现了哪些。", "Which findings are closed, by what change, and which are new.")),
    h("div.pair", {},
      h("form.card.with-button", { onsubmit: keep }, draftField("submission", t("把现在的内容存为一次提交", "Keep the project as it is now, as"), { usual, required: true }), h("button", {}, t("存档", "Keep"))),
      h("div.card.with-button", {},
        h("label.stacked", {}, t("与哪一次比较", "Compare with"), h("select", { value: comparison?.path ?? "", onchange: (event) => compareWith(event.target.value || null) },
          h("option", { value: "" }, "—"), all.map((path) => h("option", { value: path }, nameOf(path))),
        )),
        h("button", { onclick: other }, t("别处的工程…", "Another project…")),
      ),
    ),
    comparison ? differences(comparison) : empty(t("还没有选定上次提交", "No earlier submission is chosen"), t("每次提交时存档一次，下次就能与它比较；也可以选另一个文件夹中的旧工程。", "Keep each submission as you hand it in, or choose an older copy of the project.")),
  ];
}

/** @type {(title: string, headings: string[], rows: Child[][], inAll?: number) => Child} */
const table = (title, headings, rows, inAll = rows.length) =>
  rows.length > 0 && [
    h("h2", {}, title, h("small", {}, inAll > rows.length ? t(`　共 ${figure(inAll)} 项，列出前 ${rows.length} 项`, `  the first ${rows.length} of ${figure(inAll)}`) : "")),
    h("table.card.plain", {}, h("thead", {}, h("tr", {}, headings.map((words) => h("th", { scope: "col" }, words)))), h("tbody", {}, rows.map((row) => h("tr", {}, row.map((cell) => h("td", {}, cell)))))),
  ];

/** One change lapses many sign-offs, so they share a row.
 * @type {(lapsed: Comparison["lapsed"]) => string[][]} */
function byCause(lapsed) {
  const isLike = (/** @type {string[]} */ a) => (/** @type {string[]} */ b) => same(a.slice(1), b.slice(1));
  const firsts = lapsed.filter((one) => lapsed.find(isLike(one)) === one);
  return firsts.map((first) => [listed([...new Set(lapsed.filter(isLike(first)).map(([clause]) => clause))]), ...first.slice(1)]);
}

/** @type {(comparison: Comparison) => Child} */
function differences({ status, closed, open, new: fresh, altered, findings, changes, changesInAll, lapsed, unbound }) {
  const verdict = app.state?.verdict;
  const [clause, where] = [t("条文", "Clause"), t("对象", "Where")];
  const finding = (/** @type {Comparison["findings"][0]} */ one) => [
    one.title,
    one.subject,
    [marked(one.isClosed ? "pass" : "fail", one.fate), one.isAltered && h("small", {}, marked("warn", t("改了实测值，未登记处理", "a measurement was altered, with no remedy")))],
    one.causes.map(([subject, said]) => h("div", {}, subject === one.subject ? said : `${subject}${t("：", ": ")}${said}`)),
  ];
  return [
    h("section.headline.not_applicable", {},
      h("h2", {}, marked(status), " → ", verdict && marked(verdict.status)),
      h("p", {}, t(`已解决 ${closed} 项，仍未解决 ${open} 项，新发现 ${fresh} 项。`, `${closed} closed, ${open} still open, ${fresh} new.`),
        h("small", {}, changesInAll === null ? t("那次记录只有结果，无法比较资料。", "That record has results alone, so facts cannot be compared.") : t(`资料有 ${figure(changesInAll)} 处改动。`, `Changes to the facts: ${figure(changesInAll)}.`)),
      ),
    ),
    altered > 0 && h("p.finding.warn", {}, marked("warn", t(`有 ${altered} 项是改动实测值后才不再是问题的，请查明原因。`, `${altered} went away because a measurement was altered. Find out why.`))),
    table(t("各项问题", "Findings"), [clause, where, t("现状", "Now"), t("有关的改动", "Because of")], findings.map(finding), closed + open + fresh),
    table(t("已失效的签认", "Sign-offs that have lapsed"), [clause, where, t("原因", "Why")], byCause(lapsed)),
    table(t("资料的改动", "Changes to the facts"), [where, t("改动", "Change")], changes, changesInAll ?? 0),
    unbound.length > 0 && [
      h("h2", {}, t("资料已改动而仍沿用的签认", "Sign-offs carried over, though their facts changed")),
      h("p.card", {}, listed([...new Set(unbound.map(([number]) => number))])),
    ],
  ];
}
