-- In a language with tools of its own, the plugin takes nothing over.

local editor = require('editor')

local PROSE = ('a long line of words '):rep(6)

local FILES = {
  { 'A.hs', '-- ' .. PROSE, is_served = true },
  { 'A.lagda.md', PROSE, is_served = true },
  { 'rules.pl', '% ' .. PROSE .. '\na :- b.', is_served = true },
  { 'sums.y', '/* ' .. PROSE .. '*/', is_served = true },
  { 'script.pl', '# ' .. PROSE .. '\nuse strict;' },
  { 'README.md', PROSE },
  { 'main.c', '// ' .. PROSE },
  { 'main.py', '# ' .. PROSE },
}

---@return table<string, string>
local function buffer_options()
  local found = {}
  for _, name in ipairs({ 'formatexpr', 'omnifunc', 'tagfunc', 'keywordprg' }) do
    found[name] = vim.api.nvim_eval('&' .. name)
  end
  return found
end

local function wraps()
  local lines = vim.fn.line('$')
  vim.bo.textwidth = 60
  editor.type('gggqq')
  assert(vim.fn.line('$') > lines, 'gq did not wrap ' .. vim.fn.bufname())
end

return {
  { 'options and gq stay as they were', function()
    editor.write_own_language('.')
    for _, file in ipairs(FILES) do
      editor.open(file[1], file[2] .. '\n')
      local before = buffer_options()
      if file.is_served then
        editor.wait_for('the server in ' .. file[1], editor.server)
      else
        editor.is_left_alone('the buffer is unchanged')
        editor.equal(vim.fn.maparg('K', 'n'), '')
      end
      editor.equal(buffer_options(), before)
      wraps()
    end
  end },

  { 'options stay in a buffer that is not the current one', function()
    editor.open('A.hs', 'x = 1\n')
    local before = buffer_options()
    editor.open_attached('a.mixfix', 'infixl 6 _+_\n')
    editor.open_attached('A.hs')
    editor.equal(buffer_options(), before)
  end },

  { 'gq wraps a comment in the native language too', function()
    editor.open_attached('a.mixfix', '-- ' .. PROSE .. '\n')
    wraps()
  end },

  { 'K looks up a word, and explains an operator', function()
    editor.open_attached('A.hs', 'f a b = negate a * b + 1\n')
    editor.equal(editor.look_up('negate'), 'negate')
    editor.contains(editor.hover('*'), 'groups first')
  end },

  { "the user's K stays", function()
    vim.cmd('nnoremap K <Cmd>let g:pressed = 1<CR>')
    editor.open_attached('A.hs', 'f a b = a * b + 1\n')
    editor.go_to('*')
    editor.type('K')
    editor.equal(vim.g.pressed, 1)
  end },

  { 'vim.lsp.buf.format() rewrites the native language, and no host language', function()
    editor.open_attached('A.hs', 'f a b = (a * b) + 1\n')
    editor.format_with_all_servers()
    editor.equal(editor.text(), 'f a b = (a * b) + 1')
    editor.open_attached('a.mixfix', 'infixl 6 _+_\n(a + b) + c\n')
    editor.format_with_all_servers()
    editor.equal(editor.text(), 'infixl 6 _+_\na + b + c')
  end },

  { 'a host language gets a declaration, and no definition', function()
    local server = editor.open_attached('A.hs', 'infixl 6 <+>\na <+> b = a\nx = 1 <+> 2\n')
    editor.go_to('<+> 2')
    local position = vim.lsp.util.make_position_params(0, server.offset_encoding)
    local replies = vim.lsp.buf_request_sync(0, 'textDocument/definition', position, 30000)
    editor.equal(replies[server.id].result, nil)
    vim.lsp.buf.declaration()
    editor.wait_for('the jump', function() return vim.fn.line('.') == 1 end)
  end },
}
