-- Neovim stops reporting a buffer's changes for good if one is made while no server is attached, as
-- after a crash. The next server would then format an old text, so those changes are sent here.

local client = require('mixfix.client')

local M = {}

---@type table<integer, true>
local watched = {}

---The tick of each buffer's last change, until it is known to be reported.
---@type table<integer, integer>
local unchecked = {}

---Sends the whole text if Neovim has passed over a change.
---@param buffer integer
function M.catch_up(buffer)
  local tick, versions = unchecked[buffer], vim.lsp.util.buf_versions
  unchecked[buffer] = nil
  local server = tick and tick ~= versions[buffer] and client.attached(buffer)
  if server then
    versions[buffer] = vim.api.nvim_buf_get_changedtick(buffer)
    client.call(server, 'notify', 'textDocument/didChange', {
      textDocument = { uri = vim.uri_from_bufnr(buffer), version = versions[buffer] },
      contentChanges = { { text = client.text(buffer) } },
    })
  end
end

---@param buffer integer
function M.watch(buffer)
  local function on_change(_, _, tick)
    unchecked[buffer] = tick or vim.api.nvim_buf_get_changedtick(buffer)
    vim.schedule(function() M.catch_up(buffer) end)
  end
  watched[buffer] = watched[buffer] or vim.api.nvim_buf_attach(buffer, false, {
    on_lines = on_change,
    on_reload = on_change,
    on_detach = function()
      watched[buffer], unchecked[buffer] = nil, nil
    end,
  })
end

return M
