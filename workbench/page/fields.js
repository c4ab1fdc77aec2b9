// Fields that keep what is typed in them until it is saved, and show why if it cannot be.

import { app, route } from "./app.js";
import { change, confirmOverwrite } from "./changes.js";
import { h } from "./dom.js";
import { Refused, problem } from "./server.js";
import { pick, prose, t } from "./words.js";

/** @typedef {object} Field
 * @property {string} key Tells it from every other field of the project.
 * @property {string} label
 * @property {string} saved What it shows of the project file.
 * @property {(text: string) => Edit[]} edits What saves some text.
 * @property {(text: string) => void} [done] Called once that is saved.
 * @property {Problem[]} [problems] What is wrong with the saved value.
 * @property {[string, string][]} [options] For a choice: each value, and its words. */

/** @type {(key: string) => string} */
const scoped = (key) => `${route("project")} ${key}`;

/** @type {(field: Field) => Problem[]} */
const problemsOf = ({ key, problems = [] }) => app.typed.get(scoped(key))?.problems ?? problems;

/** Holds text for a field, until it is saved or given up.
 * @type {(field: Field, text: string) => void} */
function hold({ key, label, saved }, text) {
  app.typed.set(scoped(key), { over: saved, problems: [], ...app.typed.get(scoped(key)), text, label });
}

/** What was typed in this project and could not be saved, by each field's key. */
export const unsaved = () => [...app.typed].filter(([key, { left }]) => left && key.startsWith(scoped("")));

/** Enter asks for a field to be saved, and so does leaving it straight after.
 * @type {Set<import("./app.js").Typed>} */
const saving = new Set();

/** @type {(field: Field) => Promise<void>} */
async function save(field) {
  const key = scoped(field.key);
  const typed = app.typed.get(key);
  if (!typed || saving.has(typed)) return;
  if (typed.text.trim() === field.saved) {
    app.typed.delete(key);
    return app.redraw();
  }
  const said = t(
    `你输入时，“${field.label}”已在别处被改为“${field.saved}”。要改成“${typed.text}”吗？`,
    `While you typed, “${field.label}” was changed elsewhere to “${field.saved}”. Make it “${typed.text}”?`,
  );
  const place = location.hash;
  saving.add(typed);
  const isWanted = typed.over === field.saved || (await confirmOverwrite(said));
  const isSaved = isWanted && (await change(() => ({ edits: field.edits(typed.text.trim()) }), (problems) => (typed.problems = problems)));
  saving.delete(typed);
  const now = app.typed.get(key);
  if (isSaved && now === typed) app.typed.delete(key);
  else if (isSaved && now) now.over = typed.text.trim();
  if (now) now.left = isSaved ? undefined : place;
  if (isSaved) field.done?.(typed.text.trim());
  app.redraw();
}

/** Edits find a thing by its id, so two things with one id could not be told apart to mend that.
 * @type {(id: string, others: unknown[]) => void} */
export function refuseTaken(id, others) {
  const key = (/** @type {unknown} */ text) => String(text).normalize("NFKC").replace(/\s/g, "").toLowerCase();
  if (id && others.some((other) => key(other) === key(id))) throw new Refused([problem(`已有编号为 ${id} 的`, `there is already one called ${id}`)]);
}

/** A field's input or select. It saves when it is left, or on Enter; Escape gives up what was typed.
 * @type {(field: Field, props?: Props) => Drawn} */
export function control(field, props = {}) {
  const typed = app.typed.get(scoped(field.key));
  const value = typed?.text ?? field.saved;
  const isWrong = problemsOf(field).length > 0;
  const shared = {
    key: field.key,
    id: idOf(field.key),
    value,
    disabled: Boolean(app.state?.workbook),
    class: typed && "unsaved",
    "aria-invalid": isWrong,
    "aria-describedby": isWrong ? `${idOf(field.key)}-problem` : undefined,
    oninput: (/** @type {{ target: HTMLInputElement }} */ event) => hold(field, event.target.value),
    ...props,
  };
  if (field.options) {
    const isOffered = value === "" || field.options.some(([own]) => own === value);
    const options = [["", "—"], ...field.options, ...(isOffered ? [] : [[value, value]])];
    return h("select", { ...shared, onchange: () => save(field) }, options.map(([value, words]) => h("option", { value }, words)));
  }
  const onkeydown = (/** @type {KeyboardEvent} */ event) => {
    if (event.isComposing) return;
    if (event.key === "Enter") {
      // The same key must not also answer a question that saving asks.
      event.preventDefault();
      save(field);
    }
    if (event.key === "Escape" && app.typed.delete(scoped(field.key))) app.redraw();
  };
  return h("input", { ...shared, type: "text", autocomplete: "off", spellcheck: "false", onchange: () => save(field), onkeydown });
}

/** @type {(key: string) => string} */
export const idOf = (key) => `field-${key.replace(/[^\p{L}\p{N}_]+/gu, "-")}`;

/** @type {(field: Field, prefix?: string) => Child} */
export function fieldProblem(field, prefix = "") {
  const [first] = problemsOf(field);
  const notSaved = app.typed.has(scoped(field.key)) ? t("未保存：", "Not saved: ") : "";
  // At its own field, an input needs no name from the project file.
  const message = first && prose(first.message).replace(new RegExp(` ?“${field.key.match(/\w*$/)}”`), "");
  const said = first && [`✗ ${prefix}${notSaved}${message}`, first.help && h("span.help", {}, prose(first.help))];
  return said && h("p.field-problem", { key: "problem", id: `${idOf(field.key)}-problem`, role: "alert" }, said);
}

/** Text for a form that is saved by a button, and not as it is typed.
 * @type {(key: string, usual?: string) => string} */
export const drafted = (key, usual = "") => drafts.get(scoped(key)) ?? usual;

/** @type {Map<string, string>} */
const drafts = new Map();

/** @type {(key: string, text: string | null) => void} */
export const setDraft = (key, text) => void (text === null ? drafts.delete(scoped(key)) : drafts.set(scoped(key), text));

/** @type {(key: string, label: string, props?: Props & { usual?: string }) => Drawn} */
export function draftField(key, label, { usual, ...props } = {}) {
  const oninput = (/** @type {{ target: HTMLInputElement }} */ event) => setDraft(key, event.target.value);
  return h("label.stacked", { key }, label, h("input", { type: "text", autocomplete: "off", value: drafted(key, usual), oninput, ...props }));
}

/** @type {(question: Question) => string} */
export const unitOf = ({ takes }) => (takes.type === "number" ? takes.unit : "");

/** @type {(unit: string) => string} */
export const unitWords = (unit) => (unit === "deg" ? "°" : unit.replace(/(?<=m)2\b/, "²").replace(/(?<=m)3\b/, "³"));

/** A bare number is in the unit that stands beside its field.
 * @type {(text: string, unit: string) => string} */
export const withUnit = (text, unit) => (unit && /^[-+−]?[\d.,]+(e[-+]?\d+)?$/i.test(text.normalize("NFKC")) ? `${text} ${unit}` : text);

/** @type {(text: string, unit: string) => string} */
export function withoutUnit(text, unit) {
  const bare = unit && text.endsWith(unit) ? text.slice(0, -unit.length).trim() : text;
  return withUnit(bare, unit) === bare ? text : bare;
}

/** @type {(question: Question) => [string, string][] | undefined} */
export function optionsOf({ takes }) {
  if (takes.type === "yes_no") return [["true", t("是", "Yes")], ["false", t("否", "No")]];
  return takes.type === "choice" ? takes.values.map(([name, label]) => [name, pick(label) || name]) : undefined;
}
