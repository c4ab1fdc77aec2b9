// What was done about a record that fails: which record takes its place, and who approved that.

import { app, link, linkTo, notify, routeAddress, same } from "../app.js";
import { change, edit } from "../changes.js";
import { h } from "../dom.js";
import { draftField, drafted, setDraft } from "../fields.js";
import { heading, marked, navLink, nothingToDo } from "../parts.js";
import { problem } from "../server.js";
import { figure, listed, pick, t } from "../words.js";
import { choice } from "./new-project.js";

/** @type {(thing: Thing) => string} */
const kindOf = ({ address }) => address[address.length - 1][0];

/** @type {(thing: Thing, input: string, value: string) => Edit} */
const give = ({ address }, input, value) => ({ edit: "input", thing: address, input, value });

/** @type {(data: Decide) => Child} */
export function remedies({ failing, failingInAll, remedies, rules }) {
  const chosen = failing.find(({ thing }) => same(thing.address, routeAddress("thing")))?.thing ?? failing[0]?.thing;
  const withdraw = (/** @type {Decide["remedies"][0]} */ { thing, by }) => () => {
    const rule = rules.find((rule) => rule.kind === kindOf(thing) && rule.by.name === by);
    if (!rule) return;
    const edits = [rule.evidence, rule.approved, rule.by].flatMap((input) => (input ? [give(thing, input.name, "")] : []));
    const inSheet = problem(
      `这项处理写在记录表中。请在表中清空这一行的“${rule.by.label.zh}”和“${rule.approved.label.zh}”。`,
      `This remedy is written in a sheet. Empty “${rule.by.label.en}” and “${rule.approved.label.en}” in its row there.`,
    );
    change(() => ({ edits }), (problems) => notify(problems[0].code === "edit" ? [inSheet] : problems));
  };
  return [
    h("main.pane", { key: "remedies" },
      heading(t("不满足的处理", "Remedies"), t("原记录保留不动。写明代替它的新记录和批准人后，改按新记录检查。", "The old record stays as it is. Once a new one is named and approved, that is checked in its place.")),
      failing.length > 0 && h("ul.lines.card", {}, failing.map(({ thing, checks }) =>
        h("li", { key: thing.name }, navLink(link({ thing: thing.address }), thing === chosen, marked("fail"), h("strong", {}, thing.name), h("span", {}, listed(checks)))))),
      failingInAll > failing.length && h("p.faint", {}, t(`另有 ${figure(failingInAll - failing.length)} 处`, `and ${figure(failingInAll - failing.length)} more`)),
      remedies.length > 0 && h("section.card.checklist", {}, h("h2", {}, t("已登记的处理", "Recorded remedies")), h("ul", {}, remedies.map((one) =>
        h("li", {}, h("span", {}, marked(one.isClosed ? "pass" : "unknown", ""), one.said), h("button", { onclick: withdraw(one) }, t("撤回", "Withdraw")))))),
      failing.length + remedies.length === 0 && nothingToDo(t("没有需要处理的记录", "No record needs a remedy")),
    ),
    chosen && form(chosen, rules.filter(({ kind }) => kind === kindOf(chosen))),
  ];
}

/** @type {(thing: Thing, rules: RemedyRule[]) => Drawn} */
function form(thing, rules) {
  const rule = rules.find(({ by }) => by.name === drafted("remedy")) ?? rules[0];
  const onsubmit = async (/** @type {Event} */ event) => {
    event.preventDefault();
    const evidence = rule.evidence && drafted("remedy evidence").trim() ? [give(thing, rule.evidence.name, drafted("remedy evidence"))] : [];
    if (await edit(give(thing, rule.by.name, drafted("new record")), give(thing, rule.approved.name, drafted("approver")), ...evidence)) {
      setDraft("new record", null);
      setDraft("remedy evidence", null);
    }
    app.redraw();
  };
  const records = linkTo("records", { owner: thing.address.slice(0, -1), kind: kindOf(thing) });
  return h("form.aside-pane.stack", { key: "remedy", onsubmit },
    h("h2", {}, thing.name),
    rules.map((one) => choice("radio", "remedy", one === rule, () => setDraft("remedy", one.by.name), pick(one.label))),
    draftField("new record", pick(rule.by.label), { required: true }),
    draftField("approver", pick(rule.approved.label), { required: true }),
    rule.evidence && draftField("remedy evidence", pick(rule.evidence.label)),
    h("button.primary", {}, t("登记处理", "Record the remedy")),
    h("p.small.faint", {}, t("新记录本身须在记录表中。", "The new record itself must be among the records. "), h("a", { href: records }, t("转到记录表", "Go to Records"))),
  );
}
