-- The connection to the server, the same for every version of Neovim.

local files = require('mixfix.files')
local options = require('mixfix.options')

local M = {}

local TIMEOUT_MS = 3000

---@return vim.lsp.ClientConfig
function M.config()
  return {
    name = 'mixfix',
    cmd = options.cmd,
    settings = { mixfix = options.settings },
    get_language_id = function(buffer, filetype)
      return files.language(buffer) or filetype
    end,
    -- The patterns are not needed: a project with its own languages has all its buffers attached.
    handlers = { ['mixfix/patterns'] = function() end },
  }
end

---@return vim.lsp.Client[]
function M.running()
  return vim.tbl_filter(function(server)
    return server.name == 'mixfix' and server.initialized
  end, (vim.lsp.get_clients or vim.lsp.get_active_clients)())
end

---@param buffer integer
---@return vim.lsp.Client?
function M.attached(buffer)
  for _, server in ipairs(M.running()) do
    if vim.lsp.buf_is_attached(buffer, server.id) then
      return server
    end
  end
end

---Sends a request and waits for its answer.
---@param server vim.lsp.Client
---@param buffer integer
---@param method string
---@param params table
---@return any result
---@return string? failure
function M.ask(server, buffer, method, params)
  local reply, failure
  if vim.fn.has('nvim-0.11') == 1 then
    reply, failure = server:request_sync(method, params, TIMEOUT_MS, buffer)
  else
    reply, failure = server.request_sync(method, params, TIMEOUT_MS, buffer)
  end
  if not reply then
    return nil, failure or 'the server has stopped'
  end
  return reply.result, reply.err and reply.err.message
end

return M
