-- What the plugin does with no options, when editors/nvim is on 'runtimepath'.

local editor = require('editor')

local function formats_only_native_files_on_save()
  editor.open_attached('save.mixfix', 'infixl 6 _+_\n(a + b) + c\n')
  editor.equal(editor.save(), 'infixl 6 _+_\na + b + c\n')
  vim.g.filetype_pl = 'perl'
  editor.open_attached('save.pl', 'fact((a + b) + c).\n')
  editor.equal(vim.bo.filetype, 'perl')
  editor.equal(editor.save(), 'fact((a + b) + c).\n')
  vim.cmd('MixfixFormat')
  editor.equal(editor.save(), 'fact(a + b + c).\n')
end

local function colours_native_files()
  editor.open('colours.mixfix', 'infixl 6 _+_ -- sum\nallow _+_ in left _+_\nright {- {- -} z -}\n')
  editor.equal(vim.bo.commentstring, '-- %s')
  local groups = { infixl = 'mixfixKeyword', ['6'] = 'mixfixNumber', sum = 'mixfixComment',
    left = 'mixfixPlace', right = '', z = 'mixfixBlockComment' }
  for text, group in pairs(groups) do
    editor.go_to(text)
    local found = vim.fn.synID(vim.fn.line('.'), vim.fn.col('.'), 1)
    editor.equal(vim.fn.synIDattr(found, 'name'), group)
  end
end

local function removes_parentheses()
  editor.open('sums.mixfix', 'infixl 6 _+_\n(a   + b) + c\n')
  vim.cmd('MixfixRemoveParens')
  editor.equal(editor.text(), 'infixl 6 _+_\na   + b + c')
end

local function has_help()
  for command in pairs(vim.api.nvim_get_commands({})) do
    if vim.startswith(command, 'Mixfix') then
      vim.cmd('help :' .. command)
      editor.contains(vim.api.nvim_get_current_line(), '*:' .. command .. '*')
    end
  end
  editor.equal(vim.fn.expand('%:t'), 'mixfix.txt')
end

return {
  { 'formats only native files on save', formats_only_native_files_on_save },
  { 'colours native files', colours_native_files },
  { 'removes spare parentheses, and keeps the spacing', removes_parentheses },
  { 'has help for each command', has_help },
}
