// Runs the grammar in the engine that VS Code uses.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const GRAMMAR = "syntaxes/tiaowen.tmLanguage.json";
const PACKS = "../../standards/packs";

const loaded = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => ({
    createOnigScanner,
    createOnigString,
  })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(GRAMMAR, "utf8"), GRAMMAR)),
}).loadGrammar("source.tiaowen");

/** Each coloured stretch of a text, as `text:scope`. */
async function colours(text: string): Promise<string[]> {
  const grammar = await loaded;
  assert.ok(grammar);
  let state = INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.flatMap(({ startIndex, endIndex, scopes }) =>
      scopes.slice(1).map((scope) => `${line.slice(startIndex, endIndex).trim()}:${scope.replace(".tiaowen", "")}`),
    );
  });
}

const CASES: [string, string[]][] = [
  ["clause B.0.9 {", ["clause:storage.type", "B.0.9:entity.name.section"]],
  ["  应 桩径: d", ["应:keyword.control", "桩径:entity.name.tag"]],
  ["clause 第十二条 {", ["clause:storage.type", "第十二条:entity.name.section"]],
  ["[6.2.2(1)].x", ["6.2.2(1):entity.name.section"]],
  ["  shall not wet: a", ["shall not:keyword.control", "wet:entity.name.tag"]],
  ["  不宜 wet: 600 °C·d", ["不宜:keyword.control", "wet:entity.name.tag", "600:constant.numeric", "°C·d:support.type.unit"]],
  ["m * 18 kN/m3", ["*:keyword.operator", "18:constant.numeric", "kN/m3:support.type.unit"]],
  ["2:8 or f_1", ["2:8:constant.numeric", "or:keyword.operator.word"]],
  ["[my-pack 4.2].x", ["my-pack:entity.name.namespace", "4.2:entity.name.section"]],
  ["  kind is soil # 注 \"", ["is:keyword.operator.word", '# 注 ":comment.line.number-sign']],
  ["  given(load)，", ["given:entity.name.function", "，:invalid.illegal.full-width"]],
  ['"#\n1', ['":string.quoted.double', "#:string.quoted.double", "1:constant.numeric"]],
];

for (const [text, expected] of CASES) {
  void test(JSON.stringify(text), async () => {
    assert.deepEqual(await colours(text), expected);
  });
}

void test("every clause of the shipped packs is coloured, and nothing is marked as wrong", async () => {
  const names = readdirSync(PACKS, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".clause"));
  const text = names.map((name) => readFileSync(join(PACKS, name), "utf8")).join("\n");
  const found = await colours(text);
  assert.equal(found.filter((one) => one === "clause:storage.type").length, text.match(/^clause /gm)?.length);
  assert.deepEqual(found.filter((one) => one.includes(":invalid")), []);
});
