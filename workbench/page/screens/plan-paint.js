// Paints a plan. Each mark has a shape of its own, so that none is told by colour alone.

import { markWord } from "../words.js";
import { ticks } from "./axes.js";

/** @typedef {import("./plan.js").Camera} Camera */

/** As in the style sheet.
 * @type {Record<Mark, string>} */
const COLOURS = {
  fail: "#b3261e", error: "#b3261e", warn: "#b06f00", unknown: "#1f5a96",
  allowed: "#62439b", note: "#62439b", pass: "#6fae87", not_applicable: "#a3aab3",
};
const [INK, FAINT, RULE] = ["#1f2933", "#66707c", "#eceff3"];

/** With more than this in view, marks of one sort are painted as specks. */
const SHAPES = 4000;

/** @type {(canvas: HTMLCanvasElement, camera: Camera) => { across: (x: number) => number, down: (y: number) => number }} */
export function place({ clientWidth, clientHeight }, { x, y, scale }) {
  return { across: (own) => clientWidth / 2 + (own - x) * scale, down: (own) => clientHeight / 2 - (own - y) * scale };
}

/** @type {(pen: CanvasRenderingContext2D, mark: Mark, x: number, y: number, radius: number) => void} */
function shape(pen, mark, x, y, radius) {
  /** @type {(...corners: [number, number][]) => void} */
  const line = (...corners) => corners.forEach(([right, down], at) => pen[at === 0 ? "moveTo" : "lineTo"](x + right * radius, y + down * radius));
  const circle = (/** @type {number} */ size) => {
    pen.moveTo(x + size, y);
    pen.arc(x, y, size, 0, 2 * Math.PI);
  };
  pen.beginPath();
  if (mark === "fail" || mark === "error") [1, -1].forEach((rise) => line([-0.85, -0.85 * rise], [0.85, 0.85 * rise]));
  else if (mark === "warn") line([0, -1.1], [1.1, 0.85], [-1.1, 0.85]);
  else if (mark === "note") line([0, -1], [1, 0], [0, 1], [-1, 0]);
  else if (mark === "unknown") pen.rect(x - radius * 0.8, y - radius * 0.8, radius * 1.6, radius * 1.6);
  else if (mark === "allowed") [radius, radius * 0.45].forEach(circle);
  else circle(mark === "pass" ? radius : radius * 0.5);
  if (["warn", "note", "pass", "not_applicable"].includes(mark)) pen.fill();
  else pen.stroke();
}

/** Writes pixels directly, which is many times quicker than painting each.
 * @type {(pen: CanvasRenderingContext2D, crowds: [Mark, number[]][], across: (index: number) => number, down: (index: number) => number, size: number) => void} */
function specks(pen, crowds, across, down, size) {
  const { width, height } = pen.canvas;
  const image = pen.getImageData(0, 0, width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const side = Math.max(1, Math.round(size * devicePixelRatio));
  for (const [mark, crowd] of crowds) {
    const bytes = [1, 3, 5].map((start) => parseInt(COLOURS[mark].slice(start, start + 2), 16));
    const [colour] = new Uint32Array(new Uint8Array([...bytes, 255]).buffer);
    for (const at of crowd) {
      const left = Math.round(across(at) * devicePixelRatio - side / 2);
      const top = Math.round(down(at) * devicePixelRatio - side / 2);
      if (left < 0 || top < 0 || left + side > width || top + side > height) continue;
      for (let row = top; row < top + side; row += 1) for (let column = left; column < left + side; column += 1) pixels[row * width + column] = colour;
    }
  }
  pen.putImageData(image, 0, 0);
}

/** `gap` is about how many pixels there are between two things.
 * @type {(canvas: HTMLCanvasElement, plan: Plan, camera: Camera, look: { gap: number, chosen: number, hovered: number }) => void} */
export function paint(canvas, plan, camera, { gap, chosen, hovered }) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  if (!pen || width === 0 || height === 0) return;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `11px ${getComputedStyle(canvas).fontFamily}`;
  const { across, down } = place(canvas, camera);
  const { ids, x, y, marks } = plan.points;

  const reach = (/** @type {number} */ middle, /** @type {number} */ pixels) => ticks(middle - pixels / 2 / camera.scale, middle + pixels / 2 / camera.scale, pixels / 80);
  const [columns, rows] = [reach(camera.x, width), reach(camera.y, height)];
  pen.fillStyle = RULE;
  columns.forEach((at) => pen.fillRect(Math.round(across(at)), 0, 1, height));
  rows.forEach((at) => pen.fillRect(0, Math.round(down(at)), width, 1));

  /** @type {[Mark, number[]][]} */
  const layers = plan.marks.map((mark) => [mark, []]);
  for (let at = 0; at < ids.length; at += 1) {
    const left = across(x[at]);
    const top = down(y[at]);
    if (left > -12 && left < width + 12 && top > -12 && top < height + 12) layers[marks[at]][1].push(at);
  }
  // The worst are painted last, over the others.
  layers.reverse();
  const radius = Math.min(10, Math.max(1.5, gap * 0.3));
  const crowds = layers.filter(([, crowd]) => crowd.length > SHAPES);
  if (crowds.length > 0) specks(pen, crowds, (at) => across(x[at]), (at) => down(y[at]), Math.max(2, Math.min(gap * 0.6, 8)));
  for (const [mark, layer] of layers.filter((layer) => !crowds.includes(layer))) {
    const isLoud = ["fail", "error", "warn"].includes(mark);
    const size = isLoud ? Math.max(radius, 4) : radius;
    [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [COLOURS[mark], COLOURS[mark], isLoud ? size * 0.42 : Math.min(1.5, size * 0.4)];
    layer.forEach((at) => shape(pen, mark, across(x[at]), down(y[at]), size));
  }

  [pen.fillStyle, pen.textAlign] = [FAINT, "center"];
  if (gap > 40) layers.forEach(([, layer]) => layer.slice(0, 1000).forEach((at) => pen.fillText(ids[at], across(x[at]), down(y[at]) + radius + 13)));
  pen.textAlign = "left";
  columns.forEach((at) => across(at) > 40 && pen.fillText(String(at), across(at) + 4, height - 6));
  rows.forEach((at) => down(at) < height - 20 && down(at) > 34 && pen.fillText(String(at), 5, down(at) - 4));
  pen.fillText(plan.unit && `(${plan.unit})`, 5, 15);

  for (const at of new Set([chosen, hovered].filter((at) => at >= 0))) {
    const [left, top, words] = [across(x[at]), down(y[at]), `${ids[at]}  ${markWord(plan.marks[marks[at]])}`];
    [pen.strokeStyle, pen.lineWidth, pen.fillStyle, pen.textAlign] = [INK, at === chosen ? 2 : 1, INK, "center"];
    pen.beginPath();
    pen.arc(left, top, radius + 5, 0, 2 * Math.PI);
    pen.stroke();
    const wide = pen.measureText(words).width + 14;
    pen.fillRect(left - wide / 2, top - radius - 29, wide, 20);
    pen.fillStyle = "#fff";
    pen.fillText(words, left, top - radius - 15);
  }
}
