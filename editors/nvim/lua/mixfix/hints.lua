-- Draws the implicit parentheses, apart from the hints of other servers.

local client = require('mixfix.client')
local log = require('mixfix.log')
local options = require('mixfix.options')
local places = require('mixfix.places')

local M = {}

M.IS_POSSIBLE = vim.fn.has('nvim-0.10') == 1

-- Lines beyond a window's edges that get hints, so that they are there after a short scroll.
local MARGIN = 100

local namespace = vim.api.nvim_create_namespace('mixfix.hints')

---@param buffer integer
---@return boolean
local function is_on(buffer)
  local choice = vim.b[buffer].mixfix_hints
  return choice == nil and options.hints or choice == true
end

---@param buffer integer
---@return boolean
function M.are_shown(buffer)
  return M.IS_POSSIBLE and is_on(buffer)
end

---@param buffer integer
---@param hints lsp.InlayHint[] in the order of their positions
---@param server vim.lsp.Client
local function draw(buffer, hints, server)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  local label = ''
  for index, hint in ipairs(hints) do
    -- Marks at one position have no set order, so its hints become one mark.
    label = label .. hint.label
    if not vim.deep_equal(hint.position, (hints[index + 1] or {}).position) then
      local row = hint.position.line
      if row < vim.api.nvim_buf_line_count(buffer) then
        local column = places.column(server, buffer, hint.position)
        vim.api.nvim_buf_set_extmark(buffer, namespace, row, column,
          { virt_text = { { label, 'LspInlayHint' } }, virt_text_pos = 'inline' })
      end
      label = ''
    end
  end
end

---@param buffer integer
---@return lsp.Range? # round all that the windows of this tab page show of it
local function range_in_view(buffer)
  local first, last = math.huge, 0
  for _, window in ipairs(vim.api.nvim_tabpage_list_wins(0)) do
    if vim.api.nvim_win_get_buf(window) == buffer then
      first = math.min(first, vim.fn.line('w0', window))
      last = math.max(last, vim.fn.line('w$', window))
    end
  end
  if last == 0 then
    return nil
  end
  first = math.max(first - MARGIN, 0)
  last = math.min(last + MARGIN, vim.api.nvim_buf_line_count(buffer))
  return { start = { line = first, character = 0 }, ['end'] = { line = last, character = 0 } }
end

---The latest request for each buffer. Answers may overtake each other.
---@type table<integer, table>
local latest = {}

---@param buffer integer
local function refresh_buffer(buffer)
  local server = is_on(buffer) and client.attached(buffer)
  local range = server and range_in_view(buffer)
  if not range then
    latest[buffer] = nil
    return vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  end
  local params = { textDocument = client.document(buffer), range = range }
  local tick = vim.api.nvim_buf_get_changedtick(buffer)
  latest[buffer] = params
  client.call(server, 'request', 'textDocument/inlayHint', params, function(failure, hints)
    if failure or latest[buffer] ~= params or not vim.api.nvim_buf_is_loaded(buffer) then
      return
    elseif vim.api.nvim_buf_get_changedtick(buffer) == tick then
      draw(buffer, hints or {}, server)
    else
      refresh_buffer(buffer)
    end
  end, buffer)
end

local is_due = false

---Brings the hints in view up to date. Several calls in a row count as one.
function M.refresh()
  if is_due or not M.IS_POSSIBLE then
    return
  end
  is_due = true
  vim.schedule(function()
    is_due = false
    local shown = {}
    for _, window in ipairs(vim.api.nvim_tabpage_list_wins(0)) do
      shown[vim.api.nvim_win_get_buf(window)] = true
    end
    vim.tbl_map(refresh_buffer, vim.tbl_keys(shown))
  end)
end

---Keeps the hints up to date from now on.
function M.watch()
  if not M.IS_POSSIBLE then
    return
  end
  local group = vim.api.nvim_create_augroup('mixfix.hints', {})
  vim.api.nvim_create_autocmd({ 'BufWinEnter', 'TabEnter', 'WinScrolled' },
    { group = group, callback = M.refresh })
  vim.api.nvim_create_autocmd('LspNotify', { group = group, callback = function(event)
    local server, method = vim.lsp.get_client_by_id(event.data.client_id), event.data.method
    local is_new_text = method == 'textDocument/didChange' or method == 'textDocument/didOpen'
    if server and server.name == 'mixfix' and is_new_text then
      M.refresh()
    end
  end })
  M.refresh()
end

---@param buffer integer
function M.toggle(buffer)
  if not M.IS_POSSIBLE then
    return log.warn('hints need Neovim 0.10 or later')
  end
  local server, reason = require('mixfix.buffers').server(buffer)
  if not server then
    return log.warn('there are no hints here: ' .. reason)
  end
  vim.b[buffer].mixfix_hints = not is_on(buffer)
  refresh_buffer(buffer)
end

return M
