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
command('MixfixTree', 'toggle_tree', 'Open or close the window with the tree under the cursor')
command('MixfixLog', 'show_log', 'Show the log of mixfix')
command('MixfixRestart', 'restart', 'Restart mixfix')

---Makes a command that works on the cursor's place, or says why the buffer has no server.
---@param name string
---@param module string
---@param action string a function of that module, which takes the server and the command
---@param traits table as for nvim_create_user_command()
local function question(name, module, action, traits)
  vim.api.nvim_create_user_command(name, function(called)
    local buffer = vim.api.nvim_get_current_buf()
    local server, reason = require('mixfix.buffers').server(buffer)
    if not server then
      return require('mixfix.log').warn('this buffer is not read: ' .. reason)
    end
    require('mixfix.sync').catch_up(buffer)
    require(module)[action](server, called)
  end, traits)
end

question('MixfixReveal', 'mixfix.reveal', 'toggle',
  { range = true, desc = 'Reveal all parentheses of the line or selection' })
question('MixfixExplain', 'mixfix.questions', 'explain',
  { range = true, nargs = '*', desc = 'Explain a selection or a text' })
question('MixfixCopyTree', 'mixfix.questions', 'copy_tree', {
  nargs = '?',
  complete = function() return { 'text', 'svg' } end,
  desc = 'Copy the tree under the cursor',
})
question('MixfixOperators', 'mixfix.questions', 'show_operators',
  { desc = 'List the operators in scope' })
question('MixfixChangeFixity', 'mixfix.refix', 'change_fixity',
  { nargs = '*', desc = 'Change the fixity of this operator, and keep every meaning' })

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
