-- Turns places in a buffer into the server's positions, and back.

local client = require('mixfix.client')

local M = {}

---@param buffer integer
---@param row integer counted from 0
---@return string
local function line_at(buffer, row)
  return vim.api.nvim_buf_get_lines(buffer, row, row + 1, false)[1] or ''
end

---@param server vim.lsp.Client
---@param buffer integer
---@param position lsp.Position
---@return integer # in bytes, counted from 0
function M.column(server, buffer, position)
  local line = line_at(buffer, position.line)
  if vim.fn.has('nvim-0.11') == 1 then
    return vim.str_byteindex(line, server.offset_encoding, position.character, false)
  end
  local is_inside, column = pcall(vim.str_byteindex, line, position.character, true)
  return is_inside and column or #line
end

---@param server vim.lsp.Client
---@param buffer integer
---@param row integer counted from 0
---@param column integer in bytes, counted from 0
---@return lsp.Position
function M.position(server, buffer, row, column)
  local before = line_at(buffer, row):sub(1, column)
  if vim.fn.has('nvim-0.11') == 1 then
    return { line = row, character = vim.str_utfindex(before, server.offset_encoding) }
  end
  return { line = row, character = select(2, vim.str_utfindex(before)) }
end

---@param server vim.lsp.Client
---@return lsp.TextDocumentPositionParams
function M.at_cursor(server)
  local buffer = vim.api.nvim_get_current_buf()
  local row, column = unpack(vim.api.nvim_win_get_cursor(0))
  return {
    textDocument = client.document(buffer),
    position = M.position(server, buffer, row - 1, column),
  }
end

---@param server vim.lsp.Client
---@param lines { line1: integer, line2: integer, range: integer } as a command gets them
---@return lsp.Range # the selection that the command was given, or else its whole lines
function M.of_command(server, lines)
  local buffer = vim.api.nvim_get_current_buf()
  local first_row, first = unpack(vim.api.nvim_buf_get_mark(buffer, '<'))
  local last_row, last = unpack(vim.api.nvim_buf_get_mark(buffer, '>'))
  local last_line = line_at(buffer, lines.line2 - 1)
  local is_selection = lines.range > 0 and vim.fn.visualmode() == 'v'
    and first_row == lines.line1 and last_row == lines.line2
  if is_selection then
    last = last + #vim.fn.matchstr(last_line:sub(last + 1), '^.')
  else
    first, last = 0, #last_line
  end
  return {
    start = M.position(server, buffer, lines.line1 - 1, first),
    ['end'] = M.position(server, buffer, lines.line2 - 1, last),
  }
end

---Colours a range line by line, without the indentation.
---@param server vim.lsp.Client
---@param buffer integer
---@param namespace integer
---@param range lsp.Range
---@param group string
function M.highlight(server, buffer, namespace, range, group)
  for row = range.start.line, range['end'].line do
    local line = line_at(buffer, row)
    local first = row == range.start.line and M.column(server, buffer, range.start)
      or #line:match('^%s*')
    local last = row == range['end'].line and M.column(server, buffer, range['end']) or #line
    if first < last then
      vim.api.nvim_buf_set_extmark(buffer, namespace, row, first,
        { end_col = last, hl_group = group, priority = 150 })
    end
  end
end

return M
