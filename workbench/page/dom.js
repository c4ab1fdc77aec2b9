// Describes elements, and brings the page into line with a description. An element that stays keeps its focus, its
// scroll and any half-typed Chinese. Text is always set as text.

const SVG = "http://www.w3.org/2000/svg";
const PROPERTIES = new Set(["value", "checked", "disabled"]);
const NOT_ATTRIBUTES = new Set(["key", "html", "drawn"]);

/** The one way to markup, for what the report has written and escaped. The page's policy forbids any other. */
const report = window.trustedTypes?.createPolicy("report", { createHTML: (html) => html });

/** @type {WeakMap<Node, Props>} */
const given = new WeakMap();

/** An element, such as `h("p.faint", {}, "text")`. Besides attributes and handlers, `props` may have a `key` that
 * tells it from its siblings, the report's `html`, and `drawn`, which is given the element after each drawing.
 * @type {(selector: string, props?: Props, ...children: Child[]) => Drawn} */
export function h(selector, props = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const names = [...classes, props.class].filter(Boolean).join(" ");
  return { tag, props: { ...props, class: names || undefined }, children: flattened(children) };
}

/** @type {(child: Child) => (Drawn | string)[]} */
function flattened(child) {
  if (Array.isArray(child)) return child.flatMap(flattened);
  if (child === null || child === undefined || typeof child === "boolean" || child === "") return [];
  return [typeof child === "number" ? String(child) : child];
}

/** @type {(root: Element, content: Child) => void} */
export function draw(root, content) {
  /** @type {(() => void)[]} */
  const after = [];
  drawChildren(root, flattened(content), after);
  after.forEach((call) => call());
}

/** @type {(parent: Element, wanted: (Drawn | string)[], after: (() => void)[]) => void} */
function drawChildren(parent, wanted, after) {
  /** @type {Map<string, ChildNode[]>} */
  const spare = new Map();
  for (const node of parent.childNodes) {
    const name = node instanceof Element ? `${node.localName} ${given.get(node)?.key}` : "";
    if (!spare.get(name)?.push(node)) spare.set(name, [node]);
  }
  const nodes = wanted.map((one) => {
    if (typeof one === "string") {
      const text = spare.get("")?.shift() ?? document.createTextNode("");
      if (text.nodeValue !== one) text.nodeValue = one;
      return text;
    }
    const space = one.tag === "svg" ? SVG : parent.namespaceURI;
    const element = spare.get(`${one.tag} ${one.props.key}`)?.shift() ?? document.createElementNS(space, one.tag);
    return drawElement(/** @type {Element} */ (element), one, after);
  });
  for (const unused of spare.values()) unused.forEach((node) => node.remove());
  let next = parent.firstChild;
  for (const node of nodes) {
    if (node === next) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

/** @type {(element: Element, drawn: Drawn, after: (() => void)[]) => Element} */
function drawElement(element, { props, children }, after) {
  const old = given.get(element) ?? {};
  given.set(element, props);
  // Outer ones first: a dialog must be open before anything in it can be scrolled to.
  const { drawn } = props;
  if (typeof drawn === "function") after.push(() => drawn(element));
  if (typeof props.html !== "string") drawChildren(element, children, after);
  else if (props.html !== old.html) element.innerHTML = report?.createHTML(props.html) ?? props.html;

  for (const name of Object.keys({ ...old, ...props })) {
    const value = props[name];
    if (name.startsWith("on")) {
      Reflect.set(element, name, value ?? null);
    } else if (PROPERTIES.has(name)) {
      if (Reflect.get(element, name) !== (value ?? "")) Reflect.set(element, name, value ?? "");
    } else if (!NOT_ATTRIBUTES.has(name) && value !== old[name]) {
      const isAbsent = value === undefined || value === null || (value === false && !name.startsWith("aria-"));
      if (isAbsent) element.removeAttribute(name);
      else element.setAttribute(name, String(value));
    }
  }
  return element;
}

/** @type {WeakMap<Element, unknown>} */
const occasions = new WeakMap();

/** A `drawn` that acts on its element once for each `occasion`, and not at every drawing.
 * @type {(occasion: unknown, act: (element: HTMLElement) => void) => (element: HTMLElement) => void} */
export const once = (occasion, act) => (element) => {
  if (occasions.get(element) === occasion) return;
  occasions.set(element, occasion);
  act(element);
};
