-- What a user's configuration calls.

local client = require('mixfix.client')
local options = require('mixfix.options')

local M = {}

---Sets the options, and starts the server for each buffer that it may know.
---@param chosen? mixfix.Options
function M.setup(chosen)
  options.set(chosen or {})
  if vim.lsp.enable then
    vim.lsp.config('mixfix', { cmd = options.cmd, settings = { mixfix = options.settings } })
    vim.lsp.enable('mixfix')
  else
    require('mixfix.legacy').enable()
  end
end

---Formats with mixfix alone, whichever other servers the buffer has.
---@param buffer? integer the current one by default
function M.format(buffer)
  buffer = buffer or vim.api.nvim_get_current_buf()
  local server = client.attached(buffer)
  if not server then
    return
  end
  local reply, failure = client.ask(server, buffer, 'textDocument/formatting', {
    textDocument = { uri = vim.uri_from_bufnr(buffer) },
    options = { tabSize = vim.bo[buffer].tabstop, insertSpaces = vim.bo[buffer].expandtab },
  })
  if failure then
    vim.notify('mixfix did not format: ' .. failure, vim.log.levels.WARN)
  elseif reply then
    vim.lsp.util.apply_text_edits(reply, buffer, server.offset_encoding)
  end
end

---Shows or hides the inlay hints of the current buffer.
function M.toggle_hints()
  local hints = vim.lsp.inlay_hint
  if hints then
    hints.enable(not hints.is_enabled({ bufnr = 0 }), { bufnr = 0 })
  else
    vim.notify('mixfix: inlay hints need Neovim 0.10 or later', vim.log.levels.WARN)
  end
end

return M
