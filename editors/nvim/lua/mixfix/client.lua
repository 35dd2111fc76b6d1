-- Neovim's LSP client, the same for every version of Neovim.

local M = {}

M.TIMEOUT_MS = 5000

---A client stays attached until its process has gone.
---@type table<integer, true>
local stopped = {}

---@param server vim.lsp.Client
---@param name string one of its methods
---@return any ...
function M.call(server, name, ...)
  if vim.fn.has('nvim-0.11') == 1 then
    return server[name](server, ...)
  end
  return server[name](...)
end

---@return boolean
function M.is_neovim_quitting()
  return vim.v.exiting ~= vim.NIL
end

---@param config vim.lsp.ClientConfig
---@return integer? id
function M.start(config)
  if vim.fn.has('nvim-0.11') == 1 then
    return vim.lsp.start(config, { attach = false, reuse_client = function() return false end })
  end
  return (vim.lsp.start_client(config))
end

---@param id integer
function M.stop(id)
  local server = vim.lsp.get_client_by_id(id)
  stopped[id] = true
  if server then
    -- The server has nothing to save, and one that hangs would not answer a polite request.
    M.call(server, 'stop', true)
  end
end

---@param is_wanted fun(server: vim.lsp.Client): boolean
---@return vim.lsp.Client[]
local function all(is_wanted)
  return vim.tbl_filter(function(server)
    local is_running = server.initialized and not stopped[server.id]
    return is_running and not M.call(server, 'is_stopped') and is_wanted(server)
  end, vim.tbl_values((vim.lsp.get_clients or vim.lsp.get_active_clients)()))
end

---@return vim.lsp.Client[]
function M.running()
  return all(function(server) return server.name == 'mixfix' end)
end

---@param buffer integer
---@return vim.lsp.Client?
function M.attached(buffer)
  return all(function(server)
    return server.name == 'mixfix' and vim.lsp.buf_is_attached(buffer, server.id)
  end)[1]
end

---@param buffer integer
---@param method string
---@return boolean # whether a server other than mixfix offers the method there
function M.is_offered_by_another(buffer, method)
  return #all(function(server)
    return server.name ~= 'mixfix' and vim.lsp.buf_is_attached(buffer, server.id)
      and M.call(server, 'supports_method', method)
  end) > 0
end

---@param buffer integer
---@return lsp.TextDocumentIdentifier
function M.document(buffer)
  return { uri = vim.uri_from_bufnr(buffer) }
end

---@param buffer integer
---@return string # as Neovim would send it
function M.text(buffer)
  local line_end = ({ dos = '\r\n', mac = '\r' })[vim.bo[buffer].fileformat] or '\n'
  local text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), line_end)
  return vim.bo[buffer].endofline and text .. line_end or text
end

---Sends a request and waits for its answer.
---@param server vim.lsp.Client
---@param buffer integer
---@param method string
---@param params table
---@return any result
---@return string? failure
function M.ask(server, buffer, method, params)
  local reply, failure = M.call(server, 'request_sync', method, params, M.TIMEOUT_MS, buffer)
  if not reply then
    return nil, failure == 'timeout' and 'the server did not answer in time'
      or failure or 'the server has stopped'
  end
  return reply.result, reply.err and reply.err.message
end

return M
