// Finds the program on invented systems, in which a workspace has one of its own.

import assert from "node:assert/strict";
import { test } from "node:test";
import { findProgram, type System } from "../src/program";

function system(windows: boolean, path: string, installed: string): System {
  const inWorkspace = (file: string): boolean => !/^(\/|[A-Z]:\\)/.test(file);
  return { windows, path, home: "/home/li", canRun: (file) => file === installed || inWorkspace(file) };
}

void test("a name is found in the absolute folders of the PATH", () => {
  const unix = system(false, ".::bin:/usr/bin:/opt/bin", "/opt/bin/tiaowen");
  assert.equal(findProgram("tiaowen", unix), "/opt/bin/tiaowen");
  assert.equal(findProgram("", unix), "/opt/bin/tiaowen");
  const windows = system(true, '.;;C:\\Windows;"D:\\条文 工具"', "D:\\条文 工具\\tiaowen.exe");
  assert.equal(findProgram("tiaowen", windows), "D:\\条文 工具\\tiaowen.exe");
  assert.equal(findProgram("tiaowen.exe", windows), "D:\\条文 工具\\tiaowen.exe");
});

void test("a full path is taken as it is", () => {
  assert.equal(findProgram("~/bin/tiaowen", system(false, "", "/home/li/bin/tiaowen")), "/home/li/bin/tiaowen");
  assert.equal(findProgram("D:\\bin\\tiaowen", system(true, "", "D:\\bin\\tiaowen.exe")), "D:\\bin\\tiaowen.exe");
});

void test("a workspace's own program is never the answer", () => {
  for (const setting of ["tiaowen", "./tiaowen", "bin/tiaowen", ".\\tiaowen.exe", "C:tiaowen.exe"]) {
    assert.equal(findProgram(setting, system(true, ".;C:\\Windows", "")), undefined, setting);
    assert.equal(findProgram(setting, system(false, ".:/usr/bin", "")), undefined, setting);
  }
});
