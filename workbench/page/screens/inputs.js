// The forms, made from the packs' vocabulary: the project's own, and one for each thing directly under it.

import { app, go, link, linkTo, route, routeAddress, same, show } from "../app.js";
import { change, confirm, edit } from "../changes.js";
import { h, once } from "../dom.js";
import { control, fieldProblem, idOf, optionsOf, refuseTaken, unitOf, unitWords, withUnit, withoutUnit } from "../fields.js";
import { empty, heading, navLink, revealButton, unchecked } from "../parts.js";
import { Refused } from "../server.js";
import { checks, figure, listed, pick, stages, t } from "../words.js";
import { grid } from "./grid.js";
import { choice, packWords } from "./new-project.js";

/** @typedef {import("../fields.js").Field} Field */

/** How many clauses are named under a field, and how many missing inputs beside the form. */
const CITED = 3;
const MISSING = 40;

export async function inputs() {
  const data = await show("inputs", { thing: routeAddress("thing") }).catch((error) => {
    if (error instanceof Refused) return null;
    throw error;
  });
  if (!data) return unchecked;
  const part = route("part");
  const list = data.lists.find((list) => list.kind === part);
  const claims = part === "claims" ? await show("claims", { thing: data.thing.address }) : null;
  return () => [
    side(data, part),
    h("main.pane", { key: `inputs ${data.thing.name} ${part}` }, list ? grid(data, list) : claims ? claimsForm(data, claims) : form(data)),
    !list && !claims && missing(data),
  ];
}

/** @type {(data: Inputs, part: string | null) => Drawn} */
function side({ thing, things, kinds, lists }, part) {
  const at = (/** @type {Address} */ address, /** @type {string | null} */ part) => linkTo("inputs", { thing: address, part });
  const parts = (/** @type {Address} */ address) =>
    h("div.under", {},
      lists.map((list) => navLink(at(address, list.kind), part === list.kind, h("span", {}, pick(list.label)), listCount(list))),
      navLink(at(address, "claims"), part === "claims", t("设计方计算值", "Designer's figures")),
    );
  const add = (/** @type {string} */ kind) => async () => {
    const taken = new Set(things.map(({ address }) => address[0][1].toUpperCase()));
    const id = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"].find((letter) => !taken.has(letter)) ?? String(things.length + 1);
    if (await edit({ edit: "add", parent: [], kind, fields: [["id", id]] })) go(at([[kind, id]], null));
  };
  return h("nav.side", { key: "inputs", "aria-label": t("填写对象", "What to fill in") },
    navLink(at([], null), thing.address.length === 0, t("工程概况", "The project")),
    things.map(({ address, name }) => {
      const isShown = same(address, thing.address);
      return [navLink(at(address, null), isShown && !part, name), isShown && parts(address)];
    }),
    !app.state?.workbook && kinds.map(({ kind, label }) => h("button.quiet.add", { onclick: add(kind) }, t(`＋ 添加${pick(label)}`, `+ Add: ${pick(label)}`))),
  );
}

/** @type {(list: { count: number, waiting: Waiting }) => Child} */
export function listCount({ count, waiting }) {
  // While the project has mistakes, its record files are not read.
  if (!app.state?.verdict) return null;
  if (count > 0) return h("small", {}, figure(count));
  return waiting.checks > 0 && h("span.count.unknown", {}, t("? 缺", "? needed"));
}

/** @type {(data: Inputs) => Child} */
function form(data) {
  const { thing, groups, standards } = data;
  const remove = async () => {
    const said = t("它的输入和列表将一并删去，记录表文件仍保留。可以撤销。", "Its inputs and lists go with it, and its record files stay. This can be undone.");
    if (await confirm(t(`删去${thing.name}？`, `Remove ${thing.name}?`), said, t("删去", "Remove"))) edit({ edit: "remove", thing: thing.address });
  };
  const section = (/** @type {Inputs["groups"][0]} */ { label, inputs }) =>
    h("section.card", { key: label.zh },
      h("h2", {}, pick(label) || (groups.length > 1 ? t("其他", "Other") : t("输入项", "Inputs"))),
      h("div.fields", {}, inputs.map((question) => questionRow(data, question))),
    );
  if (standards) return [heading(t("工程概况", "The project"), app.state?.path, revealButton(null, t("打开文件夹", "Open the folder"))), about(data, standards), groups.map(section)];
  const id = idField(data);
  return [
    heading(thing.name, t("只列出与已填内容有关的项。不知道的留空，用到它的检查为“待定”。", "Only what bears on the answers so far is asked. Leave blank what you don't know."),
      h("label.inline", {}, id.label, control(id, { size: 8 })),
      !app.state?.workbook && h("button", { onclick: remove }, t("删去", "Remove")),
    ),
    fieldProblem(id),
    groups.map(section),
  ];
}

/** @type {(data: Inputs) => Field} */
function idField({ thing, things, kind }) {
  const field = keyField(thing.address, ["id"], t("编号", "Name"), thing.address[0][1]);
  const others = things.filter(({ address }) => address[0][0] === kind && !same(address, thing.address));
  const edits = (/** @type {string} */ text) => {
    refuseTaken(text, others.map(({ address }) => address[0][1]));
    return field.edits(text);
  };
  return { ...field, edits, done: (text) => location.replace(link({ thing: [[kind, text]] })) };
}

/** @type {(thing: Address, keys: string[], label: string, saved: string, unit?: string) => Field} */
export const keyField = (thing, keys, label, saved, unit = "") => ({
  key: `${thing} ${keys}`,
  label,
  saved: withoutUnit(saved, unit),
  edits: (text) => [{ edit: "key", thing, keys, value: text ? withUnit(text, unit) : null }],
});

/** @type {(field: Field, props?: Props) => Drawn} */
export const plainRow = (field, props) =>
  h("div.field", { key: field.key }, h("label", { for: idOf(field.key) }, field.label), h("div.control", {}, control(field, props)), fieldProblem(field));

/** @type {(data: Inputs, standards: NonNullable<Inputs["standards"]>) => Child} */
function about({ name, written, stage }, { named, offered }) {
  const idOfPack = (/** @type {string} */ pinned) => pinned.split("@")[0];
  const toggle = (/** @type {string} */ id) => (/** @type {boolean} */ checked) => {
    const value = checked ? [...named, id] : named.filter((one) => idOfPack(one) !== id);
    if (value.length > 0) change(() => ({ edits: [{ edit: "key", thing: [], keys: ["standards"], value }] }));
  };
  return [
    h("section.card", { key: "about" }, h("div.fields", {},
      plainRow(keyField([], ["name"], t("工程名称", "Project name"), name), { class: "long" }),
      plainRow({ ...keyField([], ["stage"], t("检查到哪个阶段", "Check up to"), stage), options: stages() }),
      plainRow(keyField([], ["date"], t("日期", "Date"), String(written.date ?? "")), { placeholder: t("年-月-日", "YYYY-MM-DD") }),
    )),
    h("section.card", { key: "standards" }, h("h2", {}, t("所用标准", "Standards")), h("div.choices", {},
      offered.map((pack) => choice("checkbox", "standard", named.map(idOfPack).includes(pack.id), toggle(pack.id), packWords(pack))),
    )),
  ];
}

/** @type {(data: Inputs, question: Question) => Drawn} */
function questionRow({ thing, written, faults, codes }, question) {
  const { name, clauses, stand_in: standIn, takes } = question;
  const unit = unitOf(question);
  /** @type {Field} */
  const field = {
    key: `${thing.address} ${name}`,
    label: pick(question.label) || name,
    // A value that the project cannot be read with is shown as it is written, so that it can be mended.
    saved: withoutUnit(question.value ?? String(written[name] ?? ""), unit),
    options: optionsOf(question),
    problems: faults.find((fault) => fault.input === name && same(fault.thing, thing.address))?.problems,
    edits: (text) => [{ edit: "input", thing: thing.address, input: name, value: withUnit(text, unit) }],
  };
  const isNeeded = question.waiting.checks > 0 && !field.saved && Boolean(app.state?.verdict);
  const numbers = [...new Set(clauses.map(([, number]) => number))];
  const cited = listed(numbers.slice(0, CITED)) + (numbers.length > CITED ? t(` 等 ${numbers.length} 条`, ` +${numbers.length - CITED}`) : "");
  const isAskedFor = route("field") === name;
  const drawn = once(isAskedFor && location.hash, (element) => {
    if (!isAskedFor) return;
    element.scrollIntoView({ block: "center" });
    element.focus();
  });
  const placeholder = { ratio: t("如 2:8", "such as 2:8"), time: t("年-月-日 时:分", "YYYY-MM-DD hh:mm") }[/** @type {string} */ (takes.type)];
  return h("div.field", { key: name, class: [isNeeded && "needed", isAskedFor && "asked-for"].filter(Boolean).join(" ") },
    h("div", {},
      h("label", { for: idOf(field.key) }, field.label),
      symbol(question.symbol),
      h("small", { title: clauses.map(([pack, number]) => `${codes[pack]} ${number}`).join("\n") }, isNeeded && h("span.unknown", {}, t("? 缺　", "? needed  ")), cited),
    ),
    h("div.control", {}, control(field, { drawn, placeholder }), !field.options && h("span.unit", {}, unitWords(unit))),
    standIn && h("p.stand-in", { key: "stand-in" }, t(`不填则按 ${pick(standIn)} 计`, `If left blank: ${pick(standIn)}`)),
    fieldProblem(field),
  );
}

const GREEK = { alpha: "α", beta: "β", gamma: "γ", delta: "δ", zeta: "ζ", eta: "η", theta: "θ", lambda: "λ", mu: "μ", xi: "ξ", rho: "ρ", sigma: "σ", phi: "φ", psi: "ψ", omega: "ω" };

/** @type {(written: string) => Child} */
function symbol(written) {
  const [base, ...below] = written.split("_");
  // An input with no symbol of its own goes by its name, which is code.
  const isSymbol = (base.length === 1 || base in GREEK) && below.join("").length <= 4;
  return isSymbol && h("span.symbol", {}, h("i", {}, Reflect.get(GREEK, base) ?? base), h("sub", {}, below.join(",")));
}

/** What is missing, with what would settle most first.
 * @type {(data: Inputs) => Drawn} */
function missing({ thing, things, groups, lists, kind }) {
  const here = (/** @type {import("../app.js").Place} */ place) => link({ thing: thing.address, ...place });
  const ofList = (/** @type {List} */ list) => {
    const href = list.parent === kind ? here({ part: list.kind }) : linkTo("records", { owner: thing.address, kind: list.kind });
    const columns = list.count === 0 ? [] : list.columns.map((one) => ({ words: `${pick(list.label)} · ${pick(one.label)}`, waiting: one.waiting, href }));
    return [{ words: t(`${pick(list.label)}（列表）`, `${pick(list.label)} (list)`), waiting: list.waiting, href }, ...columns];
  };
  const own = groups.flatMap((group) => group.inputs).map((one) => ({ words: pick(one.label) || one.name, waiting: one.waiting, href: here({ field: one.name }) }));
  const wanted = [...own, ...lists.flatMap(ofList)].filter((one) => one.waiting.checks > 0 && app.state?.verdict);
  wanted.sort((a, b) => b.waiting.settles - a.waiting.settles || b.waiting.checks - a.waiting.checks);
  const item = (/** @type {(typeof wanted)[0]} */ { words, href, waiting: { settles, checks: all } }) =>
    h("li", {}, h("a", { href }, words, h("small", {},
      settles > 0 ? t(`填上即可判定 ${settles} 项`, `would settle ${settles}`) + (all > settles ? t(`，共涉及 ${all} 项`, `, of ${checks(all)}`) : "") : t(`涉及 ${checks(all)}`, `bears on ${checks(all)}`),
    )));
  const state = app.state;
  const nothing = !state?.verdict ? t("更正上面的问题后才能知道。", "That is known once the mistakes above are mended.")
    : things.length === 0 ? t("请先在左侧添加要检查的对象。", "First add something to check, on the left.")
    : t("这里不缺输入。", "No input is missing here.");
  return h("aside.aside-pane", { key: "missing" },
    state?.verdict && h("p.small", {}, state.verdict.sentence, h("br"), h("a", { href: linkTo("results") }, state.verdict.counts)),
    h("h2", {}, t("还缺什么", "What is missing")),
    wanted.length > 0 ? h("ol.missing", {}, wanted.slice(0, MISSING).map(item)) : h("p.faint", {}, nothing),
    wanted.length > MISSING && h("p.small.faint", {}, t(`另有 ${wanted.length - MISSING} 项`, `and ${wanted.length - MISSING} more`)),
    state && state.awaited > 0 && h("p.small", {}, h("a", { href: linkTo("decide") }, t(`另有 ${checks(state.awaited)}等待签认`, `Waiting for a person: ${checks(state.awaited)}`))),
  );
}

/** @type {(data: Inputs, claims: Claim[]) => Child} */
function claimsForm({ thing }, claims) {
  const row = (/** @type {Claim} */ { name, label, clause, ours, unit, claimed }) => {
    const field = keyField(thing.address, ["claimed", name], pick(label), claimed ?? "", unit);
    return h("div.field", { key: name },
      h("div", {}, h("label", { for: idOf(field.key) }, field.label), h("small", {}, `${clause} ${t("复核值", "ours:")} ${ours}`.trim())),
      h("div.control", {}, control(field), h("span.unit", {}, unitWords(unit))),
      fieldProblem(field),
    );
  };
  return [
    heading(t("设计方计算值", "Designer's figures"), t("填入计算书中的数值，“结果”的概览会把它与复核值对照。它们不影响结论。", "Give the figures in the designer's calculation, and Results holds each against ours. They never change the verdict.")),
    claims.length > 0 ? h("section.card", {}, h("div.fields", {}, claims.toSorted((a, b) => Number(!a.clause) - Number(!b.clause)).map(row))) : empty(t("还没有算出的数值", "Nothing is computed yet"), t("先填写输入项。", "Fill in the inputs first.")),
  ];
}
