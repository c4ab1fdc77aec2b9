// What only a person can settle, as a checklist: sign-offs, reasons and departures; and what has been recorded.

import { app, linkTo, route, show, tell } from "../app.js";
import { change, edit } from "../changes.js";
import { h, once } from "../dom.js";
import { draftField, drafted, setDraft } from "../fields.js";
import { empty, heading, marked, navLink, nothingToDo, unchecked } from "../parts.js";
import { listed, pick, stages, t } from "../words.js";
import { remedies } from "./remedies.js";

/** The checks that are ticked, by project.
 * @type {Set<string>} */
const ticked = new Set();
const tickOf = (/** @type {Pending} */ { wants, check }) => `${route("project")} ${wants} ${check}`;

/** @type {() => Record<Pending["wants"], { title: string, said: string, grounds: string, none: string }>} */
const wordings = () => ({
  signoff: {
    title: t("待签认", "Sign-offs"),
    said: t("这些条文无法计算，须由人核对后签认。签认所依据的资料如有改动，签认即失效。", "These cannot be computed, so a person must confirm them. A sign-off lapses if the facts that it concerns change."),
    grounds: t("依据（文件名称和编号）", "Evidence (a document and its number)"),
    none: t("没有等待签认的条文", "Nothing waits for a sign-off"),
  },
  reason: {
    title: t("待说明理由", "Reasons"),
    said: t("这些数值须有人具名说明理由，或回到“输入”中更正。", "These figures need a named person's reason, unless they are mended under Inputs."),
    grounds: t("理由及其依据", "The reason, and its evidence"),
    none: t("没有须说明理由的事项", "Nothing waits for a reason"),
  },
  departure: {
    title: t("偏离“宜”的条文", "Departures"),
    said: t("未按“宜”执行的，可在此记下理由。它们不影响结论。", "Where advice is not followed, the reason can be recorded here. The verdict does not wait for it."),
    grounds: t("偏离的理由", "The reason for departing"),
    none: t("没有未说明的偏离", "No departure is unexplained"),
  },
});

export async function decide() {
  if (!app.state?.verdict) return unchecked;
  const [data, tree] = await Promise.all([show("decide"), show("tree")]);
  const asked = data.awaited.find(({ check }) => check === route("check"));
  const part = route("part") ?? asked?.wants ?? "signoff";
  const sorts = /** @type {Pending["wants"][]} */ (Object.keys(wordings()));
  const wants = sorts.find((one) => one === part);
  const item = (/** @type {string} */ name, /** @type {string} */ words, /** @type {number} */ count) =>
    navLink(linkTo("decide", { part: name }), part === name, h("span", {}, words), count > 0 && h("small", {}, count));
  return () => [
    h("nav.side", { key: "decide", "aria-label": t("签认与处理", "Decide") },
      sorts.map((one) => item(one, wordings()[one].title, data.awaited.filter((awaited) => awaited.wants === one).length)),
      data.rules.length > 0 && item("remedies", t("不满足的处理", "Remedies"), data.failingInAll),
      item("recorded", t("已有的签认", "Recorded"), data.signoffs.length + data.departures.length),
    ),
    wants ? checklist(wants, data.awaited.filter((one) => one.wants === wants)) : part === "remedies" ? remedies(data) : recorded(data, tree),
  ];
}

/** @type {(wants: Pending["wants"], all: Pending[]) => Child} */
function checklist(wants, all) {
  const { title, said, grounds, none } = wordings()[wants];
  if (all.length === 0) return h("main.pane", { key: wants }, heading(title, said), nothingToDo(none));
  const subjects = [...new Map(all.flatMap((one) => one.subjects).map(({ path, name }) => [path, name]))];
  const subject = subjects.some(([path]) => path === drafted("subject")) ? drafted("subject") : "";
  const offered = all.filter((one) => !subject || one.subjects.some(({ path }) => path === subject));
  const chosen = offered.filter((one) => ticked.has(tickOf(one)));

  const box = (/** @type {Pending[]} */ own) => {
    const onchange = (/** @type {{ target: HTMLInputElement }} */ { target }) => {
      own.forEach((one) => ticked[target.checked ? "add" : "delete"](tickOf(one)));
      app.redraw();
    };
    return h("input", { type: "checkbox", checked: own.every((one) => chosen.includes(one)), onchange });
  };
  const line = (/** @type {Pending} */ one) => {
    const isAsked = one.check === route("check");
    const drawn = isAsked ? once(location.hash, (element) => element.scrollIntoView({ block: "center" })) : undefined;
    return h("li", { key: one.check, class: isAsked && "asked-for", drawn },
      h("label", {}, box([one]), h("span", {},
        h("strong", {}, one.title),
        (subjects.length > 1 || wants !== "signoff") && h("span.tag", {}, listed(one.subjects.map(({ name }) => name))),
        h("small", {}, pick(one.summary)),
        one.lapsed && h("small", {}, marked("warn", t(`原签认已失效：${pick(one.lapsed)}`, `It was given, and has lapsed: ${pick(one.lapsed)}`))),
      )),
      wants !== "signoff" && h("a.small", { href: linkTo("results", { check: one.check }) }, t("查看", "See why")),
    );
  };
  const onsubmit = async (/** @type {SubmitEvent} */ event) => {
    event.preventDefault();
    const says = { [event.submitter?.getAttribute("name") ?? "holds"]: drafted(wants) };
    const word = { clauses: chosen.map(({ check }) => check), subjects: subject ? [subject] : [], says, by: drafted("by"), date: drafted("date") || null };
    if (!(await change(() => ({ sign: word })))) return;
    chosen.forEach((one) => ticked.delete(tickOf(one)));
    setDraft(wants, null);
    tell(t(`已记录 ${chosen.length} 项`, `Recorded: ${chosen.length}`));
  };
  const chooseSubject = (/** @type {{ target: HTMLSelectElement }} */ event) => {
    setDraft("subject", event.target.value);
    app.redraw();
  };
  const button = (/** @type {string} */ name, /** @type {string} */ words) => h("button", { name, class: name !== "does_not_hold" && "primary", disabled: chosen.length === 0 }, words);
  return [
    h("main.pane", { key: wants }, heading(title, said), stages().map(([stage, words]) => {
      const own = offered.filter((one) => one.stage === stage);
      return own.length > 0 && h("section.card.checklist", { key: stage },
        h("h2", {}, h("label", {}, box(own), t(`${words}阶段（${own.length}）`, `${words} (${own.length})`))),
        h("ul", {}, own.map(line)),
      );
    })),
    h("form.aside-pane.stack", { key: "sign", onsubmit },
      h("h2", {}, chosen.length > 0 ? t(`已选 ${chosen.length} 项`, `${chosen.length} ticked`) : t("请在左侧勾选", "Tick what you have checked")),
      subjects.length > 1 && h("label.stacked", {}, t("范围", "For"), h("select", { value: subject, onchange: chooseSubject },
        [["", t("所有等待的对象", "All that wait")], ...subjects].map(([value, name]) => h("option", { value }, name)),
      )),
      draftField("by", t("签认人", "Name"), { required: true }),
      draftField(wants, grounds, { required: true }),
      draftField("date", t("日期（不填为今天）", "Date, if not today"), { placeholder: t("年-月-日", "YYYY-MM-DD") }),
      wants === "departure" ? button("departs", t("记录偏离", "Record the departure"))
        : wants === "reason" ? button("holds", t("记录理由", "Record the reason"))
        : [button("holds", t("签认：符合", "Sign: it is met")), button("does_not_hold", t("签认：不符合", "Sign: it is not met"))],
      h("p.small.faint", {}, t("这是工程文件中的一条记录，不是电子签名。", "This is an entry in the project file, not a digital signature.")),
    ),
  ];
}

/** @type {(data: Decide, tree: Tree) => Child} */
function recorded({ signoffs, departures, kinds, awaited }, { checks }) {
  const words = (/** @type {Statement[string]} */ value) => listed([value ?? []].flat().map(String));
  const row = (/** @type {string} */ list) => (/** @type {Statement} */ one, /** @type {number} */ position) => {
    const place = kinds.filter(([kind]) => one[kind]).map(([kind, label]) => `${pick(label)} ${words(one[kind])}`);
    const said = list === "departure" ? marked("warn", t("偏离", "Departs")) : one.holds === true ? marked("pass", t("符合", "Met")) : one.holds === false ? marked("fail", t("不符合", "Not met")) : words(one.holds);
    const reference = `${one.pack}:${one.clause}/${one.check}`;
    const code = checks.find(({ check }) => check.startsWith(`${one.pack}:`))?.pack;
    const title = [code, words(one.clause), checks.find(({ check }) => check === reference)?.label].filter(Boolean).join(" ");
    const paths = kinds.flatMap(([kind]) => [one[kind] ?? []].flat().map((id) => `${kind}:${id}`));
    const isOwn = (/** @type {Pending} */ { check, subjects }) => check === reference && (paths.length === 0 || subjects.some(({ path }) => paths.includes(path)));
    const lapsed = one.bound && one.holds !== false && awaited.find(isOwn)?.lapsed;
    return h("tr", {},
      h("td", {}, title, h("small", {}, listed(place))),
      h("td", {}, lapsed ? [marked("warn", t("已失效", "Lapsed")), h("small", {}, pick(lapsed))] : said),
      h("td", {}, words(one.by), h("small", {}, words(one.date))),
      h("td", {}, words(one.evidence ?? one.reason)),
      h("td", {}, !app.state?.workbook && h("button", { onclick: () => edit({ edit: "remove_statement", list, position }) }, t("撤回", "Withdraw"))),
    );
  };
  const rows = [...signoffs.map(row("signoff")), ...departures.map(row("departure"))];
  const headings = [t("条文", "Clauses"), t("意见", "Word"), t("签认人", "By"), t("依据或理由", "Evidence or reason"), ""];
  return h("main.pane", { key: "recorded" },
    heading(t("已有的签认", "Recorded"), t("工程文件中的签认、理由和偏离。已失效的会重新列在待办中。", "The sign-offs, reasons and departures in the project file. One that has lapsed is asked for again.")),
    rows.length > 0
      ? h("table.card.plain", {}, h("thead", {}, h("tr", {}, headings.map((words) => h("th", { scope: "col" }, words)))), h("tbody", {}, rows))
      : empty(t("还没有签认", "Nothing is recorded yet"), t("在“待签认”中勾选条文，写明签认人和依据。", "Under Sign-offs, tick some clauses, and give a name and the evidence.")),
  );
}
