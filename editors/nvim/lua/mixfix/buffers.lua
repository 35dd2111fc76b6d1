-- Attaches the server to the buffers that it reads, and to no others. Only the server can tell
-- Prolog from Perl, or apply the globs of mixfix.toml, so it is asked first.

local client = require('mixfix.client')
local files = require('mixfix.files')
local log = require('mixfix.log')
local options = require('mixfix.options')
local servers = require('mixfix.servers')

local M = {}

---@class mixfix.Review
---@field key string|integer of its server
---@field process mixfix.Process
---@field identity string the name and file type that the server was told
---@field is_pending boolean
---@field is_outdated? boolean whether to ask again once the answer is in
---@field language? string as the options name it
---@field is_host? boolean whether the language has tools of its own
---@field refusal? string why the buffer is left alone

---@type table<integer, mixfix.Review>
local reviews = {}

---@param buffer integer
---@return string
local function identity(buffer)
  return vim.api.nvim_buf_get_name(buffer) .. '\n' .. vim.bo[buffer].filetype
end

---@param buffer integer
---@return boolean
local function is_pending(buffer)
  local review = reviews[buffer]
  return review ~= nil and review.is_pending and not review.process.failure
end

---@param buffer integer
---@return string? reason nil if only the server can tell
local function why_not_asked(buffer)
  if not servers.is_enabled() then
    return "the plugin is off; call require('mixfix').setup()"
  elseif not files.root(buffer) then
    return 'it is in no language that mixfix reads'
  end
  return options.why_folder_is_off(vim.api.nvim_buf_get_name(buffer))
    or options.why_language_is_off(files.language(buffer))
end

---A buffer that is not attached is opened in the server just for this question.
---@param server vim.lsp.Client
---@param buffer integer
---@param on_answer fun(status?: table)
local function ask_status(server, buffer, on_answer)
  local document = client.document(buffer)
  local is_open = vim.lsp.buf_is_attached(buffer, server.id)
  if not is_open then
    client.call(server, 'notify', 'textDocument/didOpen', { textDocument = {
      uri = document.uri,
      languageId = vim.bo[buffer].filetype,
      version = 0,
      -- A project's own languages go by name alone, and any other file may be huge.
      text = files.language(buffer) and client.text(buffer) or '',
    } })
  end
  client.call(server, 'request', 'mixfix/status', { textDocument = document }, function(_, status)
    on_answer(status)
  end, buffer)
  if not is_open then
    client.call(server, 'notify', 'textDocument/didClose', { textDocument = document })
  end
end

---@param value any
---@return string? # nil for JSON's null
local function text_or_nil(value)
  return type(value) == 'string' and value or nil
end

---@param buffer integer
---@param review mixfix.Review
---@param status? table
local function note_status(buffer, review, status)
  if not status then
    review.refusal = 'the server gave no account of it; see :MixfixLog'
    return
  end
  review.is_host = status.isHostLanguage
  review.language = review.is_host and files.language(buffer) or status.language
  review.refusal = text_or_nil(status.leftAlone) or options.why_language_is_off(review.language)
  -- The file type of an own language is a guess from its suffix.
  local is_mark_known = review.is_host
    and not vim.tbl_contains({ '', '/*%s*/' }, vim.bo[buffer].commentstring)
  if text_or_nil(status.lineComment) and not is_mark_known then
    vim.bo[buffer].commentstring = status.lineComment .. ' %s'
  end
  if text_or_nil(status.settingsProblem) then
    log.warn_once(status.settingsProblem)
  end
end

---Older versions of Neovim lose track of a buffer's text after a detach, but not after a restart.
---@param buffer integer
local function start_afresh(buffer)
  servers.stop(reviews[buffer].key)
  reviews[buffer] = nil
  M.review(buffer)
  M.review_all()
end

---@param server vim.lsp.Client
---@param buffer integer
---@param review mixfix.Review
local function decide(server, buffer, review)
  local function is_current()
    return reviews[buffer] == review and not review.process.failure
  end
  if not is_current() then
    return
  end
  ask_status(server, buffer, function(status)
    if not is_current() then
      return
    end
    review.is_pending = false
    if review.is_outdated or review.identity ~= identity(buffer) then
      return M.review(buffer, true)
    end
    note_status(buffer, review, status)
    local is_attached = vim.lsp.buf_is_attached(buffer, server.id)
    if review.refusal and is_attached then
      start_afresh(buffer)
    elseif not review.refusal and not is_attached then
      vim.lsp.buf_attach_client(buffer, server.id)
    end
  end)
end

---Attaches the server if it reads the buffer.
---@param buffer integer
---@param is_forced? boolean whether to ask about an attached buffer too
function M.review(buffer, is_forced)
  if not vim.api.nvim_buf_is_loaded(buffer) or client.is_neovim_quitting() then
    return
  end
  local last = reviews[buffer]
  if is_pending(buffer) then
    last.is_outdated = last.is_outdated or is_forced
    return
  end
  local is_attached = last ~= nil and client.attached(buffer) ~= nil
  if is_attached and last.identity ~= identity(buffer) then
    return start_afresh(buffer)
  elseif is_attached and not is_forced or not is_attached and why_not_asked(buffer) then
    return
  end
  local root = files.root(buffer)
  if not root then
    return start_afresh(buffer)
  end
  -- All buffers with no name have the same URI, so they cannot share a server.
  local is_unnamed = vim.api.nvim_buf_get_name(buffer) == ''
  local key = is_attached and last.key or is_unnamed and buffer or root
  local process = servers.get(key, root)
  local review = vim.tbl_extend('force', is_attached and last or {},
    { key = key, process = process, identity = identity(buffer), is_outdated = false })
  reviews[buffer] = review
  -- The server reads mixfix.toml from disk, and reports its mistakes unasked.
  review.is_pending = not files.is_settings_file(buffer)
  if review.is_pending then
    servers.when_ready(process, function(server) decide(server, buffer, review) end)
  end
end

---The other autocommands go first, as they may set the file type.
---@param buffer integer
function M.review_soon(buffer)
  vim.schedule(function() M.review(buffer) end)
end

function M.review_all()
  vim.schedule(function()
    for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
      M.review(buffer, true)
    end
  end)
end

---@param buffer integer
function M.forget(buffer)
  reviews[buffer] = nil
  servers.stop(buffer)
end

---Waits until it is known whether the server reads the buffer.
---@param buffer integer
---@return vim.lsp.Client? server
---@return string? reason why there is none
---@return boolean? is_failure whether something is wrong, as against a file that is left alone
function M.server(buffer)
  M.review(buffer)
  vim.wait(client.TIMEOUT_MS, function() return not is_pending(buffer) end, 5)
  local server, review = client.attached(buffer), reviews[buffer]
  if server then
    return server
  end
  local reason = why_not_asked(buffer)
  if reason or not review then
    return nil, reason or 'the buffer is not loaded'
  elseif review.process.failure or review.is_pending then
    return nil, review.process.failure or 'the server did not answer in time', true
  end
  return nil, review.refusal or 'it holds settings, not expressions'
end

---@param buffer integer
---@return string? language as the options name it, once the server has been asked
function M.language(buffer)
  return reviews[buffer] and reviews[buffer].language
end

---@param buffer integer
---@return boolean # whether its language has tools of its own
function M.is_in_host_language(buffer)
  return not reviews[buffer] or reviews[buffer].is_host ~= false
end

return M
