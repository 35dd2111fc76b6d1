-- The commands and autocommands. They load the rest of the plugin when it is first needed.

---@param name string
---@param action string a function of the module `mixfix`
---@param description string
local function command(name, action, description)
  vim.api.nvim_create_user_command(name, function()
    require('mixfix')[action]()
  end, { desc = description })
end

command('MixfixFormat', 'format', 'Format the buffer with mixfix alone')
command('MixfixRemoveParens', 'remove_parens', 'Remove all spare parentheses')
command('MixfixToggleHints', 'toggle_hints', 'Show or hide the implicit parentheses')
command('MixfixLog', 'show_log', 'Show the log of mixfix')
command('MixfixRestart', 'restart', 'Restart mixfix')

local group = vim.api.nvim_create_augroup('mixfix', {})

---@param events string[]
---@param module string
---@param action string a function of that module, which takes a buffer
local function on(events, module, action)
  vim.api.nvim_create_autocmd(events, { group = group, callback = function(event)
    require(module)[action](event.buf)
  end })
end

on({ 'BufReadPost', 'BufNewFile', 'BufFilePost', 'FileType', 'BufWritePost' },
  'mixfix.buffers', 'review_soon')
on({ 'BufUnload' }, 'mixfix.buffers', 'forget')
on({ 'BufWritePre' }, 'mixfix.format', 'on_save')
