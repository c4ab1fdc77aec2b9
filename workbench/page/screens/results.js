// The results: the tree of clauses, with a summary, a plan, lots or pictures beside it, and one result's working.

import { app, go, link, linkTo, route, routeAddress, same, show, unlessGone } from "../app.js";
import { h } from "../dom.js";
import { counts, countsOf, empty, marked, navLink, pager, problemItem, unchecked } from "../parts.js";
import { figure, markWord, pick, t } from "../words.js";
import { planView } from "./plan.js";
import { detail } from "./working.js";

/** The clauses that the user has opened or closed, and what the tree is narrowed to.
 * @type {Map<string, boolean>} */
const opened = new Map();
let narrowed = { words: "", isOpenOnly: false };

/** @type {(marks: Marks) => boolean} */
const isAdverse = (marks) => Boolean(marks.fail || marks.error || marks.warn);

/** @type {(checks: TreeCheck[]) => Marks} */
function total(checks) {
  /** @type {Marks} */
  const all = {};
  for (const [mark, count] of checks.flatMap((check) => countsOf(check.marks))) all[mark] = (all[mark] ?? 0) + count;
  return all;
}

/** @type {(items: TreeCheck[], key: (item: TreeCheck) => string) => TreeCheck[][]} */
function grouped(items, key) {
  /** @type {Map<string, TreeCheck[]>} */
  const groups = new Map();
  for (const item of items) if (!groups.get(key(item))?.push(item)) groups.set(key(item), [item]);
  return [...groups.values()];
}

/** @type {(check: string) => string} */
const checkLink = (check) => linkTo("results", { check });

export async function results() {
  if (!app.state?.verdict) return unchecked;
  const check = route("check");
  const part = check ? null : (route("part") ?? "summary");
  const [tree, middle, right] = await Promise.all([show("tree"), check ? checkView(check) : partView(part), detail()]);
  const parts = [
    ["summary", t("概览", "Summary")],
    ...(tree.hasPlan ? [["plan", t("平面图", "Plan")]] : []),
    ["lots", t("检验批", "Lots")],
    ...(tree.hasPictures ? [["pictures", t("曲线与剖面", "Curves and profiles")]] : []),
  ];
  /** The report's own links lead to a check by its position. */
  const onclick = (/** @type {MouseEvent} */ event) => {
    const position = event.target instanceof Element && event.target.closest("a")?.getAttribute("href")?.match(/^#check-(\d+)$/);
    if (!position) return;
    event.preventDefault();
    go(checkLink(tree.checks[Number(position[1])].check));
  };
  return () => [
    side(tree, check),
    h("main.pane.filled", { key: "results", onclick },
      h("nav.sub-tabs", { "aria-label": t("视图", "Views") }, parts.map(([name, words]) => navLink(linkTo("results", { part: name }), part === name, words))),
      h("div.scrolls", { key: check ?? part }, middle()),
    ),
    right?.(),
  ];
}

/** @type {(tree: Tree, shown: string | null) => Drawn} */
function side({ checks }, shown) {
  const words = narrowed.words.trim().toLowerCase();
  const isListed = (/** @type {TreeCheck} */ { check, clause, title, label, marks }) => {
    if (words) return `${clause} ${pick(title)} ${label}`.toLowerCase().includes(words);
    return check === shown || (narrowed.isOpenOnly ? isAdverse(marks) || Boolean(marks.unknown) : countsOf(marks).length > 0);
  };
  const narrow = (/** @type {Partial<typeof narrowed>} */ to) => {
    narrowed = { ...narrowed, ...to };
    app.redraw();
  };
  const leaf = (/** @type {TreeCheck} */ one, /** @type {Child} */ words) =>
    navLink(checkLink(one.check), one.check === shown, h("span", {}, words), counts(one.marks));
  const clause = (/** @type {TreeCheck[]} */ own) => {
    const [first, marks] = [own[0], total(own)];
    const [key, title] = [`${first.pack} ${first.clause}`, [h("b", {}, first.clause), pick(first.title)]];
    if (own.length === 1) return h("li", { key }, leaf(first, title));
    const isOpen = Boolean(words) || (opened.get(key) ?? (isAdverse(marks) || own.some(({ check }) => check === shown)));
    const onclick = () => {
      opened.set(key, !isOpen);
      app.redraw();
    };
    return h("li", { key },
      h("button.branch", { "aria-expanded": isOpen, onclick }, h("span", {}, title), !isOpen && counts(marks)),
      isOpen && h("div.under", {}, own.map((one) => leaf(one, one.label))),
    );
  };
  const packs = grouped(checks.filter(isListed), ({ pack }) => pack);
  return h("nav.side.tree", { key: "tree", "aria-label": t("条文", "Clauses") },
    h("div.narrow", {},
      h("input", { type: "search", value: narrowed.words, placeholder: t("条号或关键词", "Number or word"), "aria-label": t("查找条文", "Find a clause"), oninput: (event) => narrow({ words: event.target.value }) }),
      h("label.inline", {}, h("input", { type: "checkbox", checked: narrowed.isOpenOnly, onchange: (event) => narrow({ isOpenOnly: event.target.checked }) }), t("只看未了项", "Open only")),
    ),
    packs.map((own) => h("section", { key: own[0].pack }, h("h2", {}, h("span", {}, own[0].pack), counts(total(own))), h("ul", {}, grouped(own, (one) => one.clause).map(clause)))),
    packs.length === 0 && h("p.small.faint", {}, t("没有这样的条文。", "There are no such clauses.")),
  );
}

/** @type {(part: string | null) => Promise<View>} */
async function partView(part) {
  if (part === "plan") return planView(await show("plan"));
  if (part === "lots") {
    const { html } = await show("lots");
    return () => (html ? h("div.report", { html }) : empty(t("没有验收项目", "No acceptance items"), t("检查到验收阶段并给出记录后，这里列出每个检验批的抽样和合格率。", "At the acceptance stage, each lot's samples and pass rates are listed here.")));
  }
  if (part === "pictures") {
    const { pictures, page } = await show("pictures", { from: Number(route("from")) });
    const drawn = pictures.filter(({ html }) => html).map(({ thing, html }) => h("a.card.report", { href: link({ thing: thing.address, working: null }), html }));
    return () => [drawn.length > 0 ? h("div.gallery", {}, drawn) : empty(t("还没有可画的", "Nothing to draw yet"), t("给出相应的记录后，图会画在这里。", "The pictures come here once their records are given.")), pager(page)];
  }
  const { html } = await show("summary");
  return () => {
    const { verdict, warnings } = /** @type {State} */ (app.state);
    return verdict && [
      h("section.headline", { class: verdict.status }, h("h1", {}, marked(verdict.status, verdict.word)), h("p", {}, verdict.sentence, h("small", {}, verdict.counts))),
      warnings.length > 0 && h("ul.problems.warnings", {}, warnings.map(problemItem)),
      h("div.report", { html }),
    ];
  };
}

/** One result in a list, which opens its working.
 * @type {(line: Line, words: Child) => Drawn} */
export function resultLine({ check, thing, mark, word, brief }, words) {
  const isShown = route("working") === check && same(routeAddress("on"), thing.address);
  return h("li", { key: `${check} ${thing.address}` },
    navLink(link({ working: check, on: thing.address }), isShown, marked(mark, word), h("strong", {}, words), h("span.brief", { html: brief })),
  );
}

/** @type {(check: string) => Promise<View>} */
async function checkView(check) {
  const [only, search] = [route("only"), route("search") ?? ""];
  const data = await show("check", { check, only, search, from: Number(route("from")) }).catch(unlessGone);
  if (!data) return () => empty(t("这项检查已不在范围内", "This check is no longer in scope"), t("请在左侧另选一条。", "Choose another on the left."));
  const { title, grade, about, spread, marks, notSampled, lines, page } = data;
  const all = countsOf(marks).reduce((sum, [, count]) => sum + count, 0);
  // A check with one result leaves nothing to choose.
  const isAlone = all === 1 && lines.length === 1 && ["working", "thing", "closed"].every((name) => route(name) === null);
  if (isAlone && route("check") === check) location.replace(link({ working: check, on: lines[0].thing.address }));
  let typed = search;
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    go(link({ search: typed || null, from: null }));
  };
  return () => [
    h("h1", {}, title, grade && h("span.tag", {}, grade)),
    h("div.report", { key: "about", html: about }),
    all > 1 && h("div.filters", {},
      navLink(link({ only: null, from: null }), !only, t(`全部 ${figure(all)}`, `All ${figure(all)}`)),
      countsOf(marks).map(([mark, count]) => navLink(link({ only: mark, from: null }), only === mark, marked(mark, `${markWord(mark)} ${figure(count)}`))),
      notSampled > 0 && h("span.faint.small", {}, t(`另有 ${figure(notSampled)} 处未抽检`, `${figure(notSampled)} not sampled`)),
      h("form", { onsubmit }, h("input", { type: "search", value: typed, placeholder: t("按编号查找", "Find by id"), "aria-label": t("按编号查找", "Find by id"), oninput: (event) => (typed = event.target.value) })),
    ),
    spread && h("div.report.spread", { key: "spread", html: spread }),
    lines.length > 0 ? h("ul.lines.card", {}, lines.map((line) => resultLine(line, line.thing.name))) : h("p.faint", {}, t("没有这样的结果。", "There are no such results.")),
    pager(page),
  ];
}
