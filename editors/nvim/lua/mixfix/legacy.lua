-- What vim.lsp.enable does, for Neovim before 0.11.

local client = require('mixfix.client')
local files = require('mixfix.files')

local M = {}

---@type table<string, integer> client ids by root
local started = {}

-- Where mixfix has nothing to say, as in a Perl file, K keeps its usual meaning.
local function hover()
  local buffer = vim.api.nvim_get_current_buf()
  local server = client.attached(buffer)
  local position = server and vim.lsp.util.make_position_params(0, server.offset_encoding)
  if server and client.ask(server, buffer, 'textDocument/hover', position) then
    vim.lsp.buf.hover()
  else
    vim.api.nvim_feedkeys('K', 'n', false)
  end
end

---@param buffer integer
local function map_hover(_, buffer)
  vim.api.nvim_buf_call(buffer, function()
    if vim.fn.maparg('K', 'n') == '' then
      vim.keymap.set('n', 'K', hover, { buffer = buffer, desc = 'Show how the expression groups' })
    end
  end)
end

---@param root string
---@return integer? id
local function start(root)
  local config = client.config()
  if vim.fn.executable(config.cmd[1]) == 0 then
    local message = ('mixfix: cannot run `%s`; see :checkhealth mixfix'):format(config.cmd[1])
    vim.notify_once(message, vim.log.levels.WARN)
    return nil
  end
  config.root_dir, config.init_options, config.on_attach = root, config.settings, map_hover
  return vim.lsp.start_client(config)
end

---@param buffer integer
local function attach(buffer)
  local root = files.root(buffer)
  if not root then
    return
  end
  if not (started[root] and vim.lsp.get_client_by_id(started[root])) then
    started[root] = start(root)
  end
  if started[root] then
    vim.lsp.buf_attach_client(buffer, started[root])
  end
end

function M.enable()
  vim.api.nvim_create_autocmd({ 'BufReadPost', 'BufNewFile', 'FileType' }, {
    group = vim.api.nvim_create_augroup('mixfix.legacy', {}),
    callback = function(event)
      attach(event.buf)
    end,
  })
  for _, buffer in ipairs(vim.tbl_filter(vim.api.nvim_buf_is_loaded, vim.api.nvim_list_bufs())) do
    attach(buffer)
  end
end

return M
