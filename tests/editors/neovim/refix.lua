-- A fixity is edited by hand, and the files that import it keep their meaning.

local editor = require('editor')

local function tighten_sum()
  editor.write('déjà vu/mixfix.toml', '')
  editor.write('déjà vu/use.mixfix', 'import "ops.mixfix"\n𝑥 * y + z\n')
  editor.open_attached('déjà vu/ops.mixfix', 'infixl 7 _*_\ninfixl 6 _+_\na + b * c\n')
  editor.go_to('6')
  editor.type('r8')
  local found = editor.wait_for_diagnostic('fixity-changed')
  editor.equal(found.message, '2 expressions now group differently from the saved version')
  editor.equal(found.lnum, 1)
end

return {
  { 'an edited fixity gets a note, which an undo removes', function()
    tighten_sum()
    vim.cmd('silent undo')
    editor.wait_for_no_diagnostic('fixity-changed')
  end },

  { 'the note outlives a save, until it is dismissed', function()
    tighten_sum()
    editor.save()
    editor.wait_for('the note on the saved file', function()
      local note = editor.diagnostics('fixity-changed')[1]
      return note and note.message:find('before this fixity was edited', 1, true)
    end)
    editor.code_action('Dismiss')
    editor.wait_for_no_diagnostic('fixity-changed')
  end },

  { 'the quick fix restores the meaning in every file', function()
    tighten_sum()
    editor.code_action('Restore the saved meaning')
    editor.wait_for_no_diagnostic('fixity-changed')
    editor.equal(editor.save(), 'infixl 7 _*_\ninfixl 8 _+_\na + (b * c)\n')
    vim.cmd('silent buffer use.mixfix')
    editor.equal(editor.save(), 'import "ops.mixfix"\n(𝑥 * y) + z\n')
  end },

  { 'a save keeps a pair that only an unsaved fixity makes spare', function()
    editor.write('mixfix.toml', 'style = "minimal"\n')
    editor.open_attached('Ops.hs', 'module Ops where\ninfixl 6 <+>\ninfixl 7 <.>\n'
      .. 'a <+> b = a + b\na <.> b = a * b\n')
    editor.go_to('6')
    editor.type('r8')
    local main = 'import Ops\nmain = print $ (1 <+> 2) <.> 3\nother = %s + 3\n'
    editor.open_attached('Main.hs', main:format('(1 * 2)'))
    editor.equal(editor.save(), main:format('1 * 2'))
  end },
}
