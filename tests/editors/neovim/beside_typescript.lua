-- Beside a real second server, typescript-language-server, in a project that reads its .ts files as
-- an own language.

local editor = require('editor')

local SOURCE = 'const price = 2;\nconst total   =   (price * 3) + 1;\n'

local function attach_typescript()
  local config = {
    name = 'typescript',
    cmd = { 'typescript-language-server', '--stdio' },
    root_dir = vim.fn.getcwd(),
    init_options = {
      disableAutomaticTypingAcquisition = true,
      tsserver = { useSyntaxServer = 'never' },
      preferences = { includeInlayVariableTypeHints = true },
    },
  }
  if vim.lsp.start then
    vim.lsp.start(config)
  else
    vim.lsp.buf_attach_client(0, vim.lsp.start_client(config))
  end
  editor.wait_for('the second server', function() return editor.server('typescript') end)
end

local function write_project()
  editor.write('ops.mixfix', 'prefix 0 const_\ninfix 1 _=_\ninfixl 6 _+_\ninfixl 7 _*_\n')
  editor.write('mixfix.toml', 'style = "minimal"\n[[language]]\nname = "sums"\nfiles = ["*.ts"]\n'
    .. 'operators = "ops.mixfix"\nitem-end = ";"\n')
end

local function go_to_definition()
  editor.go_to('price *')
  vim.lsp.buf.definition()
  editor.wait_for('the jump', function() return vim.fn.line('.') == 1 end)
  editor.equal(vim.fn.getqflist(), {})
end

local function in_own_language()
  write_project()
  editor.open_attached('sums.ts', SOURCE)
  attach_typescript()
  editor.equal(editor.server().offset_encoding, editor.server('typescript').offset_encoding)
  go_to_definition()
  editor.contains(editor.hover('* 3'), 'infixl 7')
  if editor.HAS_HINTS then
    editor.contains(editor.hover('price *'), 'const price: 2')
    editor.wait_for_drawn('└(price * 3) + 1┘')
    editor.equal(vim.lsp.inlay_hint.is_enabled({ bufnr = 0 }), false)
    vim.lsp.inlay_hint.enable(true, { bufnr = 0 })
    editor.wait_for_drawn('total : number')
    vim.cmd('MixfixToggleHints')
    editor.equal(editor.drawn_line(), 'const total : number   =   (price * 3) + 1;')
    editor.lacks(editor.output('checkhealth vim.lsp'), 'different position encodings')
  end

  editor.format_with_all_servers()
  editor.contains(editor.text(), 'const total = (price * 3) + 1;')
  vim.cmd('silent undo')
  editor.contains(editor.text(), 'const total   =   (price')
  vim.api.nvim_create_autocmd('BufWritePre', { callback = editor.format_with_all_servers })
  editor.equal(editor.save(), 'const price = 2;\nconst total = price * 3 + 1;\n')
end

-- The file is Haskell by its name and TypeScript by its type, and both can read these lines.
local function in_host_language()
  editor.open('Sums.hs', 'price = 2\ntotal   =   (price * 3) + 1\n')
  vim.bo.filetype = 'typescript'
  editor.wait_for('the server', editor.server)
  attach_typescript()
  if editor.HAS_HINTS then
    editor.equal(vim.bo.omnifunc, 'v:lua.vim.lsp.omnifunc')
    editor.lacks(editor.hover('price *'), 'infixl')
  end
  editor.contains(editor.hover('* 3'), 'infixl 7')
  vim.api.nvim_create_autocmd('BufWritePre', { callback = editor.format_with_all_servers })
  editor.equal(editor.save(), 'price = 2\ntotal = price * 3 + 1\n')
end

return {
  { 'an own language keeps its definitions, hover, hints and formatter', in_own_language },
  { 'a host language keeps its completion, hover and formatter', in_host_language },
}
