-- A window beside the code that shows the tree under the cursor.

local client = require('mixfix.client')
local places = require('mixfix.places')

local M = {}

local WIDTH = 44
local NO_TREE = 'Put the cursor in an expression with operators to see its tree.'

local own_marks = vim.api.nvim_create_namespace('mixfix.tree')
local pointed = vim.api.nvim_create_namespace('mixfix.pointed')

---@class mixfix.ShownTree
---@field server vim.lsp.Client
---@field window integer of the code
---@field buffer integer of the code
---@field ranges table<integer, lsp.Range> by line of the tree's window

---@type integer?
local tree_buffer

---@type mixfix.ShownTree?
local shown

---@type table?
local latest

---Colours the parentheses that are only implied, in a line that holds the tree's expression.
---@param buffer integer
---@param row integer
---@param tree table the answer to `mixfix/tree`
function M.colour_added_parentheses(buffer, row, tree)
  local column = 0
  for _, part in ipairs(tree.expressionParts) do
    if part.isAdded then
      vim.api.nvim_buf_set_extmark(buffer, own_marks, row, column,
        { end_col = column + #part.text, hl_group = 'MixfixAddedParenthesis', priority = 200 })
    end
    column = column + #part.text
  end
end

---@param nodes table[] each before its operands
---@return string[]
local function drawn(nodes)
  local last_operand = {}
  for index, node in ipairs(nodes) do
    last_operand[node.parent or vim.NIL] = index
  end
  local lines = {}
  local margins = {}
  for index, node in ipairs(nodes) do
    local margin = type(node.parent) == 'number' and margins[node.parent + 1]
    local is_last = margin and last_operand[node.parent] == index
    local branch = margin and margin .. (is_last and '└─ ' or '├─ ') or ''
    margins[index] = margin and margin .. (is_last and '   ' or '│  ') or ''
    local note = type(node.note) == 'string' and '  ' .. node.note or ''
    lines[index] = branch .. node.label .. note .. (node.isFocus and '  ◀' or '')
  end
  return lines
end

---@param tree table?
---@return table<integer, lsp.Range>
local function fill(tree)
  local lines = tree and { tree.expression, '', tree.explanation, '' } or { NO_TREE }
  local ranges = {}
  for index, line in ipairs(tree and drawn(tree.nodes) or {}) do
    table.insert(lines, line)
    ranges[#lines] = tree.nodes[index].range
  end
  vim.bo[tree_buffer].modifiable = true
  vim.api.nvim_buf_clear_namespace(tree_buffer, own_marks, 0, -1)
  vim.api.nvim_buf_set_lines(tree_buffer, 0, -1, false, lines)
  vim.bo[tree_buffer].modifiable = false
  if tree then
    M.colour_added_parentheses(tree_buffer, 0, tree)
  end
  return ranges
end

local function unpoint()
  if shown and vim.api.nvim_buf_is_loaded(shown.buffer) then
    vim.api.nvim_buf_clear_namespace(shown.buffer, pointed, 0, -1)
  end
end

local function point()
  unpoint()
  local range = shown and shown.ranges[vim.fn.line('.')]
  if range and vim.api.nvim_buf_is_loaded(shown.buffer) then
    places.highlight(shown.server, shown.buffer, pointed, range, 'MixfixPointedNode')
  end
end

local function jump()
  local range = shown and shown.ranges[vim.fn.line('.')]
  if range and vim.fn.winbufnr(shown.window) == shown.buffer then
    local column = places.column(shown.server, shown.buffer, range.start)
    vim.api.nvim_set_current_win(shown.window)
    vim.api.nvim_win_set_cursor(0, { range.start.line + 1, column })
  end
end

local function follow_cursor()
  local buffer = vim.api.nvim_get_current_buf()
  local window = vim.api.nvim_get_current_win()
  if buffer == tree_buffer then
    return point()
  end
  unpoint()
  local server = client.attached(buffer)
  if not server then
    return
  end
  local params = places.at_cursor(server)
  latest = params
  client.call(server, 'request', 'mixfix/tree', params, function(_, tree)
    if latest == params and tree_buffer then
      shown = { server = server, window = window, buffer = buffer, ranges = fill(tree) }
    end
  end, buffer)
end

local function forget()
  unpoint()
  vim.api.nvim_create_augroup('mixfix.tree', {})
  tree_buffer, shown = nil, nil
end

---Opens the window, or closes it if it is open.
function M.toggle()
  if tree_buffer then
    return vim.api.nvim_buf_delete(tree_buffer, { force = true })
  end
  local code_window = vim.api.nvim_get_current_win()
  tree_buffer = vim.api.nvim_create_buf(false, true)
  vim.bo[tree_buffer].bufhidden = 'wipe'
  vim.api.nvim_buf_set_name(tree_buffer, 'mixfix tree')
  vim.cmd(('botright vertical sbuffer %d | vertical resize %d'):format(tree_buffer, WIDTH))
  vim.cmd('setlocal wrap linebreak winfixwidth nonumber norelativenumber nolist signcolumn=no')
  vim.keymap.set('n', '<CR>', jump, { buffer = tree_buffer, desc = 'Go to the code of this node' })
  vim.keymap.set('n', 'q', M.toggle, { buffer = tree_buffer, desc = 'Close the tree' })
  vim.api.nvim_set_current_win(code_window)
  local group = vim.api.nvim_create_augroup('mixfix.tree', {})
  vim.api.nvim_create_autocmd({ 'CursorMoved', 'TextChanged', 'WinEnter' },
    { group = group, callback = follow_cursor })
  vim.api.nvim_create_autocmd('BufWipeout',
    { group = group, buffer = tree_buffer, callback = forget })
  follow_cursor()
end

return M
