-- What the plugin does with no options.

local editor = require('editor')

local function attaches_by_name()
  for ending in ([[mixfix pl pro prolog plt agda lagda lagda.md lagda.tex lagda.rst lagda.org
      lagda.typ lagda.tree hs lhs sml sig fun ML y yy]]):gmatch('%S+') do
    editor.open_attached('names/A.' .. ending, '\n')
  end
  editor.equal(#require('mixfix.client').running(), 1)
end

local function leaves_other_files()
  editor.write('plain/mixfix.toml', '# [[language]]\n')
  for _, path in ipairs({ 'notes.md', 'other.ml', 'plain/sums.calc' }) do
    editor.open(path, '\n')
    assert(not vim.wait(300, editor.server), 'attached to ' .. path)
  end
end

local function attaches_in_a_project_with_languages()
  editor.write('own/ops.mixfix', 'infixl 6 _+_\n')
  editor.write('own/mixfix.toml',
    '[[language]]\nname = "calc"\nfiles = ["**/*.calc"]\noperators = "ops.mixfix"\n')
  editor.open_attached('own/deep/sums.calc', '\n')
  editor.equal(editor.server().config.root_dir, vim.fn.getcwd() .. '/own')
end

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

local function has_help()
  vim.cmd('help :MixfixFormat')
  editor.equal(vim.fn.expand('%:t'), 'mixfix.txt')
  vim.cmd('close')
end

local function passes_settings()
  require('mixfix').setup({ settings = { style = 'explicit' } })
  editor.write('styled/mixfix.toml', '')
  editor.open_attached('styled/sums.mixfix', 'infixl 6 _+_\ninfixl 7 _*_\na + b * c\n')
  editor.contains(editor.save(), 'a + (b * c)')
end

local function refuses_wrong_options()
  local setup = require('mixfix').setup
  editor.contains(select(2, pcall(setup, { hint = true })), 'no option `hint`')
  editor.contains(select(2, pcall(setup, { cmd = 'mixfix' })), '`cmd` must be a table')
end

local function health()
  vim.cmd('silent checkhealth mixfix')
  local report = editor.text(0)
  vim.cmd('bwipeout!')
  return report
end

local function reports_health()
  editor.contains(health(), 'bin/mixfix: mixfix ')
  require('mixfix').setup({ cmd = { './absent', 'lsp' } })
  editor.contains(health(), 'cannot run `./absent`')
end

return {
  { 'attaches by name', attaches_by_name },
  { 'leaves other files', leaves_other_files },
  { 'attaches in a project with its own languages', attaches_in_a_project_with_languages },
  { 'formats only native files on save', formats_only_native_files_on_save },
  { 'colours native files', colours_native_files },
  { 'has a help page', has_help },
  { 'passes settings', passes_settings },
  { 'refuses wrong options', refuses_wrong_options },
  { 'reports its health', reports_health },
}
