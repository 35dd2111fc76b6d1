-- Runs a suite, which is a list of { name, function }. Each test gets a new Neovim and folder.

local M = {}

local TIMEOUT_S = '60'

---Runs in the test's own Neovim.
---@param suite string
---@param index integer
function M.one(suite, index)
  local passed, problem = xpcall(require(suite)[index][2], debug.traceback)
  -- An error in a callback shows only here.
  local messages = vim.fn.execute('messages')
  local has_error = messages:find('Error') or messages:find('E%d+:') or messages:find('deprecated')
  if passed and not has_error then
    vim.fn.writefile({}, vim.env.PASSED)
  else
    io.stdout:write('\n', problem or 'an error was shown', '\nMessages:', messages, '\n')
  end
  vim.cmd('qall!')
end

---@param suite string
---@param configuration string the path of an init.lua
---@return boolean passed
local function run_all(suite, configuration)
  local version, top, all_passed = vim.version(), vim.fn.getcwd(), true
  local tests = require(suite)
  for index, test in ipairs(tests) do
    local folder = ('%s/%d'):format(top, index)
    vim.fn.mkdir(folder)
    vim.fn.chdir(folder)
    -- The README's set-up formats only changed lines, and in a new repository all are.
    if vim.endswith(configuration, 'readme.lua') then
      vim.fn.system({ 'git', 'init', '--quiet' })
    end
    vim.env.PASSED = folder .. '.passed'
    local start = ("lua require('runner').one('%s', %d)"):format(suite, index)
    local output = vim.fn.system({
      'timeout', TIMEOUT_S, vim.v.progpath, '--headless', '-n', '-i', 'NONE', '-u', configuration,
      '-c', 'autocmd VimEnter * ++nested ' .. start,
    })
    local passed = vim.fn.filereadable(vim.env.PASSED) == 1
    io.stdout:write(('%s Neovim %d.%d.%d, %s: %s\n%s'):format(passed and 'ok  ' or 'FAIL',
      version.major, version.minor, version.patch, suite, test[1], passed and '' or output))
    all_passed = all_passed and passed
  end
  return all_passed and #tests > 0
end

---@param suite string
---@param configuration string the path of an init.lua
function M.all(suite, configuration)
  vim.env.CONFIGURATION = configuration
  local has_run, outcome = pcall(run_all, suite, configuration)
  if not has_run then
    io.stdout:write(('FAIL %s: %s\n'):format(suite, outcome))
  end
  vim.cmd(has_run and outcome and 'qall!' or 'cquit')
end

return M
