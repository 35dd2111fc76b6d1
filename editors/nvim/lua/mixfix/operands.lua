-- The operands of the operator under the cursor: their shades, and the text objects.

local client = require('mixfix.client')
local options = require('mixfix.options')
local places = require('mixfix.places')

local M = {}

local METHOD = 'mixfix/operands'
local GROUPS = { left = 'MixfixLeftOperand', right = 'MixfixRightOperand' }

local namespace = vim.api.nvim_create_namespace('mixfix.operands')

---The latest request. Answers may overtake each other.
---@type table?
local latest

---@param buffer integer
local function clear(buffer)
  latest = nil
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
end

---The old shades stay until the new ones are known, so nothing flickers.
local function shade()
  local buffer = vim.api.nvim_get_current_buf()
  local server = options.shade_operands and vim.fn.mode() == 'n' and client.attached(buffer)
  if not server then
    return clear(buffer)
  end
  local params = places.at_cursor(server)
  local tick = vim.api.nvim_buf_get_changedtick(buffer)
  latest = params
  client.call(server, 'request', METHOD, params, function(_, found)
    local is_current = latest == params and vim.api.nvim_buf_is_loaded(buffer)
    if not is_current or vim.api.nvim_buf_get_changedtick(buffer) ~= tick then
      return
    end
    clear(buffer)
    for _, operand in ipairs(found and found.operands or {}) do
      places.highlight(server, buffer, namespace, operand.range, GROUPS[operand.side])
    end
  end, buffer)
end

---@param buffer integer
function M.watch(buffer)
  local group = vim.api.nvim_create_augroup('mixfix.operands.' .. buffer, {})
  vim.api.nvim_create_autocmd({ 'CursorMoved', 'TextChanged', 'ModeChanged', 'BufEnter' },
    { group = group, buffer = buffer, callback = shade })
  vim.api.nvim_create_autocmd('BufLeave',
    { group = group, buffer = buffer, callback = function() clear(buffer) end })
  vim.schedule(shade)
end

---@param operands { range: lsp.Range }[]
---@param cursor lsp.Position
---@return lsp.Range? # the one under the cursor, or else the next, or else the last
local function nearest(operands, cursor)
  for _, operand in ipairs(operands) do
    local last = operand.range['end']
    if cursor.line < last.line or cursor.line == last.line and cursor.character < last.character
    then
      return operand.range
    end
  end
  return operands[1] and operands[#operands].range
end

---Serves as a text object.
---@param part 'operand'|'application'
function M.select(part)
  local buffer = vim.api.nvim_get_current_buf()
  local server = client.attached(buffer)
  local params = server and vim.tbl_extend('force', places.at_cursor(server), { anywhere = true })
  local found = server and client.ask(server, buffer, METHOD, params)
  local range = found and found.range
  if found and part == 'operand' then
    range = nearest(found.operands, params.position)
  end
  if not range then
    return
  end
  if vim.fn.mode() ~= 'v' then
    vim.cmd('normal! v')
  end
  local past_end = vim.o.selection == 'exclusive' and 1 or 0
  vim.fn.cursor(range.start.line + 1, places.column(server, buffer, range.start) + 1)
  vim.cmd('normal! o')
  vim.fn.cursor(range['end'].line + 1, places.column(server, buffer, range['end']) + past_end)
end

return M
