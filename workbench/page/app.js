// What the page holds: where the user is, the project's state, and what has been typed but not yet saved.

import { Refused, Stopped, ask, problem } from "./server.js";

/** Text in a field that differs from what is saved. `over` is what was saved when the typing began, and `left` is
 * the link to the field, once saving it has failed.
 * @typedef {{ text: string, over: string, label: string, problems: Problem[], left?: string }} Typed */

/** @typedef {{ title: string, body: View, isWide?: boolean, closed?: () => void }} Dialog */

export const app = {
  /** @type {State | null} */
  state: null,
  /** @type {View} */
  view: () => null,
  /** By each field's key.
   * @type {Map<string, Typed>} */
  typed: new Map(),
  /** @type {Dialog | null} */
  dialog: null,
  /** @type {{ problems?: Problem[], said?: string } | null} */
  notice: null,
  /** What is being waited for, once that has taken a while, and the share that is done.
   * @type {[Both, number] | null} */
  progress: null,
  /** How many requests the user is waiting for. */
  waiting: 0,
  hasStopped: false,
  /** main.js sets these two. */
  redraw() {},
  /** @type {() => Promise<View>} */
  load: async () => () => null,
};

/** Where the user is. It is kept in the address, so that Back works.
 * @type {(name: string) => string | null} */
export const route = (name) => new URLSearchParams(location.hash.slice(1)).get(name);

/** @type {(name: string) => Address | null} */
export const routeAddress = (name) => JSON.parse(route(name) ?? "null");

/** @typedef {Record<string, string | number | Address | null | undefined>} Place */

/** A link that changes some parts of the route.
 * @type {(changes: Place, from?: string) => string} */
export function link(changes, from = location.hash.slice(1)) {
  const parts = new URLSearchParams(from);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null || value === undefined) parts.delete(name);
    else parts.set(name, Array.isArray(value) ? JSON.stringify(value) : String(value));
  }
  return `#${parts}`;
}

/** A link to another screen of this project.
 * @type {(screen: string, place?: Place) => string} */
export const linkTo = (screen, place) => link({ project: route("project"), screen, ...place }, "");

/** @type {(href: string) => void} */
export const go = (href) => void (location.hash = href);

/** @type {(a: unknown, b: unknown) => boolean} */
export const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** The screens that take long on a large project, and that change only with its version. */
const KEPT = ["records", "tree", "summary", "lots", "plan"];

/** @type {Map<string, { occasion: string, answer: any }>} */
const kept = new Map();

/** @type {<Name extends keyof Screens>(screen: Name, details?: object) => Promise<Screens[Name]>} */
export async function show(screen, details) {
  const occasion = `${route("project")} ${app.state?.version} ${document.documentElement.lang}`;
  if (kept.get(screen)?.occasion === occasion) return kept.get(screen)?.answer;
  const answer = await ask(`project/${route("project")}/show`, { screen, ...details });
  if (KEPT.includes(screen)) kept.set(screen, { occasion, answer });
  return answer;
}

/** Null in place of the answer about something that is no longer in the project.
 * @type {(error: unknown) => null} */
export function unlessGone(error) {
  if (error instanceof Refused && error.problems[0].code === "gone") return null;
  throw error;
}

/** @type {(dialog: Dialog | null) => void} */
export function openDialog(dialog) {
  const old = app.dialog;
  // Closing it in this way gives the focus back to where it was.
  document.querySelector("dialog")?.close();
  app.dialog = dialog;
  old?.closed?.();
  app.redraw();
}

/** @type {(said: string) => void} */
export function tell(said) {
  const notice = (app.notice = { said });
  app.redraw();
  setTimeout(() => {
    if (app.notice === notice) app.notice = null;
    app.redraw();
  }, 6000);
}

/** @type {(problems: Problem[]) => void} */
export const notify = (problems) => void (app.notice = { problems });

/** Does something that the user waits for. What it is refused goes to `refused`, or else into a notice.
 * @type {<T>(work: () => Promise<T>, refused?: (problems: Problem[]) => void) => Promise<T | undefined>} */
export async function attempt(work, refused = notify) {
  app.waiting += 1;
  // Drawn once the work is under way, so that the server need not wait for it.
  queueMicrotask(app.redraw);
  try {
    return await work();
  } catch (error) {
    if (error instanceof Stopped) app.hasStopped = true;
    else if (error instanceof Refused) refused(error.problems);
    else {
      app.notice = { problems: [problem(`页面出错：${error}`, `the page went wrong: ${error}`)] };
      console.error(error);
    }
  } finally {
    app.waiting -= 1;
    if (app.waiting === 0) app.progress = null;
    app.redraw();
  }
}

/** @type {Promise<void> | null} */
let loading = null;
let isStale = false;

/** Loads the screen again. It resolves once what is shown is no older than this call. */
export function refresh() {
  isStale = true;
  return (loading ??= (async () => {
    while (isStale) {
      isStale = false;
      await attempt(async () => {
        const place = location.hash;
        const view = await app.load();
        if (place === location.hash) app.view = view;
      }, (problems) => {
        // What is on the screen is of another place, or of an older version.
        app.view = () => null;
        notify(problems);
      });
    }
    loading = null;
  })());
}
