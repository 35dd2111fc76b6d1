-- Shows every implied parenthesis of a line or a selection, until the cursor leaves it.

local client = require('mixfix.client')
local hints = require('mixfix.hints')
local places = require('mixfix.places')

local M = {}

local COLOUR = 'MixfixAddedParenthesis'

local namespace = vim.api.nvim_create_namespace('mixfix.reveal')

---@param buffer integer
---@return boolean # whether there was something to hide
local function hide(buffer)
  local was_shown = #vim.api.nvim_buf_get_extmarks(buffer, namespace, 0, -1, { limit = 1 }) > 0
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  vim.api.nvim_create_augroup('mixfix.reveal', {})
  return was_shown
end

---Before Neovim 0.10 no text can be drawn inside a line, so a marked copy goes below it.
---@param buffer integer
---@param row integer
---@param marks { column: integer, label: string }[]
local function draw_copy(buffer, row, marks)
  local line = vim.api.nvim_buf_get_lines(buffer, row, row + 1, false)[1]
  local chunks = {}
  local done = 0
  for _, mark in ipairs(marks) do
    vim.list_extend(chunks, { { line:sub(done + 1, mark.column) }, { mark.label, COLOUR } })
    done = mark.column
  end
  table.insert(chunks, { line:sub(done + 1) })
  vim.api.nvim_buf_set_extmark(buffer, namespace, row, 0, { virt_lines = { chunks } })
end

---@param server vim.lsp.Client
---@param buffer integer
---@param marks { position: lsp.Position, label: string }[]
local function draw(server, buffer, marks)
  local by_row = {}
  for _, mark in ipairs(marks) do
    local row = mark.position.line
    local column = places.column(server, buffer, mark.position)
    if hints.IS_POSSIBLE then
      vim.api.nvim_buf_set_extmark(buffer, namespace, row, column,
        { virt_text = { { mark.label, COLOUR } }, virt_text_pos = 'inline' })
    else
      by_row[row] = by_row[row] or {}
      table.insert(by_row[row], { column = column, label = mark.label })
    end
  end
  for row, of_row in pairs(by_row) do
    draw_copy(buffer, row, of_row)
  end
end

---@param server vim.lsp.Client
---@param lines { line1: integer, line2: integer, range: integer }
function M.toggle(server, lines)
  local buffer = vim.api.nvim_get_current_buf()
  if hide(buffer) and lines.range == 0 then
    return
  end
  local marks = client.ask(server, buffer, 'mixfix/reveal', {
    textDocument = client.document(buffer),
    range = places.of_command(server, lines),
    showsHints = hints.are_shown(buffer),
  })
  if not marks or #marks == 0 then
    return vim.notify('mixfix: no more parentheses are known to be implied here')
  end
  draw(server, buffer, marks)
  local tick = vim.api.nvim_buf_get_changedtick(buffer)
  vim.api.nvim_create_autocmd({ 'CursorMoved', 'TextChanged', 'InsertEnter', 'BufLeave' }, {
    group = 'mixfix.reveal',
    buffer = buffer,
    callback = function(event)
      local row = vim.fn.line('.')
      local stays = row >= lines.line1 and row <= lines.line2
        and event.event ~= 'InsertEnter' and event.event ~= 'BufLeave'
      if not stays or vim.api.nvim_buf_get_changedtick(buffer) ~= tick then
        hide(buffer)
      end
    end,
  })
end

return M
