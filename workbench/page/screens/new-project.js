// Starting a project: its name, its standard and method, the codes that go with them, and its stage.

import { app, attempt, openDialog } from "../app.js";
import { h } from "../dom.js";
import { draftField, drafted, optionsOf, setDraft } from "../fields.js";
import { heading } from "../parts.js";
import { errand } from "../server.js";
import { pick, stages, t } from "../words.js";
import { browse } from "./folders.js";
import { openProject } from "./welcome.js";

/** The answers so far, which outlast a change of language. */
const chosen = {
  standard: "",
  answer: "",
  stage: "design",
  /** @type {Question | null} */
  method: null,
  /** @type {Pack[]} */
  companions: [],
  /** @type {Set<string>} */
  codes: new Set(),
};

/** @type {(pack: Pack) => Child} */
export const packWords = ({ code, title, nature }) => h("span", {}, h("strong", {}, pick(title)), h("small", {}, code ?? pick(nature)));

/** @type {(type: string, name: string, checked: boolean, choose: (checked: boolean) => unknown, words: Child) => Drawn} */
export function choice(type, name, checked, choose, words) {
  const onchange = (/** @type {{ target: HTMLInputElement }} */ event) => {
    choose(event.target.checked);
    app.redraw();
  };
  return h("label.choice", {}, h("input", { type, name, checked, onchange, disabled: Boolean(app.state?.workbook) }), words);
}

/** @type {(standard: string) => Promise<unknown>} */
function chooseStandard(standard) {
  Object.assign(chosen, { standard, answer: "", method: null, companions: [], codes: new Set() });
  return attempt(async () => {
    const next = await errand("choices", { standard });
    if (chosen.standard === standard) Object.assign(chosen, next);
  });
}

export async function newProject() {
  /** @type {[Pack[], Welcome]} */
  const [standards, { folder }] = await Promise.all([errand("standards"), errand("welcome")]);
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    const { standard, codes, stage, method, answer } = chosen;
    const answers = method && answer ? [[method.name, answer]] : [];
    openProject("start", { name: drafted("name"), folder: drafted("folder", folder), standards: [standard, ...codes], stage, answers }, "inputs");
  };
  const chooseFolder = () => browse(t("工程放在哪里？", "Where is the project to be kept?"), "folder", (path) => {
    setDraft("folder", path);
    openDialog(null);
  });
  const group = (/** @type {string} */ legend, /** @type {Child} */ content) => h("fieldset", { key: legend }, h("legend", {}, legend), content);

  return () => {
    const { method, companions, codes } = chosen;
    const methods = method && [...(optionsOf(method) ?? []), ["", t("稍后再定", "Decide later")]];
    const toggle = (/** @type {string} */ id) => (/** @type {boolean} */ checked) => (checked ? codes.add(id) : codes.delete(id));
    return h("main.pane", { key: "new" }, h("form.new-project", { onsubmit },
      heading(t("新建工程", "Start a project"), t("这些以后都可以在“输入”中修改。", "All of this can be changed later, under Inputs.")),
      h("div.pair", {},
        draftField("name", t("工程名称", "Project name"), { required: true }),
        h("div.with-button", {}, draftField("folder", t("存放位置", "Kept in"), { usual: folder, required: true }), h("button", { type: "button", onclick: chooseFolder }, t("浏览…", "Browse…"))),
      ),
      group(t("工法与标准", "Method and standard"), h("div.choices", {},
        standards.map((pack) => choice("radio", "standard", chosen.standard === pack.id, () => chooseStandard(pack.id), packWords(pack))),
      )),
      method && methods && group(pick(method.label), h("div.choices.short", {},
        methods.map(([name, words]) => choice("radio", "method", chosen.answer === name, () => (chosen.answer = name), words)),
      )),
      companions.length > 0 && group(t("通常同时执行的规范", "Codes that usually go with it"), h("div.choices", {},
        companions.map((pack) => choice("checkbox", "code", codes.has(pack.id), toggle(pack.id), packWords(pack))),
      )),
      h("div.last-row", { key: "last" },
        group(t("检查到哪个阶段", "Check up to"), h("div.choices.short", {},
          stages().map(([stage, words]) => choice("radio", "stage", chosen.stage === stage, () => (chosen.stage = stage), words)),
        )),
        h("div.actions", {}, h("a.button", { href: "#screen=welcome" }, t("取消", "Cancel")), h("button.primary", { disabled: !chosen.standard }, t("创建工程", "Create the project"))),
      ),
    ));
  };
}
