-- The keys of a buffer that mixfix reads. One that the user has mapped stays as it is.

local options = require('mixfix.options')

local M = {}

---@param part 'operand'|'application'
---@return string
local function text_object(part)
  return ("<Cmd>lua require('mixfix.operands').select('%s')<CR>"):format(part)
end

local KEYS = {
  { 'n', 'g(', '<Cmd>MixfixReveal<CR>', 'Reveal all parentheses of the line' },
  { 'x', 'g(', ':MixfixReveal<CR>', 'Reveal all parentheses of the selection' },
  { 'o', 'io', text_object('operand'), 'An operand' },
  { 'x', 'io', text_object('operand'), 'An operand' },
  { 'o', 'ao', text_object('application'), 'An operator with its operands' },
  { 'x', 'ao', text_object('application'), 'An operator with its operands' },
}

---@param buffer integer
function M.map(buffer)
  vim.api.nvim_buf_call(buffer, function()
    for _, key in ipairs(options.keys and KEYS or {}) do
      local mode, typed, action, description = unpack(key)
      if vim.fn.maparg(typed, mode) == '' then
        vim.keymap.set(mode, typed, action, { buffer = buffer, desc = description, silent = true })
      end
    end
  end)
end

return M
