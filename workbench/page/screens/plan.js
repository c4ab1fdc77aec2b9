// A plan of things, each marked with its worst result. It is a canvas, so that a hundred thousand stay smooth.

import { go, link, route, routeAddress, same, tell } from "../app.js";
import { h } from "../dom.js";
import { empty, marked, navLink } from "../parts.js";
import { figure, markWord, pick, t } from "../words.js";
import { extent } from "./axes.js";
import { paint, place } from "./plan-paint.js";

/** The middle of what is shown, and how many pixels a unit takes. Until the user moves it, it fits the canvas.
 * @typedef {{ x: number, y: number, scale: number, isMoved: boolean }} Camera */

/** How many things that need attention are named under the plan. */
const NAMED = 24;

/** By plan, so that an edit does not lose the user's place.
 * @type {Map<string, Camera>} */
const cameras = new Map();

/** @type {(plans: Plan[]) => View} */
export function planView(plans) {
  const plan = plans[Number(route("plan"))] ?? plans[0];
  const others = () => plans.length > 1 && h("div.filters", {}, plans.map((one, at) => navLink(link({ plan: at }), one === plan, one.parent.name)));
  if (!plan?.points.ids.length) return () => [others(), empty(t("记录中没有坐标", "The records have no coordinates"), t("给出坐标后，这里按位置画出每一个的结果。", "Once they do, each result is drawn here in its place."))];

  const { ids, marks, unplaced } = plan.points;
  const key = `${route("project")} ${plan.parent.address} ${plan.kind}`;
  const camera = cameras.get(key) ?? { x: 0, y: 0, scale: 1, isMoved: false };
  cameras.set(key, camera);
  const addressOf = (/** @type {number} */ at) => /** @type {Address} */ ([...plan.parent.address, [plan.kind, ids[at]]]);
  const linkOf = (/** @type {number} */ at) => link({ thing: addressOf(at), working: null, on: null });
  const shown = routeAddress("thing");
  const chosen = shown && same(shown.slice(0, -1), plan.parent.address) ? ids.indexOf(shown[shown.length - 1][1]) : -1;
  const counts = plan.marks.map(() => 0);
  for (const mark of marks) counts[mark] += 1;
  const adverse = ["fail", "error", "warn"].flatMap((name) => [...marks.keys()].filter((at) => plan.marks[marks[at]] === name));
  const board = new Board(plan, camera, chosen, (at) => go(linkOf(at)));

  const find = (/** @type {SubmitEvent & { target: HTMLFormElement }} */ event) => {
    event.preventDefault();
    const typed = String(new FormData(event.target).get("id")).trim();
    const at = ids.findIndex((id) => id.toLowerCase() === typed.toLowerCase());
    if (at < 0) return tell(t(`图上没有 ${typed}`, `${typed} is not on the plan`));
    board.centre(at);
    go(linkOf(at));
  };
  const button = (/** @type {string} */ sign, /** @type {string} */ label, /** @type {() => void} */ onclick) => h("button", { onclick, title: label, "aria-label": label }, sign);
  return () => h("div.plan", {},
    others(),
    h("div.filters", { key: "legend" },
      plan.marks.map((mark, at) => counts[at] > 0 && marked(mark, `${markWord(mark)} ${figure(counts[at])}`)),
      unplaced > 0 && h("span.faint", {}, t(`另有 ${figure(unplaced)} 处无坐标，未画出`, `${figure(unplaced)} more have no coordinates`)),
      h("form", { onsubmit: find }, h("input", { type: "search", name: "id", placeholder: t("按编号查找", "Find by id"), "aria-label": t("按编号查找", "Find by id") })),
    ),
    h("div.board", { key: "board" },
      h("canvas", { key, tabindex: 0, role: "img", "aria-label": pick(plan.title), ...board.handlers() }),
      h("div.zoom", {}, button("+", t("放大", "Zoom in"), () => board.zoom(1.6)), button("−", t("缩小", "Zoom out"), () => board.zoom(1 / 1.6)), button("⤢", t("显示全部", "Fit"), () => board.fit())),
    ),
    adverse.length > 0 && h("div.filters.small", { key: "adverse" },
      adverse.slice(0, NAMED).map((at) => h("a", { href: linkOf(at), onclick: () => board.reveal(at) }, marked(plan.marks[marks[at]], ids[at]))),
      adverse.length > NAMED && h("span.faint", {}, t(`等 ${figure(adverse.length)} 处`, `and ${figure(adverse.length - NAMED)} more`)),
    ),
  );
}

/** A plan on its canvas, with the ways to move about it. */
class Board {
  /** @type {HTMLCanvasElement | null} */
  canvas = null;
  hovered = -1;
  isDue = false;
  /** Where the pointer went down, and whether it has moved since.
   * @type {{ x: number, y: number, hasMoved: boolean } | null} */
  drag = null;

  /** @param {Plan} plan @param {Camera} camera @param {number} chosen @param {(at: number) => void} choose */
  constructor(plan, camera, chosen, choose) {
    this.plan = plan;
    this.camera = camera;
    this.chosen = chosen;
    this.choose = choose;
    this.xs = extent(plan.points.x);
    this.ys = extent(plan.points.y);
    const [width, height, count] = [this.xs[1] - this.xs[0], this.ys[1] - this.ys[0], plan.points.ids.length];
    /** About how far apart the things are. */
    this.pitch = Math.max(Math.sqrt((width * height) / count), Math.max(width, height) / count) || 1;
  }

  repaint() {
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      this.isDue = false;
      if (!this.canvas?.isConnected) return;
      const { camera, canvas, xs, ys, pitch } = this;
      if (!camera.isMoved) {
        const scale = Math.min((canvas.clientWidth - 110) / (xs[1] - xs[0] + pitch), (canvas.clientHeight - 70) / (ys[1] - ys[0] + pitch));
        Object.assign(camera, { x: (xs[0] + xs[1]) / 2, y: (ys[0] + ys[1]) / 2, scale: Math.max(scale, 1e-9) });
      }
      paint(canvas, this.plan, camera, { gap: pitch * camera.scale, chosen: this.chosen, hovered: this.hovered });
    });
  }

  /** @param {Partial<Camera>} to */
  move(to) {
    Object.assign(this.camera, to, { isMoved: true });
    this.repaint();
  }

  fit() {
    this.camera.isMoved = false;
    this.repaint();
  }

  /** Zooms about a point, given in pixels from the middle.
   * @param {number} factor */
  zoom(factor, right = 0, up = 0) {
    const { x, y, scale } = this.camera;
    const next = Math.min(Math.max(scale * factor, 0.02 / this.pitch), 600 / this.pitch);
    this.move({ x: x + right / scale - right / next, y: y + up / scale - up / next, scale: next });
  }

  /** @param {number} at */
  centre(at) {
    this.move({ x: this.plan.points.x[at], y: this.plan.points.y[at], scale: Math.max(this.camera.scale, 44 / this.pitch) });
  }

  /** Moves to a thing only if it would be lost among the others, or may be out of sight.
   * @param {number} at */
  reveal(at) {
    if (this.camera.isMoved || this.pitch * this.camera.scale < 12) this.centre(at);
  }

  /** The thing under the pointer. Where several are, one that is not met comes first.
   * @param {MouseEvent} event */
  under({ offsetX, offsetY }) {
    if (!this.canvas) return -1;
    const { x, y, marks } = this.plan.points;
    const { across, down } = place(this.canvas, this.camera);
    let [best, least] = [-1, 14];
    for (let at = 0; at < x.length; at += 1) {
      const right = across(x[at]) - offsetX;
      if (Math.abs(right) > 20) continue;
      const distance = Math.hypot(right, down(y[at]) - offsetY) - (marks[at] < 3 ? 4 : 0);
      if (distance < least) [best, least] = [at, distance];
    }
    return best;
  }

  /** @returns {Props} */
  handlers() {
    return {
      drawn: (/** @type {HTMLCanvasElement} */ canvas) => {
        if (this.canvas === canvas) return;
        this.canvas = canvas;
        watcher?.disconnect();
        watcher = new ResizeObserver(() => this.repaint());
        watcher.observe(canvas);
      },
      onwheel: (/** @type {WheelEvent} */ event) => {
        event.preventDefault();
        const { clientWidth = 0, clientHeight = 0 } = this.canvas ?? {};
        this.zoom(event.deltaY < 0 ? 1.25 : 0.8, event.offsetX - clientWidth / 2, clientHeight / 2 - event.offsetY);
      },
      onpointerdown: (/** @type {PointerEvent} */ event) => {
        this.drag = { x: event.clientX, y: event.clientY, hasMoved: false };
        this.canvas?.setPointerCapture(event.pointerId);
      },
      onpointermove: (/** @type {PointerEvent} */ event) => {
        const { drag, camera } = this;
        if (!drag) return this.hover(this.under(event));
        const [right, down] = [event.clientX - drag.x, event.clientY - drag.y];
        if (!drag.hasMoved && Math.hypot(right, down) < 4) return;
        this.drag = { x: event.clientX, y: event.clientY, hasMoved: true };
        this.move({ x: camera.x - right / camera.scale, y: camera.y + down / camera.scale });
      },
      onpointerup: (/** @type {PointerEvent} */ event) => {
        const at = this.drag && !this.drag.hasMoved ? this.under(event) : -1;
        this.drag = null;
        if (at >= 0) this.choose(at);
      },
      onpointerleave: () => this.hover(-1),
      onkeydown: (/** @type {KeyboardEvent} */ event) => this.press(event),
    };
  }

  /** @param {number} at */
  hover(at) {
    if (at === this.hovered) return;
    this.hovered = at;
    this.canvas?.classList.toggle("pointing", at >= 0);
    this.repaint();
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const { x, y, scale } = this.camera;
    const step = 60 / scale;
    /** @type {Record<string, () => void>} */
    const keys = {
      ArrowLeft: () => this.move({ x: x - step }),
      ArrowRight: () => this.move({ x: x + step }),
      ArrowUp: () => this.move({ y: y + step }),
      ArrowDown: () => this.move({ y: y - step }),
      "+": () => this.zoom(1.6),
      "=": () => this.zoom(1.6),
      "-": () => this.zoom(1 / 1.6),
      0: () => this.fit(),
    };
    if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  }
}

/** Repaints the plan that is showing when its canvas is first laid out, and when its size changes.
 * @type {ResizeObserver | undefined} */
let watcher;
