// The page's language, and the words that every screen uses.

const root = document.documentElement;
root.lang = localStorage.getItem("language") ?? root.lang;

export const isChinese = () => root.lang.startsWith("zh");

export function switchLanguage() {
  root.lang = isChinese() ? "en" : "zh-CN";
  localStorage.setItem("language", root.lang);
}

/** @type {(zh: string, en: string) => string} */
export const t = (zh, en) => (isChinese() ? zh : en);

/** A pack's text in the page's language, or in the other if it has only that.
 * @type {(text: Both | null | undefined) => string} */
export const pick = (text) => (text ? t(text.zh || text.en, text.en || text.zh) : "");

/** A message with its quoted parts in the language's own quotation marks.
 * @type {(text: Both | null) => string} */
export const prose = (text) => pick(text).replace(isChinese() ? / ?`([^`]*)` ?/g : /`([^`]*)`/g, "“$1”");

/** @type {(items: string[]) => string} */
export const listed = (items) => items.join(t("、", ", "));

/** @type {(count: number) => string} */
export const figure = (count) => count.toLocaleString("en");

/** @type {(count: number) => string} */
export const checks = (count) => t(`${count} 项检查`, count === 1 ? "1 check" : `${count} checks`);

/** @type {(path: string) => string} */
export const fileName = (path) => path.split(/[/\\]/).findLast(Boolean) ?? path;

/** Each mark's sign, which tells it apart without colour, and its words. Worst first.
 * @type {Record<Mark, [string, string, string]>} */
export const MARKS = {
  fail: ["✗", "不满足", "Fail"],
  error: ["‼", "出错", "Error"],
  warn: ["▲", "警告", "Warning"],
  unknown: ["?", "待定", "Unknown"],
  allowed: ["◎", "已处理或在允许范围内", "Remedied or covered"],
  note: ["◆", "提示", "Note"],
  pass: ["✓", "满足", "Pass"],
  not_applicable: ["–", "不适用", "Does not apply"],
};

/** @type {(mark: Mark) => string} */
export const markWord = (mark) => t(MARKS[mark][1], MARKS[mark][2]);

/** @type {() => [string, string][]} */
export const stages = () => [
  ["design", t("设计", "Design")],
  ["construction", t("施工", "Construction")],
  ["acceptance", t("验收", "Acceptance")],
];
