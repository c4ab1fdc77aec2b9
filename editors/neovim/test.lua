-- Drives a headless Neovim that has loaded tiaowen.lua: it types, and reads what the editor shows.

---@param what string
---@param ready fun(): boolean
local function await(what, ready)
  assert(vim.wait(60000, ready, 20), "no " .. what)
end

---@param path string
---@param lines string[]
local function edit(path, lines)
  vim.fn.writefile(lines, path)
  vim.cmd("edit " .. vim.fn.fnameescape(path))
end

---@return table[]
local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

--- The labels that are offered at the end of a line.
---@param line integer counted from 1
---@return string[]
local function completions(line)
  local _, character = vim.str_utfindex(vim.fn.getline(line))
  local position = { line = line - 1, character = character }
  local params = { textDocument = vim.lsp.util.make_text_document_params(), position = position }
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/completion", params, 60000))
  return vim.tbl_map(function(item)
    return item.label
  end, answer.result.items)
end

local function run()
  local folder = vim.fn.tempname() .. "/规则 目录"
  vim.fn.mkdir(folder, "p")
  local manifest = { "format = 1", 'id = "a"', 'version = "1.0.0"', 'title = { en = "A" }', "[dependencies]" }
  vim.fn.writefile(vim.list_extend(manifest, { 'ground = "1"' }), folder .. "/pack.toml")

  local mistaken = "    shall 𠮷: diamter <= 1 m"
  edit(folder .. "/a.clause", { 'clause 1 "甲" {', "    for zone", mistaken, "}" })
  assert(vim.bo.filetype == "tiaowen", "the file type is " .. vim.bo.filetype)
  await("diagnostic", function()
    return #errors() == 1
  end)
  local found = errors()[1]
  assert(mistaken:sub(found.col + 1, found.end_col) == "diamter", vim.inspect(found))

  vim.fn.setline(3, "    shall 𠮷: diameter <= 1 m")
  await("clearing", function()
    return #errors() == 0
  end)

  vim.fn.setline(3, "    shall 𠮷: 桩径")
  assert(completions(3)[1] == "diameter", vim.inspect(completions(3)))

  vim.bo.modified = false
  edit(folder .. "/project.toml", { "format = 1", 'standards = ["tcecs-rcp"]', "[[zone]]", "diameter = 550" })
  await("input error", function()
    return #errors() == 1 and errors()[1].lnum == 3
  end)
end

local passed, failure = pcall(run)
io.stdout:write(passed and "neovim: 1 passed, 0 failed\n" or failure .. "\nneovim: 0 passed, 1 failed\n")
vim.cmd(passed and "qall!" or "cquit")
