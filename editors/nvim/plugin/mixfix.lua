-- These live here so that vim.lsp.enable('mixfix') is enough, and a user's on_attach replaces none.

local group = vim.api.nvim_create_augroup('mixfix', {})

---@param events string|string[]
---@param callback fun(event: table)
local function on(events, callback)
  vim.api.nvim_create_autocmd(events, { group = group, callback = callback })
end

vim.api.nvim_create_user_command('MixfixFormat', function()
  require('mixfix').format()
end, { desc = 'Format the buffer with mixfix alone' })

vim.api.nvim_create_user_command('MixfixToggleHints', function()
  require('mixfix').toggle_hints()
end, { desc = 'Show or hide the implicit parentheses' })

on('BufWritePre', function(event)
  if require('mixfix.options').formats_on_save(require('mixfix.files').language(event.buf)) then
    require('mixfix').format(event.buf)
  end
end)

if vim.lsp.inlay_hint then
  on('LspAttach', function(event)
    local server = vim.lsp.get_client_by_id(event.data.client_id)
    if server and server.name == 'mixfix' and require('mixfix.options').hints then
      vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    end
  end)
end

if vim.lsp.enable then
  -- vim.lsp.enable waits for FileType, which never comes for a file of no known type.
  on({ 'BufReadPost', 'BufNewFile' }, vim.schedule_wrap(function(event)
    local buffer = event.buf
    local is_untyped = vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype == ''
    local is_waiting = vim.fn.exists('#nvim.lsp.enable#FileType') == 1
    if is_untyped and is_waiting and require('mixfix.files').root(buffer) then
      vim.api.nvim_buf_call(buffer, function()
        vim.cmd('doautocmd <nomodeline> nvim.lsp.enable FileType')
      end)
    end
  end))
end
