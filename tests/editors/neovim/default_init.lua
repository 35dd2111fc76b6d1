-- The least configuration that each version needs.
vim.opt.runtimepath:append(vim.fn.expand('~/mixfix/editors/nvim'))
if vim.lsp.enable then
  vim.lsp.enable('mixfix')
else
  require('mixfix').setup()
end
