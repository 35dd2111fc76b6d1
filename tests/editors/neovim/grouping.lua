-- Shades, revealed parentheses, the tree window, text objects, and the commands that know fixities.

local editor = require('editor')

local SUM = 'module A where\nf a b c = {- 𝔸 -} g a + b * c - 1\nh = 2\n'

local function move_to(text)
  editor.go_to(text)
  -- Neovim sends this event from its main loop, which does not turn during a test.
  vim.cmd('doautocmd CursorMoved')
end

local function marks(namespace, buffer)
  local id = vim.api.nvim_create_namespace(namespace)
  return vim.api.nvim_buf_get_extmarks(buffer or 0, id, 0, -1, { details = true })
end

local function coloured(namespace, buffer)
  return table.concat(vim.tbl_map(function(mark)
    local line = vim.api.nvim_buf_get_lines(buffer or 0, mark[2], mark[2] + 1, false)[1]
    return ('%s[%s]'):format(mark[4].hl_group, line:sub(mark[3] + 1, mark[4].end_col))
  end, marks(namespace, buffer)), ' ')
end

local function wait_for_colours(namespace, expected, buffer)
  editor.wait_for(expected, function() return coloured(namespace, buffer) == expected end)
end

local function revealed()
  local copy = not editor.HAS_HINTS and marks('mixfix.reveal')[1]
  if not copy then
    return editor.drawn_line()
  end
  return table.concat(vim.tbl_map(function(chunk) return chunk[1] end, copy[4].virt_lines[1]))
end

local function git(arguments)
  vim.fn.system('git -c user.name=test -c user.email= -c commit.gpgsign=false ' .. arguments)
  editor.equal(vim.v.shell_error, 0)
end

return {
  { 'operands are shaded until the cursor leaves, unless that is turned off', function()
    local server = editor.open_attached('A.hs', SUM)
    move_to('+')
    wait_for_colours('mixfix.operands', 'MixfixLeftOperand[g a] MixfixRightOperand[b * c]')
    move_to('g a')
    wait_for_colours('mixfix.operands', '')
    require('mixfix').setup({ shade_operands = false })
    editor.wait_for_new_server(server)
    move_to('+')
    editor.hover('+')
    editor.equal(coloured('mixfix.operands'), '')
  end },

  { 'one key reveals the parentheses of a line or a selection, with no edit', function()
    editor.open_attached('A.hs', SUM)
    editor.go_to('g a')
    editor.type('g(')
    editor.contains(revealed(), '└└g a┘ + └b * c┘┘ - 1')
    move_to('h =')
    editor.equal(marks('mixfix.reveal'), {})
    editor.go_to('b * c')
    editor.type('v4lg(')
    editor.contains(revealed(), ' g a + └b * c┘ - 1')
    editor.equal(vim.bo.modified, false)
  end },

  { 'a selection, a text and a register are explained', function()
    editor.open_attached('A.hs', '-- >>> 1 + 2 * 3\nx = 1\n')
    editor.go_to('1 +')
    editor.type('v$:MixfixExplain<CR>')
    editor.contains(editor.popup(), '1 + (2 * 3)')
    vim.fn.setreg('a', 'Expected type ‘a -> b -> c’')
    vim.cmd('MixfixExplain @a')
    editor.contains(editor.popup(), 'a -> (b -> c)')
  end },

  { 'the hover colours the parentheses that it adds, and has no link', function()
    editor.open_attached('A.hs', 'infixl 7 <.>\nf a b c = (a + b) <.> c < 1\n(<.>) = max\n')
    editor.go_to('<.> c')
    editor.type('K')
    local popup = vim.api.nvim_win_get_buf(vim.b.lsp_floating_preview)
    editor.equal(coloured('mixfix.tree', popup),
      'MixfixAddedParenthesis[(] MixfixAddedParenthesis[)]')
    editor.lacks(editor.popup(), 'file:')
  end },

  { 'the tree window follows the cursor, shades its node and jumps to it', function()
    editor.open_attached('A.hs', SUM)
    local code = vim.api.nvim_get_current_buf()
    editor.go_to('* c')
    vim.cmd('MixfixTree')
    local tree = vim.fn.bufnr('mixfix tree')
    editor.wait_for('the tree', function() return editor.text(tree):find('└─ *  ◀', 1, true) end)
    move_to('+')
    editor.wait_for('the sum', function() return editor.text(tree):find('├─ +  ◀', 1, true) end)
    vim.cmd('wincmd l')
    move_to('└─ *')
    wait_for_colours('mixfix.pointed', 'MixfixPointedNode[b * c]', code)
    editor.type('<CR>')
    editor.equal(vim.fn.expand('<cword>'), 'b')
    vim.cmd('MixfixTree')
    editor.equal(#vim.api.nvim_list_wins(), 1)
  end },

  { 'text objects take an operand, or an operator with its operands', function()
    editor.open_attached('A.hs', SUM)
    editor.go_to('+')
    editor.type('yio')
    editor.equal(vim.fn.getreg('"'), 'b * c')
    editor.go_to('+')
    editor.type('vaoy')
    editor.equal(vim.fn.getreg('"'), 'g a + b * c')
    editor.go_to('g a')
    editor.type('cio0<Esc>')
    editor.contains(editor.text(), '-} 0 + b * c - 1')
  end },

  { 'a tree is copied, and the operators are listed', function()
    editor.open_attached('a.mixfix', 'infixl 6 _+_\ninfixl 7 _*_\na + b * c\n')
    editor.go_to('* c')
    vim.cmd('MixfixCopyTree')
    editor.contains(vim.fn.getreg('"'), 'a + (b * c)\n\n_+_\n├─ a')
    vim.cmd('MixfixCopyTree svg')
    editor.contains(vim.fn.getreg('"'), '<svg ')
    vim.cmd('MixfixOperators')
    editor.contains(editor.text(), '_*_  infixl 7, a.mixfix:2')
    editor.lacks(editor.text(), '|')
  end },

  { 'operands are regrouped, and parentheses are kept', function()
    editor.open_attached('A.hs', 'f a b c = a + b * c\ng a b = (a * b) + 1\n')
    editor.go_to('+')
    editor.code_action('Group to the left (changes the meaning)')
    editor.wait_for('the edit', function() return editor.text():find('(a + b) * c', 1, true) end)
    editor.wait_for_diagnostic('redundant-parens')
    editor.go_to('(a * b)')
    editor.code_action('Keep parentheses like these')
    editor.wait_for_no_diagnostic('redundant-parens')
    editor.contains(editor.read('mixfix.toml'), '"_+_" = ["_*_"]')
  end },

  { 'a fixity is changed in all files, after a preview', function()
    editor.write('mixfix.toml', '')
    editor.write('use.mixfix', 'import "ops.mixfix"\nx * y + z\n')
    editor.open_attached('ops.mixfix', 'infixl 7 _*_\ninfixl 6 _+_\na + b\n')
    for _, key in ipairs({ 'q', '<CR>' }) do
      editor.lacks(editor.read('use.mixfix'), '(')
      editor.go_to('+ b')
      vim.cmd('MixfixChangeFixity infixl 8')
      editor.contains(editor.text(), '+(x * y) + z')
      editor.type(key)
    end
    editor.equal(editor.read('use.mixfix'), 'import "ops.mixfix"\n(x * y) + z\n')
    editor.contains(editor.read('ops.mixfix'), 'infixl 8 _+_')
  end },

  { 'a save touches only the changed lines, and the command all', function()
    editor.write('A.hs', 'x a b = (a * b) + 1\ny a b = (a * b) + 2\n')
    git('add A.hs')
    git('commit --quiet --message Start')
    editor.open_attached('A.hs')
    editor.go_to('2')
    editor.type('r3')
    editor.equal(editor.save(), 'x a b = (a * b) + 1\ny a b = a * b + 3\n')
    vim.cmd('MixfixFormat')
    editor.equal(editor.save(), 'x a b = a * b + 1\ny a b = a * b + 3\n')
  end },

  { 'a fix is offered at the start of its line', function()
    editor.open_attached('A.hs', 'f a b c = a == b == c\n')
    editor.wait_for_diagnostic('missing-parens')
    editor.code_action('(a == b) == c')
    editor.wait_for_no_diagnostic('missing-parens')
  end },

  { 'an own language gets its comment mark', function()
    editor.write_own_language('.')
    editor.open_attached('shop.rules')
    editor.equal(vim.bo.commentstring, '# %s')
  end },

  { 'a language that comes as a description is served', function()
    editor.write('mixfix.toml', 'languages = ["nix"]\n')
    editor.open_attached('a.nix', '{ x = (1 * 2) + 3; }\n')
    editor.contains(editor.hover('+'), '(1 * 2) + 3')
    editor.equal(editor.save(), '{ x = 1 * 2 + 3; }\n')
  end },
}
