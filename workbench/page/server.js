// Requests to the program that serves this page.

import { isChinese } from "./words.js";

const BASE = new URL("../", import.meta.url);

/** The program answered, and would not do it. */
export class Refused extends Error {
  /** @param {Problem[]} problems */
  constructor(problems) {
    super(problems[0].message.en);
    this.problems = problems;
  }
}

/** The program did not answer, or it is another run of it that knows nothing of this page. */
export class Stopped extends Error {}

/** @type {(zh: string, en: string) => Problem} */
export const problem = (zh, en) => ({ code: "page", message: { zh, en }, help: null, cell: null, line: null });

/** @type {(path: string, body: object) => Promise<Response>} */
export async function send(path, body) {
  const isFile = body instanceof Blob;
  const headers = {
    "accept-language": isChinese() ? "zh" : "en",
    "content-type": isFile ? "application/octet-stream" : "application/json",
  };
  const request = fetch(new URL(path, BASE), { method: "POST", headers, body: isFile ? body : JSON.stringify(body) });
  const response = await request.catch(() => null);
  if (!response || response.status === 403) throw new Stopped();
  if (response.ok) return response;
  if (response.status === 413) throw new Refused([problem("内容太多，无法一次提交", "that is too much to send at once")]);
  const said = await response.json().catch(() => null);
  throw new Refused(said?.problems ?? [problem("程序不能理解这个请求", "the program cannot follow this request")]);
}

/** @type {(path: string, body: object) => Promise<any>} */
export const ask = async (path, body) => (await send(path, body)).json();

/** @type {(errand: string, details?: object) => Promise<any>} */
export const errand = (errand, details) => ask("home", { errand, ...details });
