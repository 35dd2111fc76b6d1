-- A fixity is edited by hand, and the quick fix keeps the meaning of a file that is not open.

local editor = require('editor')

local function note()
  return vim.tbl_filter(function(found)
    return (found.code or found.user_data.lsp.code) == 'fixity-changed'
  end, vim.diagnostic.get(0))[1]
end

local function wait_for_no_note()
  editor.wait_for('the note to go', function() return note() == nil end)
end

local function tighten_sum()
  editor.go_to('6')
  vim.cmd('normal! r8')
  local found = editor.wait_for('the note', note)
  editor.equal(found.message, '2 expressions now group differently from the saved version')
  editor.equal(found.lnum, 1)
end

local function restore()
  vim.ui.select = function(actions, menu, choose)
    choose(vim.tbl_filter(function(action)
      return menu.format_item(action):find('Restore the saved meaning', 1, true) ~= nil
    end, actions)[1])
  end
  vim.lsp.buf.code_action()
  editor.wait_for('the fix', function() return editor.text(0):find('(', 1, true) ~= nil end)
end

return {
  { 'an edited fixity gets a note, which an undo removes', function()
    editor.write('déjà vu/mixfix.toml', '')
    editor.write('déjà vu/use.mixfix', 'import "ops.mixfix"\n𝑥 * y + z\n')
    editor.open_attached('déjà vu/ops.mixfix', 'infixl 7 _*_\ninfixl 6 _+_\na + b * c\n')
    tighten_sum()
    vim.cmd('silent undo')
    wait_for_no_note()
  end },
  { 'the quick fix restores the meaning in every file', function()
    tighten_sum()
    restore()
    wait_for_no_note()
    editor.equal(editor.save(), 'infixl 7 _*_\ninfixl 8 _+_\na + (b * c)\n')
    vim.cmd('silent buffer use.mixfix')
    editor.equal(editor.save(), 'import "ops.mixfix"\n(𝑥 * y) + z\n')
  end },
}
