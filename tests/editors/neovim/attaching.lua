-- The plugin attaches to the files that the server reads, and to no others.

local editor = require('editor')

local NO_LANGUAGE = 'it is in no language that mixfix reads'

local function formats_haskell()
  editor.set_text('f a b = (a * b) + 1')
  vim.cmd('MixfixFormat')
  editor.equal(editor.text(), 'f a b = a * b + 1')
end

return {
  { 'attaches by name, with one server', function()
    for ending in ([[mixfix pl prolog plt agda lagda lagda.md lagda.tex lagda.rst lagda.org
        lagda.typ lagda.tree hs lhs sml sig fun ML v y yy ypp yxx PL HS]]):gmatch('%S+') do
      editor.equal(editor.open_attached('names/A.' .. ending, '\n').id, 1)
    end
    editor.open_attached('RULES.PL', 'fact(a + b * c).\n')
    editor.contains(editor.hover('*'), 'groups first')
  end },

  { 'starts no server for other files', function()
    editor.write('plain/mixfix.toml', '# [[language]]\n')
    for _, path in ipairs({ 'notes.md', 'other.ml', 'plain/sums.calc' }) do
      editor.open(path, '\n')
      editor.is_left_alone(NO_LANGUAGE)
    end
    editor.equal(vim.lsp.get_client_by_id(1), nil)
  end },

  { "leaves other languages that have one of Prolog's endings", function()
    for _, file in ipairs({
      { 'app.pro', 'QT += core gui\nTARGET = app\n' },
      { 'proguard-rules.pro', '-keep class app.** { *; }\n' },
      { 'sine.plt', 'set title "sine"\nplot sin(x)\n' },
      { 'script.pl', 'print("x");\n' },
      { 'Makefile.PL', 'WriteMakefile(NAME => "A");\n' },
    }) do
      editor.open(file[1], file[2])
      editor.is_left_alone('the buffer is unchanged')
      editor.equal(vim.diagnostic.get(0), {})
    end
  end },

  { 'tells Rocq from Verilog by the text', function()
    editor.open('adder.v', 'module adder(input a);\n  assign b = (a * a) + 1;\nendmodule\n')
    editor.is_left_alone('it does not look like Rocq')
    editor.open_attached('Sums.v', 'Check a + b * c.\n')
    editor.contains(editor.hover('*'), 'groups first')
  end },

  { 'follows the file type of a .pro file', function()
    editor.open('facts.pro', 'fact(\n  a + b * c).\n')
    editor.is_left_alone(NO_LANGUAGE)
    vim.cmd('set filetype=prolog')
    editor.wait_for('the server', editor.server)
    vim.cmd('set filetype=qmake')
    editor.is_left_alone(NO_LANGUAGE)
  end },

  { 'serves an own language in a subfolder, and only its files', function()
    vim.fn.mkdir('.git')
    editor.write_own_language('examples/shop')
    editor.open_attached('A.hs', '\n')
    editor.open_attached('examples/shop/deep/more.rules', 'a + b * c;\n')
    editor.contains(editor.hover('*'), '_*_')
    editor.open('examples/shop/README.md', 'a + b * c;\n')
    editor.is_left_alone(NO_LANGUAGE)
  end },

  { 'follows a change of the files of an own language', function()
    editor.write_own_language('.')
    local settings = editor.read('mixfix.toml')
    editor.open('sums.calc', 'a + b * c;\n')
    editor.is_left_alone(NO_LANGUAGE)
    editor.write('mixfix.toml', (settings:gsub('%.rules', '.{rules,calc}')))
    editor.wait_for('the server', editor.server)
    editor.write('mixfix.toml', settings)
    editor.wait_for('the server to leave', function() return not editor.server() end)
  end },

  { 'works below a symbolic link', function()
    editor.write_own_language('real/project')
    assert((vim.uv or vim.loop).fs_symlink('real', 'link'))
    editor.open_attached(vim.fn.getcwd() .. '/link/project/shop.rules')
    local function folder() return vim.fn.fnamemodify(vim.api.nvim_buf_get_name(0), ':h') end
    local before = folder()
    editor.go_to('or member')
    vim.lsp.buf.definition()
    editor.wait_for('the jump', function() return vim.fn.expand('%:t') == 'operators.mixfix' end)
    editor.equal(folder(), before)
  end },

  { 'attaches by file type', function()
    editor.open('script', '\n')
    vim.cmd('set filetype=haskell')
    formats_haskell()
    editor.open('notes.txt', 'Text (a * b) + 1\n\n> f a b = (a * b) + 1\n')
    vim.cmd('set filetype=lhaskell')
    vim.cmd('MixfixFormat')
    editor.equal(editor.text(), 'Text (a * b) + 1\n\n> f a b = a * b + 1')
  end },

  { "gives a preprocessor's source a hover, and no edit", function()
    editor.open('Foreign.hsc', 'f a b = (a * b) + 1\n')
    vim.cmd('set filetype=haskell')
    editor.wait_for('the server', editor.server)
    editor.contains(editor.hover('*'), 'This is not certain')
    editor.equal(editor.save(), 'f a b = (a * b) + 1\n')
    vim.cmd('MixfixFormat')
    editor.equal(editor.text(), 'f a b = (a * b) + 1')
  end },

  { 'serves buffers with no name, each with its own text', function()
    vim.cmd('enew | set filetype=haskell')
    editor.set_text('g a b = a * b + 2')
    editor.wait_for('the server', editor.server)
    vim.cmd('new | set filetype=haskell')
    formats_haskell()
    vim.cmd('close!')
    editor.contains(editor.hover('*'), '(a * b) + 2')
    editor.equal(#vim.api.nvim_list_bufs(), 2)
  end },

  { 'follows a buffer to its first name, and to another', function()
    vim.cmd('enew | set filetype=haskell')
    editor.set_text('f a b = a == b == a')
    editor.wait_for('the server', editor.server)
    for _, command in ipairs({ 'write New.hs', 'saveas Other.hs' }) do
      local server = editor.server()
      vim.cmd('silent ' .. command)
      editor.wait_for_new_server(server)
      editor.wait_for_diagnostic('missing-parens')
    end
    formats_haskell()
  end },

  { 'attaches when a new buffer is saved', function()
    vim.cmd('enew')
    vim.cmd('silent write N.agda')
    editor.wait_for('the server', editor.server)
  end },

  { 'follows a file that is read again', function()
    editor.open_attached('A.hs', 'x = 1\n')
    editor.write('A.hs', 'f a b = a == b == a\n')
    vim.cmd('silent edit!')
    editor.wait_for_diagnostic('missing-parens')
    formats_haskell()
  end },
}
