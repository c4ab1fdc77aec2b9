// Sends changes to the project, one at a time, and never over a change that the user has not seen.

import { app, attempt, notify, openDialog, refresh, route } from "./app.js";
import { h } from "./dom.js";
import { ask } from "./server.js";
import { t } from "./words.js";

/** @type {Promise<unknown>} */
let queue = Promise.resolve();

/** @type {(title: string, said: string, yes: string, no?: string) => Promise<boolean>} */
export function confirm(title, said, yes, no = t("取消", "Cancel")) {
  return new Promise((resolve) => {
    const answer = (/** @type {boolean} */ agreed) => () => {
      resolve(agreed);
      openDialog(null);
    };
    const buttons = [h("button", { onclick: answer(false), autofocus: true }, no), h("button.primary", { onclick: answer(true) }, yes)];
    openDialog({ title, body: () => [h("p", {}, said), h("div.actions", {}, buttons)], closed: () => resolve(false) });
  });
}

/** @type {(said: string) => Promise<boolean>} */
export const confirmOverwrite = (said) =>
  confirm(t("工程已在别处被改动", "The project was changed elsewhere"), said, t("仍然保存我的修改", "Save my change"), t("暂不保存", "Not now"));

/** Something that goes by position, or by the last step, may mean another thing after someone else's change.
 * @type {(made: Change) => boolean} */
const canRepeat = (made) => typeof made === "object" && "edits" in made && made.edits.every((one) => !one.edit.startsWith("remove"));

/** Makes a change, and resolves to whether it was saved, once the screen shows it. `make` is called when the changes
 * before it are on the screen, and may refuse.
 * @type {(make: () => Change, refused?: (problems: Problem[]) => void) => Promise<boolean>} */
export function change(make, refused = notify) {
  const project = route("project");
  const run = async () => {
    if (project !== route("project")) return false;
    /** @type {Change | undefined} */
    let made;
    const send = async () => {
      made ??= make();
      const state = await ask(`project/${project}/change`, { revision: app.state?.revision, change: made });
      return Object.assign(app, { state, notice: null });
    };
    for (;;) {
      /** @type {Problem[]} */
      let problems = [];
      if (await attempt(send, (found) => (problems = found))) {
        await refresh();
        return true;
      }
      const isConflict = problems[0]?.code === "changed";
      if (isConflict) await refresh();
      const said = t(
        "另一个标签页或别的程序改动了这个工程，页面已显示改动后的内容。要在此基础上保存你的这项修改吗？",
        "Another tab or program has changed this project, and the page now shows that. Make your change on top of it?",
      );
      if (isConflict && made && canRepeat(made) && (await confirmOverwrite(said))) continue;
      if (problems.length > 0) refused(problems);
      app.redraw();
      return false;
    }
  };
  app.waiting += 1;
  const done = queue.then(run).finally(() => {
    app.waiting -= 1;
    if (app.waiting === 0) app.progress = null;
    app.redraw();
  });
  queue = done.catch(console.error);
  return done;
}

/** @type {(...edits: Edit[]) => Promise<boolean>} */
export const edit = (...edits) => change(() => ({ edits }));
