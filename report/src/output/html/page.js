// Filters and searches the results of a report. The page can be read without it.

/**
 * Things under one parent whose results are not worked out on the page.
 * @typedef {object} List
 * @property {string} prefix What comes before each id in a subject's name.
 * @property {string} top The thing directly under the project that they are in.
 * @property {number[]} checks The numbers of their checks.
 * @property {string[]} rows Fields between tabs: an id, a digit for each check's status, and each adverse finding.
 */
/** @typedef {{ keyword: string, label: string, adverse: boolean }} Status */
/** @typedef {{ statuses: Status[], lists: List[] }} Index */
/** @typedef {{ statuses: Set<string>, clause: string, top: string, search: string }} Filter */
/** @typedef {{ name: string, searched: string, clause: string }} Check */
/** @typedef {{ status: Status, check: Check, who: string, found: string }} Hit */

/** How many results from the index are listed at a time. */
const BATCH = 200;
/** A group is opened when a filter leaves no more than this many results in all. */
const FEW = 60;

/** @type {(selector: string, within?: ParentNode) => HTMLElement[]} */
const all = (selector, within = document) => Array.from(within.querySelectorAll(selector));
/** Text as it is compared: full-width and upper-case letters are the same as the others. @type {(text: string) => string} */
const folded = (text) => text.normalize("NFKC").toLowerCase().trim();

const form = /** @type {HTMLFormElement} */ (document.getElementById("filter"));
const others = document.getElementById("others");
const chinese = document.documentElement.lang.startsWith("zh");

/** @type {Check[]} */
const checks = [];
const results = all(".check").flatMap((element) => {
  const name = element.dataset.name ?? "";
  const check = { name, searched: folded(name), clause: element.parentElement?.dataset.clause ?? "" };
  checks.push(check);
  return all(".result", element).map((row) => ({ row, check, who: folded(all(".who", row)[0].textContent ?? "") }));
});

/** @type {Index | undefined} */
let index;
let listed = BATCH;

/** @returns {Filter} */
function readFilter() {
  const data = new FormData(form);
  const [clause, top, search] = ["clause", "top", "search"].map((name) => String(data.get(name) ?? ""));
  return { statuses: new Set(data.getAll("status").map(String)), clause, top, search: folded(search) };
}

/** Whether a result is kept. `named` says whether its subject has the text that is searched for.
 * @type {(filter: Filter, check: Check, status: string, top: string, named: boolean) => boolean} */
const keeps = (filter, check, status, top, named) =>
  (filter.statuses.size > 0 ? filter.statuses.has(status) : status !== "not_applicable" || filter.clause !== "") &&
  (filter.clause === "" || filter.clause === check.clause) &&
  (filter.top === "" || filter.top === top) &&
  (named || check.searched.includes(filter.search));

/**
 * The first results in the index that a filter keeps, worst first, and how many there are.
 * @param {Filter} filter
 * @returns {{ hits: Hit[], count: number }}
 */
function searchIndex(filter) {
  index ??= /** @type {Index} */ (JSON.parse(document.getElementById("index")?.textContent ?? ""));
  const { statuses, lists } = index;
  // A thing whose id is just what was typed comes before those that only contain it.
  const ranked = Array.from({ length: 2 * statuses.length }, () => /** @type {Hit[]} */ ([]));
  let count = 0;
  for (const list of lists) {
    for (const row of list.rows) {
      const [id, digits, ...findings] = row.split("\t");
      const named = filter.search === "" || folded(list.prefix + id).includes(filter.search);
      const rank = named && folded(id) === filter.search ? 0 : statuses.length;
      list.checks.forEach((number, column) => {
        const status = statuses[Number(digits[column])];
        const found = (status?.adverse && findings.shift()) || "";
        if (status && keeps(filter, checks[number], status.keyword, list.top, named)) {
          const hits = ranked[rank + Number(digits[column])];
          count += 1;
          if (hits.length < listed) hits.push({ status, check: checks[number], who: list.prefix + id, found });
        }
      });
    }
  }
  return { hits: ranked.flat().slice(0, listed), count };
}

/** @param {Hit} hit */
function listItem({ status, check, who, found }) {
  const item = document.createElement("li");
  for (const [text, className] of [[status.label, `mark ${status.keyword}`], [check.name, ""], [who, "who"], [found, ""]]) {
    item.append(Object.assign(document.createElement("span"), { textContent: text, className }), " ");
  }
  return item;
}

function applyFilter() {
  const filter = readFilter();
  const active = filter.statuses.size > 0 || filter.clause + filter.top + filter.search !== "";
  let shown = 0;
  for (const { row, check, who } of results) {
    row.hidden = !keeps(filter, check, row.dataset.status ?? "", row.dataset.top ?? "", who.includes(filter.search));
    if (!row.hidden) shown += 1;
  }
  for (const holder of all(".check, .clause")) holder.hidden = !holder.querySelector(".result:not([hidden])");
  for (const group of all(".group")) group.toggleAttribute("open", active && shown <= FEW);
  const { hits, count } = active && others ? searchIndex(filter) : { hits: [], count: 0 };
  if (others) {
    others.hidden = count === 0;
    all("ul", others)[0].replaceChildren(...hits.map(listItem));
    all("button", others)[0].hidden = hits.length === count;
  }
  const total = shown + count;
  const said = chinese ? `筛选出 ${total} 项结果。` : `Results that match: ${total}.`;
  const below = chinese ? `其中 ${count} 项列在本节末尾。` : ` ${count} of them are listed at the end of this section.`;
  all("#matches")[0].textContent = active ? said + (count > 0 && shown > 0 ? below : "") : "";
  document.body.classList.toggle("filtered", active);
}

/** @param {string} [status] The one status to keep. */
function clearFilter(status) {
  form.reset();
  if (status) all(`input[value="${status}"]`, form)[0].click();
  else applyFilter();
}

form.hidden = false;
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("input", () => {
  listed = BATCH;
  applyFilter();
});
all("button", form)[0].addEventListener("click", () => clearFilter());
others?.querySelector("button")?.addEventListener("click", () => {
  listed += BATCH;
  applyFilter();
});
for (const link of all("a[data-only]")) link.addEventListener("click", () => clearFilter(link.dataset.only));
for (const link of all('a[href^="#check-"]')) {
  link.addEventListener("click", () => {
    clearFilter();
    const check = all(link.getAttribute("href") ?? "")[0];
    for (const selector of [".group", ".adverse"]) check.querySelector(selector)?.setAttribute("open", "");
  });
}
// Newer browsers open these by a style alone.
addEventListener("beforeprint", () => {
  const closed = all(".printed:not([open])");
  closed.forEach((details) => details.setAttribute("open", ""));
  addEventListener("afterprint", () => closed.forEach((details) => details.removeAttribute("open")), { once: true });
});
applyFilter();
