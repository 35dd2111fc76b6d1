-- Starts and stops the servers.

local client = require('mixfix.client')
local log = require('mixfix.log')
local options = require('mixfix.options')

local M = {}

---@class mixfix.Process
---@field id? integer of its client
---@field server? vim.lsp.Client once it has answered
---@field failure? string why it does not run
---@field waiting fun(server: vim.lsp.Client)[]

---By root, or by the number of a buffer that has a server to itself.
---@type table<string|integer, mixfix.Process>
local processes = {}

local is_set_up = false

function M.enable()
  is_set_up = true
  if vim.lsp.enable then
    vim.lsp.enable('mixfix')
  end
end

---@return boolean
function M.is_enabled()
  if vim.lsp.is_enabled then
    return vim.lsp.is_enabled('mixfix')
  end
  -- Neovim 0.11.0 and 0.11.1 have vim.lsp.enable, and no way to ask about it.
  return is_set_up or (vim.lsp._enabled_configs or {}).mixfix ~= nil
end

---@return vim.lsp.ClientConfig
function M.defaults()
  return {
    name = 'mixfix',
    cmd = options.cmd,
    settings = { mixfix = options.server_settings() },
    handlers = {
      ['mixfix/patterns'] = function()
        require('mixfix.buffers').review_all()
      end,
      ['window/logMessage'] = function(_, params)
        log.add(params.message)
      end,
      ['window/showMessage'] = function(_, params)
        log.warn_once(params.message)
      end,
      ['workspace/inlayHint/refresh'] = function()
        require('mixfix.hints').refresh()
        return vim.NIL
      end,
    },
  }
end

---@return vim.lsp.ClientConfig # with what the user gave to vim.lsp.config
function M.config()
  return vim.deepcopy(vim.lsp.config and vim.lsp.config.mixfix or M.defaults())
end

---@param config vim.lsp.ClientConfig
---@param name 'on_init'|'on_attach'|'on_exit'
---@param callback function runs before those of the user
local function add_callback(config, name, callback)
  local users = config[name]
  config[name] = users and vim.list_extend({ callback }, type(users) == 'table' and users
    or { users }) or callback
end

---@param key string|integer
---@param server vim.lsp.Client
local function on_init(key, server)
  require('mixfix.guest').restrain(server)
  -- Neovim's own restart makes a client that was not started here.
  local process = processes[key]
  if not process or process.failure then
    process = { id = server.id, waiting = {} }
    processes[key] = process
  end
  if process.id == server.id then
    -- Neovim has not finished with the new client yet.
    vim.schedule(function()
      process.server = server
      for _, use in ipairs(process.waiting) do
        use(server)
      end
      process.waiting = {}
    end)
  end
end

---@param key string|integer
---@param code integer
---@param signal integer
---@param id integer
local function on_exit(key, code, signal, id)
  -- Neovim clears only attached buffers, and mixfix.toml is none.
  vim.diagnostic.reset(vim.lsp.diagnostic.get_namespace(id))
  require('mixfix.hints').refresh()
  local process = processes[key]
  if process and process.id == id then
    process.failure = ('the server stopped with exit code %d and signal %d'):format(code, signal)
    log.add(process.failure)
  end
end

---@param key string|integer
---@param root string
---@return mixfix.Process
local function start(key, root)
  local config, process = M.config(), { waiting = {} }
  if type(config.cmd) == 'table' and vim.fn.executable(config.cmd[1] or '') == 0 then
    process.failure = ('cannot run `%s`; see :checkhealth mixfix'):format(config.cmd[1] or '')
    log.warn_once(process.failure)
    return process
  end
  config.root_dir = root
  -- The server asks for its settings too, but by then it may have answered without them.
  config.init_options = config.init_options or config.settings
  if type(key) == 'number' then
    -- Neovim cannot find a buffer with no name from its URI, and would open another.
    config.handlers['textDocument/publishDiagnostics'] = function() end
  end
  add_callback(config, 'on_init', function(server) on_init(key, server) end)
  add_callback(config, 'on_exit', vim.schedule_wrap(function(...) on_exit(key, ...) end))
  add_callback(config, 'on_attach', function(_, buffer)
    require('mixfix.guest').share_hover_key(buffer)
    require('mixfix.hints').watch()
    require('mixfix.sync').watch(buffer)
    require('mixfix.colours').keep_defined()
    require('mixfix.operands').watch(buffer)
    require('mixfix.keys').map(buffer)
  end)
  process.id = client.start(config)
  process.failure = not process.id and 'the server did not start' or nil
  return process
end

---Starts a server unless it runs already.
---@param key string|integer
---@param root string
---@return mixfix.Process
function M.get(key, root)
  local process = processes[key]
  if not process or process.failure or process.server and client.call(process.server, 'is_stopped')
  then
    processes[key] = start(key, root)
  end
  return processes[key]
end

---@param process mixfix.Process
---@param use fun(server: vim.lsp.Client) is not called if the server fails to start
function M.when_ready(process, use)
  if process.server then
    use(process.server)
  else
    table.insert(process.waiting, use)
  end
end

---@param key string|integer
function M.stop(key)
  local process = processes[key]
  processes[key] = nil
  if process and not process.failure then
    process.failure = 'the server was stopped'
    client.stop(process.id)
  end
end

function M.stop_all()
  for key in pairs(processes) do
    M.stop(key)
  end
end

return M
