// What stands around every screen: the bar with the verdict, the project's mistakes, notices and dialogs.

import { app, attempt, linkTo, openDialog, refresh, route } from "./app.js";
import { change, confirm } from "./changes.js";
import { h, once } from "./dom.js";
import { unsaved } from "./fields.js";
import { help } from "./help.js";
import { marked, navLink, problemItem, problemList, revealButton } from "./parts.js";
import { send } from "./server.js";
import { isChinese, pick, switchLanguage, t } from "./words.js";

let hasQuit = false;

export function frame() {
  if (hasQuit) return h("main.empty", {}, h("h1", {}, t("工作台已退出", "The workbench has quit")), h("p", {}, t("可以关闭这个页面了。", "You can close this page.")));
  const { state } = app;
  return [
    h("button.skip", { key: "skip", onclick: skipToMain }, t("跳到正文", "Skip to the content")),
    h("header.bar", { key: "bar" }, brand(), state && projectBar(state), tools(state)),
    app.hasStopped && stopped(),
    state && state.errors.length > 0 && mistakes(state.errors),
    state?.workbook && workbookNote(state.workbook),
    h("div.screen", { key: `screen ${route("project")}`, class: app.hasStopped && "stopped", "aria-busy": app.waiting > 0 }, app.view()),
    h("div.notices", { key: "notices", role: "status" }, app.progress && progress(app.progress), !app.dialog && notice()),
    app.dialog && dialog(app.dialog),
  ];
}

function skipToMain() {
  const main = document.querySelector("main");
  main?.setAttribute("tabindex", "-1");
  main?.focus();
}

const brand = () =>
  h("a.brand", { href: "#screen=welcome", title: t("回到起始页", "Back to the start") },
    h("img", { src: new URL("icon.svg", import.meta.url).href, alt: "", width: 26, height: 26 }),
    t("条文", "tiaowen"),
  );

/** @type {(state: State) => Child} */
function projectBar({ name, path, verdict, awaited }) {
  const screens = [
    ["inputs", t("输入", "Inputs")],
    ["records", t("记录表", "Records")],
    ["results", t("结果", "Results")],
    ["decide", t("签认与处理", "Decide")],
    ["hand-in", t("提交", "Hand in")],
  ];
  const badge = awaited > 0 && h("span.badge", { title: t("等待签认的检查", "Checks that wait for a person") }, awaited);
  // A verdict that can no longer be kept up to date is not shown.
  const shown = app.hasStopped ? marked("not_applicable", t("已断开", "Disconnected")) : marked(verdict?.status ?? "error", verdict?.word ?? t("无法检查", "CANNOT CHECK"));
  return [
    h("span.project-name", { key: "name", title: path }, name),
    h("nav.tabs", { key: "tabs", "aria-label": t("步骤", "Steps") },
      screens.map(([screen, words]) => navLink(linkTo(screen), route("screen") === screen, words, screen === "decide" && badge)),
    ),
    h("a.verdict", { key: "verdict", href: linkTo("results"), title: verdict?.counts, "aria-live": "polite" }, shown),
    !app.hasStopped && unsaved().length > 0 && h("button.not-saved.warn", { key: "unsaved", onclick: listUnsaved }, t(`▲ ${unsaved().length} 项未保存`, `▲ ${unsaved().length} not saved`)),
  ];
}

/** The verdict takes no account of these, and their fields may be on another screen, or gone. */
function listUnsaved() {
  const giveUp = (/** @type {string} */ key) => () => {
    app.typed.delete(key);
    if (unsaved().length === 0) openDialog(null);
    app.redraw();
  };
  const body = () => [
    h("p", {}, t("下列输入没有保存。现在的结论和报告仍按原来的值。", "These were not saved. The verdict and the reports still go by the old values.")),
    h("ul.checklist", {}, unsaved().map(([key, { label, text, left }]) => h("li", { key },
      h("span", {}, `${label}${t("：", ": ")}${text}`),
      h("a.button", { href: left, onclick: () => openDialog(null) }, t("去更正", "Mend it")),
      h("button", { onclick: giveUp(key) }, t("放弃", "Give it up")),
    ))),
  ];
  openDialog({ title: t("未保存的输入", "Not saved"), body });
}

/** @type {(state: State | null) => Drawn} */
function tools(state) {
  const step = (/** @type {"undo" | "redo"} */ way, /** @type {string} */ words, /** @type {boolean} */ can, /** @type {string} */ keys) =>
    h("button.quiet", { key: way, disabled: !can, title: keys, onclick: () => change(() => way) }, words);
  const translate = () => {
    switchLanguage();
    refresh();
  };
  return h("div.tools", { key: "tools" },
    state && [step("undo", t("撤销", "Undo"), state.canUndo, "Ctrl+Z"), step("redo", t("重做", "Redo"), state.canRedo, "Ctrl+Y")],
    h("button.quiet", { onclick: translate, lang: isChinese() ? "en" : "zh-CN" }, t("English", "中文")),
    h("button.quiet", { onclick: help }, t("帮助", "Help")),
    h("button.quiet", { onclick: quit }, t("退出", "Quit")),
  );
}

async function quit() {
  const said = app.typed.size > 0
    ? t("有些输入还没有保存，退出后将丢失。", "Some of what you typed is not saved, and will be lost.")
    : t("所有修改都已保存在工程文件夹中。", "Every change is saved in the project's folder.");
  if (!(await confirm(t("退出工作台？", "Quit the workbench?"), said, t("退出", "Quit")))) return;
  await attempt(() => send("quit", {}));
  hasQuit = true;
  app.typed.clear();
  app.redraw();
}

function stopped() {
  const typed = [...app.typed.values()].map(({ label, text }) => h("li", {}, `${label}${t("：", ": ")}${text}`));
  return h("section.banner.fail", { key: "stopped", role: "alert" },
    h("strong", {}, t("‼ 程序已停止，本页不再更新。", "‼ The program has stopped, and this page is no longer kept up to date. ")),
    t("此前的修改都已保存。请重新启动 tiaowen；本页上已输入的内容会留着，可以复制过去。", "Earlier changes are saved. Start tiaowen again; what you typed stays on this page, to be copied."),
    typed.length > 0 && [h("p", {}, t("尚未保存：", "Not saved:")), h("ul", {}, typed)],
  );
}

/** @type {(errors: Problem[]) => Drawn} */
const mistakes = (errors) =>
  h("section.banner.fail", { key: "mistakes", role: "alert" },
    h("strong", {}, t(`‼ 有 ${errors.length} 处问题，更正后才能检查`, `‼ ${errors.length} to mend before the project can be checked`)),
    h("ul.problems", {}, errors.map(problemItem)),
  );

/** @type {(workbook: string) => Drawn} */
const workbookNote = (workbook) =>
  h("section.banner.unknown.one-line", { key: "workbook" },
    t("这个工程是一个工作簿。输入请在 Excel 或 WPS 中修改，保存后这里会重新检查。", "This project is a workbook. Change its inputs in Excel or WPS, and it is checked again when you save."),
    revealButton(workbook, t("打开工作簿", "Open the workbook")),
  );

/** @type {(progress: [Both, number]) => Drawn} */
const progress = ([doing, share]) =>
  h("div.notice", { key: "progress" }, `${pick(doing)}…`, h("progress", share > 0 && share < 1 ? { key: "known", value: share } : { key: "unknown" }));

function notice() {
  const close = () => {
    app.notice = null;
    app.redraw();
  };
  return app.notice && h("div.notice", { key: "notice", class: app.notice.problems && "fail" },
    app.notice.said,
    problemList(app.notice.problems ?? []),
    h("button.quiet", { onclick: close, "aria-label": t("关闭", "Close") }, "✕"),
  );
}

/** @type {(shown: import("./app.js").Dialog) => Drawn} */
function dialog(shown) {
  const close = (/** @type {Event} */ event) => {
    event.preventDefault();
    app.notice = null;
    openDialog(null);
  };
  const drawn = once(shown, (element) => /** @type {HTMLDialogElement} */ (element).showModal());
  return h("dialog", { key: shown.title, class: shown.isWide && "wide", "aria-labelledby": "dialog-title", oncancel: close, drawn },
    h("h2", { id: "dialog-title" }, shown.title),
    h("div.dialog-body", {}, shown.body(), problemList(app.notice?.problems ?? [])),
    h("button.quiet.close", { onclick: close, "aria-label": t("关闭", "Close") }, "✕"),
  );
}
