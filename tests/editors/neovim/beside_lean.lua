-- Beside Lean's own language server.

local editor = require('editor')

local SOURCE = 'def area (w h : Nat) := (w * h) + 1\n'

local function attach_lean()
  local config = { name = 'lean', cmd = { vim.env.LEAN, '--server' }, root_dir = vim.fn.getcwd() }
  if vim.lsp.start then
    vim.lsp.start(config)
  else
    vim.lsp.buf_attach_client(0, vim.lsp.start_client(config))
  end
  editor.wait_for("Lean's server", function() return editor.server('lean') end)
end

local function both_answer()
  editor.open_attached('Area.lean', SOURCE)
  attach_lean()
  editor.equal(editor.server().offset_encoding, editor.server('lean').offset_encoding)
  editor.contains(editor.hover('* h'), 'infixl:70')
  if editor.HAS_HINTS then
    local on_a_name = editor.hover('area')
    editor.contains(on_a_name, 'area (w h : Nat) : Nat')
    editor.lacks(on_a_name, 'infixl')
  end
  editor.equal(editor.save(), 'def area (w h : Nat) := w * h + 1\n')
end

return {
  { 'Lean gives the types, and mixfix the grouping and the formatting', both_answer },
}
