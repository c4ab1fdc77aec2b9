// A dialog for finding a project, or a folder, on this machine.

import { app, attempt, openDialog } from "../app.js";
import { h } from "../dom.js";
import { errand } from "../server.js";
import { fileName, t } from "../words.js";

/** @type {(title: string, wanted: "project" | "folder", chosen: (path: string) => unknown) => Promise<void>} */
export async function browse(title, wanted, chosen) {
  /** @type {Folder | undefined} */
  let folder;
  let typed = "";
  const enter = (/** @type {string | null} */ path) =>
    attempt(async () => {
      folder = await errand("folder", { path });
      typed = folder?.path ?? "";
      app.notice = null;
    });

  /** @type {(entry: Folder["entries"][0]) => Child} */
  const entry = ({ name, path, isFolder, isProject }) => {
    const opens = isProject && wanted === "project";
    return (isFolder || opens) && h("li", { key: path },
      h("button.entry", { class: isFolder ? "folder" : "file", onclick: () => (isFolder ? enter(path) : chosen(path)) }, name),
      opens && isFolder && h("button", { onclick: () => chosen(path), "aria-label": t(`打开 ${name}`, `Open ${name}`) }, t("打开", "Open")),
    );
  };
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    // Windows copies a path with quotes around it.
    enter(typed.trim().replaceAll('"', ""));
  };
  const body = () => folder && [
    h("form.path", { onsubmit },
      h("button", { type: "button", disabled: !folder.parent, onclick: () => enter(folder?.parent ?? null) }, t("↑ 上一级", "↑ Up")),
      h("input", { type: "text", value: typed, "aria-label": t("文件夹", "Folder"), oninput: (event) => (typed = event.target.value) }),
      h("button", {}, t("转到", "Go")),
    ),
    h("div.browser", {},
      h("ul", {}, folder.places.map((place) => h("li", {}, h("button.entry", { title: place, onclick: () => enter(place) }, fileName(place))))),
      h("ul", { key: folder.path }, folder.entries.map(entry), folder.entries.length === 0 && h("li.faint", {}, t("这里没有文件夹或工程", "No folders or projects here"))),
    ),
    wanted === "folder" && h("div.actions", {}, h("button.primary", { onclick: () => chosen(folder?.path ?? "") }, t("选择此文件夹", "Choose this folder"))),
  ];
  await enter(null);
  if (folder) openDialog({ title, body });
}
