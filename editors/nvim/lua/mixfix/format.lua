-- Formatting, on request and on save.

local buffers = require('mixfix.buffers')
local client = require('mixfix.client')
local files = require('mixfix.files')
local log = require('mixfix.log')
local options = require('mixfix.options')
local sync = require('mixfix.sync')

local M = {}

---@alias mixfix.Edits fun(server: vim.lsp.Client, buffer: integer): lsp.TextEdit[]?, string?

---@type mixfix.Edits
local function formatting(server, buffer)
  return client.ask(server, buffer, 'textDocument/formatting', {
    textDocument = client.document(buffer),
    options = { tabSize = vim.bo[buffer].tabstop, insertSpaces = vim.bo[buffer].expandtab },
  })
end

---A range is formatted whether its lines have changed or not.
---@type mixfix.Edits
local function formatting_of_all_lines(server, buffer)
  local past_end = { line = vim.api.nvim_buf_line_count(buffer), character = 0 }
  return client.ask(server, buffer, 'textDocument/rangeFormatting', {
    textDocument = client.document(buffer),
    range = { start = { line = 0, character = 0 }, ['end'] = past_end },
    options = { tabSize = vim.bo[buffer].tabstop, insertSpaces = vim.bo[buffer].expandtab },
  })
end

---@type mixfix.Edits
local function removals(server, buffer)
  local start = { line = 0, character = 0 }
  local actions, failure = client.ask(server, buffer, 'textDocument/codeAction', {
    textDocument = client.document(buffer),
    range = { start = start, ['end'] = start },
    context = { diagnostics = {}, only = { 'source.removeParentheses.mixfix' } },
  })
  local edit = actions and actions[1] and actions[1].edit
  if not edit then
    return nil, failure
  end
  return edit.documentChanges and edit.documentChanges[1].edits or select(2, next(edit.changes))
end

---@param server vim.lsp.Client
---@param buffer integer
---@param get_edits mixfix.Edits
---@return boolean is_changed
---@return string? failure
local function apply(server, buffer, get_edits)
  sync.catch_up(buffer)
  local before = vim.api.nvim_buf_get_changedtick(buffer)
  local edits, failure = get_edits(server, buffer)
  if vim.api.nvim_buf_get_changedtick(buffer) ~= before then
    return false, 'the buffer changed meanwhile'
  elseif not edits or #edits == 0 then
    return false, failure
  end
  vim.lsp.util.apply_text_edits(edits, buffer, server.offset_encoding)
  return true
end

---A command always has an effect that shows, or says why not.
---@param buffer? integer
---@param get_edits mixfix.Edits
local function on_request(buffer, get_edits)
  buffer = buffer ~= 0 and buffer or vim.api.nvim_get_current_buf()
  local server, failure = buffers.server(buffer)
  local is_changed = false
  if server then
    is_changed, failure = apply(server, buffer, get_edits)
  end
  if server and not is_changed and not failure then
    local status = client.ask(server, buffer, 'mixfix/status',
      { textDocument = client.document(buffer) }) or {}
    failure = type(status.settingsProblem) == 'string' and status.settingsProblem or nil
  end
  if failure then
    log.warn('the buffer is unchanged: ' .. failure)
  elseif not is_changed then
    vim.notify('mixfix: nothing to change')
  end
end

---@param buffer? integer
function M.format(buffer)
  on_request(buffer, formatting_of_all_lines)
end

---@param buffer? integer
function M.remove_parens(buffer)
  on_request(buffer, removals)
end

---A save must not wait for the server unless it may format.
---@param buffer integer
---@return boolean
local function may_format_on_save(buffer)
  local listed = type(options.format_on_save) == 'table' and options.format_on_save or {}
  local lists_own_language = #vim.tbl_filter(files.is_built_in, listed) < #listed
  return lists_own_language or options.formats_on_save(files.language(buffer))
end

---@param buffer integer
function M.on_save(buffer)
  local is_off_here = vim.b[buffer].mixfix_format_on_save == false
  if is_off_here or not vim.bo[buffer].modifiable or not may_format_on_save(buffer) then
    return
  end
  local server, reason, is_failure = buffers.server(buffer)
  local failure = is_failure and reason
  if server and options.formats_on_save(buffers.language(buffer)) then
    failure = select(2, apply(server, buffer, formatting))
  end
  if failure then
    log.warn('saved without formatting: ' .. failure)
  end
end

return M
