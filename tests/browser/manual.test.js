// The checkers' manual: its steps can be done, and it shows the pictures that they give.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { MANUAL, takePictures } from "./manual-pictures.js";

test("the checkers' manual can be followed, and has each of its pictures", async (context) => {
  const folder = mkdtempSync(join(tmpdir(), "tiaowen-"));
  context.after(() => rmSync(folder, { recursive: true }));
  await takePictures(folder);
  const shown = [...readFileSync(join(MANUAL, "checker.zh.md"), "utf8").matchAll(/\]\(pictures\/(.+?)\)/g)].map(([, name]) => name).sort();
  assert.deepEqual(readdirSync(folder).sort(), shown);
  assert.deepEqual(readdirSync(join(MANUAL, "pictures")).sort(), shown);
});
