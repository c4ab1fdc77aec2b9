// The first screen: start a project, open one, or try an example.

import { app, attempt, go, link, refresh } from "../app.js";
import { h } from "../dom.js";
import { manualLink } from "../help.js";
import { marked } from "../parts.js";
import { Refused, errand } from "../server.js";
import { fileName, t } from "../words.js";
import { browse } from "./folders.js";

/** @type {(name: string, details: object, screen?: string) => Promise<unknown>} */
export const openProject = (name, details, screen = "results") =>
  attempt(async () => go(link({ project: (await errand(name, details)).project, screen }, "")));

export async function welcome() {
  /** @type {Welcome} */
  const { recent, examples, folder, version } = await errand("welcome");
  /** Each is checked afresh, one after another. Null if it cannot be.
   * @type {Map<string, { name: string, verdict: Verdict } | null>} */
  const found = new Map();
  (async () => {
    for (const path of recent) {
      const answer = await errand("verdict", { path }).catch((error) => (error instanceof Refused ? null : undefined));
      if (answer === undefined || app.state) return;
      found.set(path, answer);
      app.redraw();
    }
  })();

  const recentProject = (/** @type {string} */ path) => {
    const known = found.get(path);
    const name = known?.name ?? fileName(path.replace(/[/\\]project\.\w+$/, ""));
    const verdict = known ? marked(known.verdict.status, known.verdict.word) : found.has(path) ? marked("error", t("无法检查", "CANNOT CHECK")) : "…";
    const forget = () => attempt(() => errand("forget", { path })).then(refresh);
    return h("li", { key: path },
      h("button.entry", { onclick: () => openProject("open", { path }) }, h("span", {}, h("strong", {}, name), h("small", {}, path)), verdict),
      h("button.quiet", { onclick: forget, title: t("从列表中移去", "Take off this list"), "aria-label": t(`从列表中移去 ${name}`, `Take ${name} off this list`) }, "✕"),
    );
  };
  const example = (/** @type {Welcome["examples"][0]} */ { name, title, hasRecords }) =>
    h("li", {}, h("button.entry", { onclick: () => openProject("example", { name }) },
      h("span", {}, h("strong", {}, title), h("small", {}, name)),
      hasRecords && h("span.tag", {}, t("含记录表", "with records")),
    ));
  const open = () => browse(t("打开工程", "Open a project"), "project", (path) => openProject("open", { path }));

  return () => h("main.pane", { key: "welcome" }, h("div.welcome", {},
    h("section", {},
      h("h1", {}, t("按标准逐条复核工程", "Check a project, clause by clause")),
      h("p.faint", {}, t("每个结论都能追到它的公式，和记录表中的单元格。", "Every verdict leads back to its formula, and to its cell in your sheets. "),
        manualLink("checker", t("阅读使用手册", "Read the manual (in Chinese)")),
      ),
      h("div.ways", {},
        h("a.way.primary", { href: "#screen=new" }, h("strong", {}, t("新建工程", "Start a project")), t("选择工法、标准和阶段", "Choose the method, codes and stage")),
        h("button.way", { onclick: open }, h("strong", {}, t("打开工程", "Open a project")), t("在本机的文件夹中查找", "Find it in your folders")),
      ),
      h("h2", {}, t("最近的工程", "Recent projects")),
      recent.length > 0
        ? h("ul.entries.card", {}, recent.map(recentProject))
        : h("p.card.placeholder", {}, t("打开过的工程会连同结论列在这里。", "Projects that you open will be listed here, each with its verdict.")),
      h("p.small.faint", {}, t(`tiaowen ${version}　只在本机运行，不上传任何资料。`, `tiaowen ${version} runs on this machine alone, and sends nothing anywhere.`)),
    ),
    h("section", {},
      h("h2", {}, t("试用示例", "Try an example")),
      h("p.small.faint", {}, t(`将复制到 ${folder}，可随意改动。`, `It is copied to ${folder}, for you to change.`)),
      h("ul.entries.card.examples", {}, examples.toSorted((a, b) => Number(b.hasRecords) - Number(a.hasRecords)).map(example)),
    ),
  ));
}
