-- The commands that ask the server about the place of the cursor.

local client = require('mixfix.client')
local places = require('mixfix.places')

local M = {}

---Explains the command's words, or else its selection or line.
---@param server vim.lsp.Client
---@param command table
function M.explain(server, command)
  local buffer = vim.api.nvim_get_current_buf()
  local params = { textDocument = client.document(buffer) }
  if command.args == '' then
    params.range = places.of_command(server, command)
  else
    local cursor = places.at_cursor(server).position
    params.range = { start = cursor, ['end'] = cursor }
    local register = command.args:match('^@(.)$')
    params.text = register and vim.fn.getreg(register) or command.args
  end
  local answer, failure = client.ask(server, buffer, 'mixfix/explain', params)
  if not answer or type(answer.tree) ~= 'table' then
    return vim.notify('mixfix: ' .. (answer and answer.text or failure or 'there is no answer'))
  end
  vim.lsp.util.open_floating_preview(vim.split(answer.text, '\n'), '',
    { focus_id = 'mixfix/explain', max_width = 90 })
end

---@param server vim.lsp.Client
---@param command table its argument is `text`, `svg` or nothing
function M.copy_tree(server, command)
  local params = places.at_cursor(server)
  params.format = command.args == '' and 'text' or command.args
  local tree, failure = client.ask(server, vim.api.nvim_get_current_buf(), 'mixfix/export', params)
  if not tree then
    return vim.notify('mixfix: ' .. (failure or 'no known grouping is under the cursor'))
  end
  vim.fn.setreg('"', tree)
  if vim.fn.has('clipboard') == 1 then
    vim.fn.setreg('+', tree)
  end
  vim.notify('mixfix: the tree is copied')
end

---Neovim would start each line with `||`, which reads as one more operator.
---@param asked { winid: integer, id: integer, start_idx: integer, end_idx: integer }
---@return string[]
local function operator_lines(asked)
  local items = vim.fn.getloclist(asked.winid, { id = asked.id, items = true }).items
  local lines = {}
  for index = asked.start_idx, asked.end_idx do
    table.insert(lines, items[index].text)
  end
  return lines
end

---Fills the location list.
---@param server vim.lsp.Client
function M.show_operators(server)
  local buffer = vim.api.nvim_get_current_buf()
  local operators = client.ask(server, buffer, 'mixfix/operators', places.at_cursor(server))
  local function entry(operator)
    local location = type(operator.location) == 'table' and operator.location or nil
    return {
      text = ('%s  %s, %s'):format(operator.spelling, operator.fixity, operator.origin),
      filename = location and vim.uri_to_fname(location.uri),
      lnum = location and location.range.start.line + 1,
    }
  end
  vim.fn.setloclist(0, {}, ' ', {
    title = 'Operators in scope, the tightest first',
    items = vim.tbl_map(entry, operators or {}),
    quickfixtextfunc = operator_lines,
  })
  vim.cmd('lopen')
end

return M
