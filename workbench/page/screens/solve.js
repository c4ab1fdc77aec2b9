// "What would pass?": one result drawn against one of its inputs, with the answer ready to apply.

import { app, attempt, openDialog, show } from "../app.js";
import { edit } from "../changes.js";
import { h } from "../dom.js";
import { unitWords, withUnit } from "../fields.js";
import { marked } from "../parts.js";
import { listed, markWord, t } from "../words.js";
import { extent, ticks } from "./axes.js";
import { showSource } from "./working.js";

/** The end of a span that is nearest to the present value, and that some check sets.
 * @type {(spans: [End, End][], present: number | null) => End | undefined} */
const nearest = (spans, present) =>
  spans.flat().filter(({ setBy }) => setBy.length > 0).sort((a, b) => Math.abs(a.at - (present ?? 0)) - Math.abs(b.at - (present ?? 0)))[0];

/** @type {(spans: [End, End][], unit: string) => string} */
function spanWords(spans, unit) {
  const bound = (/** @type {End} */ { digits, setBy }, /** @type {string} */ words) =>
    setBy.length > 0 ? [`${words} ${digits} ${unitWords(unit)}`.trim() + t(`（${listed(setBy)}）`, ` (${listed(setBy)})`)] : [];
  const span = (/** @type {[End, End]} */ [low, high]) =>
    [...bound(low, t("不小于", "at least")), ...bound(high, t("不大于", "at most"))].join(t("，且", ", and ")) || `${low.digits} … ${high.digits} ${unitWords(unit)}`;
  return spans.map(span).join(t("；或", "; or "));
}

/** Of the values that were tried, the nearest to the present one at which this check alone passes.
 * @type {(solution: Solution) => string | undefined} */
function passingAlone({ trials, present }) {
  const passing = trials.filter(({ status }) => status === "pass").map(({ at }) => at);
  const [nearest] = passing.sort((a, b) => Math.abs(a - (present ?? 0)) - Math.abs(b - (present ?? 0)));
  return nearest === undefined ? undefined : String(Number(nearest.toPrecision(3)));
}

/** @type {(check: string, working: Working) => Promise<void>} */
export async function whatWouldPass(check, { title, thing, inputs }) {
  const numbers = inputs.filter((one) => one.isNumber && one.value !== null);
  let reading = numbers.find((one) => one.owner.length === thing.address.length) ?? numbers[0];
  /** @type {Solution | undefined} */
  let solution;
  let answer = "";
  const solve = (/** @type {Reading} */ chosen) => {
    [reading, solution] = [chosen, undefined];
    app.redraw();
    return attempt(async () => {
      const found = await show("solve", { check, thing: thing.address, owner: chosen.owner, input: chosen.name });
      if (reading !== chosen) return;
      solution = found;
      answer = (nearest(found.advised, found.present) ?? nearest(found.required, found.present))?.digits ?? "";
    });
  };
  const apply = async (/** @type {Event} */ event) => {
    event.preventDefault();
    const value = withUnit(answer.trim(), solution?.unit ?? "");
    if (await edit({ edit: "input", thing: reading.owner, input: reading.name, value })) openDialog(null);
  };
  const action = (/** @type {Solution} */ { unit }) => {
    if (reading.cell) {
      const said = t("这个数取自记录表，工作台不会改写。实测值不满足时应登记处理，而不是改记录。", "This number is from a sheet, which is never written to. A measurement that fails calls for a remedy, not for another number.");
      return h("div.actions", {}, h("p.small.faint", {}, said), h("button", { onclick: () => showSource(reading) }, t("查看单元格", "Show its cell")));
    }
    return h("form.actions", { onsubmit: apply },
      h("label.inline", {}, t("改为", "Change it to"), h("input", { type: "text", size: 9, value: answer, required: true, oninput: (event) => (answer = event.target.value) }), unitWords(unit)),
      h("button.primary", {}, t("采用", "Apply")),
    );
  };
  const body = () => [
    h("label.inline", {}, t("其余不变，只改", "With all else as it is, change"),
      h("select", { value: String(numbers.indexOf(reading)), onchange: (event) => solve(numbers[Number(event.target.value)]) },
        numbers.map((one, at) => h("option", { value: String(at) }, `${one.label} = ${one.value}`)),
      ),
    ),
    solution ? [chart(solution, reading.label), conclusion(solution), action(solution)] : h("p.placeholder.chart", {}, t("正在试算…", "Trying values…")),
  ];
  openDialog({ title: `${t("怎样才能满足", "What would pass")} ${title}${t("？", "?")}`, body });
  if (reading) await solve(reading);
}

/** @type {(solution: Solution) => Child} */
function conclusion(solution) {
  const { required, advised, never, open, undecided, unit } = solution;
  if (required.length === 0) {
    const why = never.length > 0 ? t(`无论取何值都不满足的有：${listed(never)}。`, ` These hold at no value: ${listed(never)}.`) : "";
    const alone = passingAlone(solution);
    const value = `${alone} ${unitWords(unit)}`.trim();
    return [
      h("p", {}, marked("fail", t("只改这一项，不能使有关的检查都满足。", "No value of this alone meets every check that reads it.")), why),
      alone && h("p", {}, t(`本项检查在约 ${value} 处可以满足，但届时另有检查不满足。可换一个输入试试。`, `This check passes at about ${value}, but another then fails. Try another input.`)),
    ];
  }
  const [must, should] = [spanWords(required, unit), spanWords(advised, unit)];
  return [
    h("p", {}, undecided ? marked("unknown", t("未见不满足：", "Nothing is seen to fail: ")) : marked("pass", t("有关的“必须”和“应”都满足：", "Every must and shall that reads it holds: ")), must),
    should !== must && h("p", {}, should ? [marked("pass", t("“宜”也满足：", "The shoulds hold too: ")), should] : marked("warn", t("没有一个值能使“宜”也都满足。", "At no value do all the shoulds hold too."))),
    open.length > 0 && h("p.small.faint", {}, t(`另因缺少资料而无法判定：${listed(open)}`, `Not judged, for want of other data: ${listed(open)}`)),
  ];
}

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [620, 270, 56, 606, 26, 214];

/** @type {(solution: Solution, label: string) => Child} */
function chart({ trials, present, unit, foundUnit }, label) {
  if (trials.length < 2) return null;
  const [left, right] = [trials[0].at, trials[trials.length - 1].at];
  const heights = trials.flatMap(({ found, limits }) => [found, ...limits]).filter((one) => one !== null);
  const [least, most] = extent(heights);
  const margin = (most - least || Math.abs(most) || 1) * 0.08;
  const x = (/** @type {number} */ at) => LEFT + ((at - left) / (right - left)) * (RIGHT - LEFT);
  const y = (/** @type {number} */ value) => BOTTOM - ((value - least + margin) / (most - least + 2 * margin)) * (BOTTOM - TOP);
  const line = (/** @type {(trial: Solution["trials"][0]) => number | null} */ height) =>
    trials.map((trial, at) => {
      const value = height(trial);
      return value === null ? "" : `${at > 0 && height(trials[at - 1]) !== null ? "L" : "M"}${x(trial.at).toFixed(1)},${y(value).toFixed(1)}`;
    }).join("");
  const starts = trials.flatMap((trial, at) => (trial.status === trials[at - 1]?.status ? [] : [{ ...trial, from: x((trial.at + trials[Math.max(0, at - 1)].at) / 2) }]));
  const band = (/** @type {(typeof starts)[0]} */ { status, from }, /** @type {number} */ at) => {
    const to = starts[at + 1]?.from ?? RIGHT;
    return h("g", { class: status }, h("rect.band", { x: from, y: TOP, width: to - from, height: BOTTOM - TOP }), to - from > 60 && h("text.band-name", { x: (from + to) / 2, y: TOP + 16 }, markWord(status)));
  };
  const now = trials.find(({ at }) => at === present);
  const titled = (/** @type {string} */ words, /** @type {string} */ unit) => (unit ? `${words} (${unitWords(unit)})` : words);
  return h("svg.chart", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": t(`这项检查随${label}的变化`, `This check against ${label}`) },
    starts.map(band),
    ticks(left, right, 8).map((at) => [h("path.rule", { d: `M${x(at)},${BOTTOM}v4` }), h("text", { x: x(at), y: BOTTOM + 18 }, at)]),
    heights.length > 0 && [
      ticks(least - margin, most + margin, 5).map((value) => [h("path.grid-line", { d: `M${LEFT},${y(value)}H${RIGHT}` }), h("text.end", { x: LEFT - 6, y: y(value) + 4 }, value)]),
      h("path.limit", { d: line(({ limits }) => limits[0]) + line(({ limits }) => limits[1]) }),
      h("path.curve", { d: line(({ found }) => found) }),
      h("text.start", { x: LEFT, y: 14 }, titled(t("实线：所得值　虚线：限值", "Solid: what is found. Dashed: its limit"), foundUnit)),
    ],
    h("path.rule", { d: `M${LEFT},${TOP}V${BOTTOM}H${RIGHT}` }),
    now && [
      h("path.rule", { d: `M${x(now.at)},${TOP + 24}V${BOTTOM}` }),
      now.found !== null && h("circle", { cx: x(now.at), cy: y(now.found), r: 4.5 }),
      h("text.start", { x: x(now.at) + 5, y: BOTTOM - 7 }, t("现值", "now")),
    ],
    h("text", { x: (LEFT + RIGHT) / 2, y: HEIGHT - 14 }, titled(label, unit)),
  );
}
