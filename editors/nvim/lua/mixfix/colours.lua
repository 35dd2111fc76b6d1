-- The highlight groups. A colour scheme or the user may define them first.

local M = {}

local BACKGROUNDS = {
  MixfixLeftOperand = { light = { '#c4d8f2', 153 }, dark = { '#233a58', 17 } },
  MixfixRightOperand = { light = { '#f0d9b5', 223 }, dark = { '#4d3a1e', 58 } },
  MixfixPointedNode = { light = { '#c5e3c8', 151 }, dark = { '#21442b', 22 } },
}

local function define()
  for name, by_theme in pairs(BACKGROUNDS) do
    local colour, in_terminal = unpack(by_theme[vim.o.background])
    vim.cmd(('highlight default link %s %s_default'):format(name, name))
    vim.cmd(('highlight %s_default guibg=%s ctermbg=%d'):format(name, colour, in_terminal))
  end
  vim.cmd('highlight default link MixfixAddedParenthesis DiagnosticInfo')
end

function M.keep_defined()
  local group = vim.api.nvim_create_augroup('mixfix.colours', {})
  vim.api.nvim_create_autocmd('ColorScheme', { group = group, callback = define })
  vim.api.nvim_create_autocmd('OptionSet',
    { group = group, pattern = 'background', callback = define })
  define()
end

return M
