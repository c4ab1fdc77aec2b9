-- tiaowen for Neovim 0.7 and later. Copy this file to ~/.config/nvim/plugin/.

local config = { name = "tiaowen", cmd = { "tiaowen", "lsp" }, root_dir = vim.fn.getcwd() }
---@type integer?
local client

---@param buffer integer
local function attach(buffer)
  vim.bo[buffer].omnifunc = "v:lua.vim.lsp.omnifunc"
  if vim.lsp.start then
    vim.lsp.start(config, { bufnr = buffer })
  else
    client = client and vim.lsp.get_client_by_id(client) and client or vim.lsp.start_client(config)
    if client then
      vim.lsp.buf_attach_client(buffer, client)
    end
  end
end

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  group = vim.api.nvim_create_augroup("tiaowen", {}),
  pattern = { "*.clause", "*.CLAUSE", "*.rhai", "*.RHAI", "pack.toml", "PACK.TOML", "project.toml", "project.json" },
  callback = function(event)
    if event.file:lower():match("%.clause$") then
      local options = vim.bo[event.buf]
      options.filetype, options.commentstring = "tiaowen", "# %s"
      options.expandtab, options.shiftwidth = true, 4
    end
    attach(event.buf)
  end,
})
