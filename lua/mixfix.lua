-- Plugin managers put the repository's root on 'runtimepath'. The plugin is in editors/nvim.

local root = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h')
local folder = root .. '/editors/nvim'

vim.opt.runtimepath:append(vim.fn.escape(folder, ','))
-- Neovim may have looked for these already.
vim.cmd('runtime ftdetect/mixfix.vim')
require('mixfix.hooks')

return dofile(folder .. '/lua/mixfix/init.lua')
