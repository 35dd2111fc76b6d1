-- :checkhealth mixfix

local buffers = require('mixfix.buffers')
local client = require('mixfix.client')
local files = require('mixfix.files')
local servers = require('mixfix.servers')

local M = {}

---@param kind 'start'|'ok'|'info'|'warn'|'error'
local function report(kind, ...)
  local health = vim.health or require('health')
  local write = health[kind] or health['report_' .. kind]
  write(...)
end

local function check_program()
  local cmd = servers.config().cmd
  if type(cmd) ~= 'table' then
    return report('info', '`cmd` is a function, so the program is not checked')
  end
  local program = cmd[1] or ''
  if vim.fn.executable(program) == 0 then
    local advice = { 'Put mixfix on your PATH, or give its path in the option `cmd`.' }
    return report('error', ('cannot run `%s`'):format(program), advice)
  end
  local version = vim.trim(vim.fn.system({ program, '--version' }))
  report(vim.v.shell_error == 0 and 'ok' or 'error', vim.fn.exepath(program) .. ': ' .. version)
end

---@param status table the answer to `mixfix/status`
local function report_status(status)
  report('ok', ('read as %s, in the style "%s", with the hints "%s"')
    :format(status.language, status.style, status.inlayHints))
  report('info', type(status.settingsFile) == 'string'
    and 'settings from ' .. vim.uri_to_fname(status.settingsFile) or 'no mixfix.toml applies')
  if type(status.settingsProblem) == 'string' then
    report('error', status.settingsProblem, { 'Formatting is off until this is mended.' })
  end
  local unknown = ('%d of %d groupings are unknown')
    :format(status.unknownGroupings, status.groupings)
  local reasons = vim.tbl_map(function(reason)
    return ('%d: %s'):format(reason.count, reason.message)
  end, status.reasons)
  local is_all_known = status.unknownGroupings == 0 and #reasons == 0
  report(is_all_known and 'ok' or 'warn', table.concat({ unknown, unpack(reasons) }, '\n'))
end

---@param buffer integer
local function check_buffer(buffer)
  local name = vim.api.nvim_buf_get_name(buffer)
  report('start', name == '' and 'buffer ' .. buffer or vim.fn.fnamemodify(name, ':~:.'))
  local server, reason, is_failure = buffers.server(buffer)
  if not server then
    return report(is_failure and 'error' or 'info', 'left alone: ' .. reason)
  end
  local status, failure =
    client.ask(server, buffer, 'mixfix/status', { textDocument = client.document(buffer) })
  if not status then
    report('error', failure or 'the server has let go of it; see :MixfixLog')
  elseif type(status.leftAlone) == 'string' then
    report('info', 'left alone: ' .. status.leftAlone)
  else
    report_status(status)
  end
end

function M.check()
  report('start', 'mixfix')
  check_program()
  if not require('mixfix.hints').IS_POSSIBLE then
    report('info', 'hints need Neovim 0.10 or later')
  end
  if not servers.is_enabled() then
    return report('warn', 'the plugin is off', { "Call require('mixfix').setup()." })
  end
  for _, server in ipairs(client.running()) do
    report('ok', 'running in ' .. tostring(server.config.root_dir))
  end
  local candidates = vim.tbl_filter(function(buffer)
    return vim.api.nvim_buf_is_loaded(buffer) and files.root(buffer) ~= nil
      and not files.is_settings_file(buffer)
  end, vim.api.nvim_list_bufs())
  if #candidates == 0 then
    report('info', 'no open file is in a language that mixfix reads')
  end
  for _, buffer in ipairs(candidates) do
    check_buffer(buffer)
  end
end

return M
