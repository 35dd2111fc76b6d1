-- The manual's first example, with the plugin installed from the repository's root.

local editor = require('editor')

local by = vim.fn.fnamemodify(vim.env.CONFIGURATION, ':t')

return {
  { 'hover, format on save, file type, help and health, by ' .. by, function()
    editor.open_attached('Score.hs', 'score a b = (a * b) + 1\n')
    editor.equal(editor.save(), 'score a b = a * b + 1\n')
    editor.contains(editor.hover('*'), '(a * b) + 1')
    editor.contains(editor.output('checkhealth mixfix'), 'read as Haskell')
    editor.open_attached('sums.mixfix', 'infixl 6 _+_\n')
    editor.equal({ vim.bo.commentstring, vim.b.current_syntax }, { '-- %s', 'mixfix' })
    editor.contains(editor.output('help mixfix'), '*mixfix.txt*')
  end },
}
