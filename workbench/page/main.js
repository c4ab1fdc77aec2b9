// Starts the page: chooses the screen from the address, and keeps it in step with the project on disk.

import { app, link, openDialog, refresh, route, show, tell, unlessGone } from "./app.js";
import { change } from "./changes.js";
import { draw } from "./dom.js";
import { frame } from "./frame.js";
import { decide } from "./screens/decide.js";
import { handIn } from "./screens/hand-in.js";
import { inputs } from "./screens/inputs.js";
import { newProject } from "./screens/new-project.js";
import { dropFiles, records } from "./screens/records.js";
import { results } from "./screens/results.js";
import { welcome } from "./screens/welcome.js";
import { Stopped, ask } from "./server.js";
import { t } from "./words.js";

/** How often the program is asked about progress, in milliseconds; and after how many of those, about changes. */
const BEAT = 250;
const BEATS_TO_A_LOOK = 4;

/** @type {Map<string, () => Promise<View>>} */
const SCREENS = new Map(Object.entries({ inputs, records, results, decide, "hand-in": handIn }));

const root = /** @type {HTMLElement} */ (document.getElementById("app"));
let isDrawing = false;

app.redraw = () => {
  // Removing a field makes it fire its events, which may ask for another drawing.
  if (isDrawing) return queueMicrotask(app.redraw);
  isDrawing = true;
  try {
    draw(root, frame());
  } finally {
    isDrawing = false;
  }
  document.title = [!app.hasStopped && app.state?.verdict?.word, app.state?.name, "条文 tiaowen"].filter(Boolean).join(" · ");
};

app.load = async () => {
  app.state = route("project") === null ? null : await show("state").catch(unlessGone);
  if (!app.state) return route("screen") === "new" ? newProject() : welcome();
  return (SCREENS.get(route("screen") ?? "") ?? results)();
};

/** Asks how long work is going, and whether the project has changed. That also shows if the program has stopped. */
async function look() {
  const project = route("project");
  const hadStopped = app.hasStopped;
  try {
    const pulse = await ask(project === null ? "pulse" : `project/${project}/pulse`, {});
    // An answer that was on its way during the page's own change is older than what the page shows.
    const isNew = app.state !== null && project === route("project") && pulse.version > app.state.version;
    if (app.waiting > 0) app.progress = pulse.progress ?? (app.dialog ? null : [{ zh: "请稍候", en: "Working" }, 0]);
    else if (isNew || hadStopped) {
      // What a dialog shows or would save may no longer be so.
      openDialog(null);
      refresh();
    }
    app.hasStopped = false;
  } catch (error) {
    app.hasStopped = error instanceof Stopped;
  }
  if (app.progress || hadStopped !== app.hasStopped) app.redraw();
}

async function beat() {
  for (let count = 1, wasWaiting = false; ; count += 1) {
    await new Promise((resolve) => setTimeout(resolve, BEAT));
    if ((wasWaiting && app.waiting > 0) || count % BEATS_TO_A_LOOK === 0) await look();
    wasWaiting = app.waiting > 0;
  }
}

addEventListener("hashchange", () => {
  if (app.notice?.problems) app.notice = null;
  openDialog(null);
  refresh();
});
// The recent projects are not watched, and may have been changed in the meantime.
addEventListener("focus", () => (app.state || route("screen") === "new" ? look() : refresh()));
addEventListener("beforeunload", (event) => {
  if (app.typed.size > 0) event.preventDefault();
});
addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  const isTyping = event.target instanceof HTMLInputElement && (app.typed.size > 0 || !event.target.id.startsWith("field-"));
  if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || isTyping || !app.state || app.dialog) return;
  event.preventDefault();
  change(() => (key === "y" || event.shiftKey ? "redo" : "undo"));
});
// A file that is dropped beside its target must not take the page's place.
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  const files = [...(event.dataTransfer?.files ?? [])];
  if (files.length === 0) return;
  event.preventDefault();
  if (!app.state) tell(t("请先新建或打开工程，再把记录表拖进来。", "Start or open a project first, and then drop its records."));
  else if (app.state.workbook) tell(t("这个工程的记录都在它的工作簿中。", "This project's records are in its workbook."));
  else dropFiles(files);
});

if (root.dataset.project && !location.hash) history.replaceState(null, "", link({ project: root.dataset.project, screen: "results" }));
refresh();
beat();
