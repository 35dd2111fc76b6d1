-- :checkhealth mixfix

local client = require('mixfix.client')
local options = require('mixfix.options')

local M = {}

---@param kind 'start'|'ok'|'info'|'error'
local function report(kind, ...)
  local health = vim.health or require('health')
  local write = health[kind] or health['report_' .. kind]
  write(...)
end

local function check_program()
  local cmd = vim.lsp.config and vim.lsp.config.mixfix.cmd or options.cmd
  if type(cmd) ~= 'table' then
    return report('info', '`cmd` is a function, so the program is not checked')
  end
  if vim.fn.executable(cmd[1]) == 0 then
    local advice = { 'Put mixfix on your PATH, or give its path in the option `cmd`.' }
    return report('error', ('cannot run `%s`'):format(cmd[1]), advice)
  end
  local version = vim.trim(vim.fn.system({ cmd[1], '--version' }))
  report(vim.v.shell_error == 0 and 'ok' or 'error', vim.fn.exepath(cmd[1]) .. ': ' .. version)
end

function M.check()
  report('start', 'mixfix')
  check_program()
  if not vim.lsp.inlay_hint then
    report('info', 'inlay hints need Neovim 0.10 or later')
  end
  local servers = client.running()
  for _, server in ipairs(servers) do
    report('ok', 'running in ' .. tostring(server.config.root_dir))
  end
  if #servers == 0 then
    report('info', "not running: call require('mixfix').setup() and open a file")
  end
end

return M
