-- What the hover, the hints and the diagnostics look like.

local editor = require('editor')

local tests = {
  { 'a hover is short, and gives its reason in plain words before the tree', function()
    editor.open_attached('likes.pl', editor.read(vim.env.HOME .. '/mixfix/examples/likes.pl'))
    local text = editor.hover('* 2')
    local before_tree = text:sub(1, (assert(text:find('├─', 1, true), text)))
    editor.contains(before_tree, 'groups first')
    editor.contains(before_tree, 'a lower number binds tighter')
    editor.lacks(text, '_*_')
    assert(#vim.split(text, '\n') <= 18, text)
  end },

  { 'a fixity declaration has a hover', function()
    editor.open_attached('Ops.hs', 'module Ops where\ninfixl 6 <+>\na <+> b = a\n')
    editor.contains(editor.hover('<+>'), 'infixl 6')
  end },

  { 'a spare pair is one mark, on its opening parenthesis', function()
    editor.open_attached('A.hs', 'f a b = (a * b) + 1\n')
    editor.wait_for_diagnostic('redundant-parens')
    local marked = vim.tbl_map(function(found)
      return editor.text():sub(found.col + 1, found.end_col)
    end, editor.diagnostics('redundant-parens'))
    editor.equal(marked, { '(' })
  end },

  { 'completion offers the next word of an operator', function()
    editor.open_attached('a.mixfix', 'prefix 1 if_then_else_\ninfix 4 _==_\nif a == b th\n')
    editor.equal(vim.bo.omnifunc, vim.fn.has('nvim-0.8') == 1 and 'v:lua.vim.lsp.omnifunc' or '')
    local replies = vim.lsp.buf_request_sync(0, 'textDocument/completion', {
      textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = 2, character = 12 },
    }, 30000)
    local result = replies[editor.server().id].result
    local labels = vim.tbl_map(function(item) return item.label end, result.items or result)
    assert(vim.tbl_contains(labels, 'then'), vim.inspect(labels))
  end },
}

if not editor.HAS_HINTS then
  return vim.list_extend(tests, { { 'the toggle says that hints need a newer Neovim', function()
    vim.cmd('MixfixToggleHints')
    editor.wait_for_message('hints need Neovim 0.10')
  end } })
end

return vim.list_extend(tests, {
  { 'hints are few, look unlike code, and follow an edit', function()
    editor.open_attached('A.hs', 'f a b c = g $ a || b && c\nh a b = (a * b) + 1\n')
    editor.wait_for_drawn('f a b c = g $ a || └b && c┘')
    editor.save()
    editor.type('A || a && b<Esc>')
    editor.wait_for_drawn('a || └b && c┘ || └a && b┘')
    editor.go_to('h a')
    editor.equal(editor.drawn_line(), 'h a b = a * b + 1')
  end },

  { 'hints follow a jump through a long file', function()
    editor.open_attached('a.mixfix', 'infixl 6 _+_\ninfixl 7 _*_\n' .. ('a + b * c\n'):rep(2000))
    editor.go_to('a + b')
    editor.wait_for_drawn('a + └b * c┘')
    editor.type('G')
    -- Neovim sends this event from its main loop, which does not turn during a test.
    vim.cmd('redraw | doautocmd WinScrolled')
    editor.wait_for_drawn('a + └b * c┘')
  end },

  { 'hints follow a change of an import on disk', function()
    editor.write('ops.mixfix', 'infixl 6 _+_\ninfixl 7 _*_\n')
    editor.open_attached('a.mixfix', 'import "ops.mixfix"\na + b * c\n')
    editor.go_to('a + b')
    editor.wait_for_drawn('a + └b * c┘')
    editor.write('ops.mixfix', 'infixl 18 _+_\ninfixl 7 _*_\n')
    editor.wait_for_drawn('└a + b┘ * c')
  end },

  { 'an own language has colours for its comments and word operators', function()
    editor.write_own_language('.')
    editor.open_attached('shop.rules')
    for text, kind in pairs({ ['# What'] = 'comment', when = 'keyword' }) do
      editor.go_to(text)
      local token = editor.wait_for('a colour for ' .. text, function()
        return (vim.lsp.semantic_tokens.get_at_pos() or {})[1]
      end)
      editor.equal(token.type, kind)
    end
  end },
})
