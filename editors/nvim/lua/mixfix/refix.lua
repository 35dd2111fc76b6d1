-- Changes a fixity with `mixfix refix`, which changes all the files or none, after a preview.

local client = require('mixfix.client')
local log = require('mixfix.log')
local places = require('mixfix.places')

local M = {}

---@param cause string
local function refuse(cause)
  log.warn('no file was changed: ' .. cause)
end

---@return boolean
local function has_unsaved_files()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.bo[buffer].modified and client.attached(buffer) then
      return true
    end
  end
  return false
end

---@param command string[]
---@return string? output with the remarks
---@return string? failure
local function run(command)
  local output = vim.fn.system(command)
  if vim.v.shell_error ~= 0 then
    return nil, output
  end
  return output
end

---A prompt would keep the user from scrolling, so two keys of the buffer answer.
---@param diff string
---@param apply fun()
local function preview(diff, apply)
  local buffer = vim.api.nvim_create_buf(false, true)
  local lines = vim.split(diff, '\r?\n')
  table.insert(lines, 1, '# These changes keep every meaning. <CR> applies them, and q cancels.')
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  vim.bo[buffer].bufhidden = 'wipe'
  vim.bo[buffer].filetype = 'diff'
  vim.bo[buffer].modifiable = false
  vim.cmd('botright sbuffer ' .. buffer)
  local function close()
    vim.api.nvim_buf_delete(buffer, { force = true })
  end
  vim.keymap.set('n', 'q', close, { buffer = buffer, nowait = true })
  vim.keymap.set('n', '<CR>', function()
    close()
    apply()
  end, { buffer = buffer })
end

---@param program string
---@param found table the answer to `mixfix/fixity`
---@param fixity string
local function change(program, found, fixity)
  local location = found.location
  local place = ('%s:%d'):format(vim.uri_to_fname(location.uri), location.range.start.line + 1)
  local for_diff = { program, 'refix', '--diff', '--to=' .. fixity, '--', place, found.operator }
  local diff, failure = run(for_diff)
  if not diff then
    return refuse(failure)
  end
  preview(diff, function()
    if has_unsaved_files() or run(for_diff) ~= diff then
      return refuse('some files have changed since the preview')
    end
    failure = select(2, run({ program, 'refix', '--to=' .. fixity, '--', place, found.operator }))
    if failure then
      return refuse(failure)
    end
    vim.cmd('checktime')
  end)
end

---@param server vim.lsp.Client
---@param command table its words are the new fixity
function M.change_fixity(server, command)
  local buffer = vim.api.nvim_get_current_buf()
  local found = client.ask(server, buffer, 'mixfix/fixity', places.at_cursor(server))
  if not found then
    return refuse('put the cursor on an operator')
  elseif type(found.location) ~= 'table' then
    return refuse(('%s is not declared in a file: %s'):format(found.spelling, found.origin))
  elseif has_unsaved_files() then
    return refuse('save your files first')
  end
  local program = type(server.config.cmd) == 'table' and server.config.cmd[1] or 'mixfix'
  if command.args ~= '' then
    return change(program, found, command.args)
  end
  local prompt = ('New fixity of %s: '):format(found.spelling)
  vim.ui.input({ prompt = prompt, default = found.fixity }, function(fixity)
    if fixity and fixity ~= '' then
      change(program, found, fixity)
    end
  end)
end

return M
