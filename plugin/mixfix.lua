-- This puts editors/nvim on 'runtimepath', so that vim.lsp.enable('mixfix') needs no setup().
require('mixfix')
