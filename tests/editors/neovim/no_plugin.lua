-- The manual's vim.lsp.config, with no plugin.

local editor = require('editor')

return {
  { 'hover, diagnostics and formatting work, and gq stays', function()
    editor.equal(vim.fn.exists(':MixfixFormat'), 0)
    local server = editor.open_attached('Score.hs', 'score a b = (a * b) + 1\n')
    editor.equal({ server.offset_encoding, vim.bo.formatexpr }, { 'utf-16', '' })
    editor.wait_for_diagnostic('redundant-parens')
    editor.format_with_all_servers()
    editor.equal(editor.text(), 'score a b = a * b + 1')
    editor.contains(editor.hover('*'), '(a * b) + 1')
    editor.open_attached('sums.mixfix', 'infixl 6 _+_\ninfixl 7 _*_\na + b * c\n')
    editor.contains(editor.hover('* c'), '_*_')
  end },
}
