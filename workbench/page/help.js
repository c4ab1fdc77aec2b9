// What the Help button shows.

import { openDialog } from "./app.js";
import { h } from "./dom.js";
import { t } from "./words.js";

/** @type {(name: "checker" | "maintainer", words: string, selector?: string) => Drawn} */
export const manualLink = (name, words, selector = "a") =>
  h(selector, { href: new URL(`../manual/${name}`, import.meta.url).href, target: "_blank", rel: "noopener" }, words);

export function help() {
  const steps = [
    [t("输入", "Inputs"), t("按图纸和勘察报告填写。右侧列出还缺什么，最管用的在前。", "Fill these in from the drawings and the survey. What is missing is on the right, the most useful first.")],
    [t("记录表", "Records"), t("把施工记录和试验记录拖进来。点列首可指明它是什么，点行号可略去一行。", "Drop in the site's and the laboratory's sheets. Click a column's head to name it, or a row's number to skip it.")],
    [t("结果", "Results"), t("点一条结果看计算过程，再点其中的数，可找到它所在的单元格或输入框。", "Click a result for its working, and a number there for its cell or its field.")],
    [t("签认与处理", "Decide"), t("无法计算的条文由人签认；不满足的记录在这里登记处理。", "Sign what cannot be computed, and record what was done about a failure.")],
    [t("提交", "Hand in"), t("下载报告和表式，或与上一次提交比较。", "Download reports and forms, or compare with an earlier submission.")],
  ];
  const keys = [
    ["Enter", t("保存正在填写的一项", "Save the field")],
    ["Esc", t("放弃未保存的输入，或关闭对话框", "Give up what was typed, or close a dialog")],
    ["Ctrl+Z, Ctrl+Y", t("撤销、重做", "Undo, redo")],
    ["↑ ↓", t("在记录表的行号上：上一行、下一行", "On a sheet's row numbers: up, down")],
    ["← ↑ → ↓ + − 0", t("在平面图上：平移、缩放、复位", "On a plan: move, zoom, fit")],
  ];
  const list = (/** @type {string[][]} */ rows) => h("dl.terms", {}, rows.map(([term, said]) => [h("dt", {}, term), h("dd", {}, said)]));
  const body = () => [
    h("div.actions.left", {},
      manualLink("checker", t("使用手册", "Checkers' manual (in Chinese)"), "a.button.primary"),
      manualLink("maintainer", t("规则维护手册", "Maintainers' manual (in Chinese)"), "a.button"),
    ),
    list(steps),
    h("h3", {}, t("键盘", "Keys")),
    list(keys),
    h("p.faint", {}, t(
      "每项修改都立即保存在工程文件夹中；记录表从不改写。资料不全时结论为“待定”，不会判为满足。",
      "Each change is saved at once in the project's folder, and sheets are never written to. Missing data is never a pass.",
    )),
  ];
  openDialog({ title: t("帮助", "Help"), body });
}
