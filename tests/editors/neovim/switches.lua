-- The options, which turn off a language, a folder or a feature.

local editor = require('editor')

local SPARE, BARE = 'f a b = (a * b) + 1\n', 'f a b = a * b + 1\n'

---@param chosen mixfix.Options
local function setup(chosen)
  require('mixfix').setup(chosen)
end

local tests = {
  { "the manual's example turns off a language, a folder and a feature", function()
    dofile(vim.env.SNIPPETS .. '/off.lua')
    editor.open('sums.y', '%%\n')
    editor.is_left_alone('`disabled_languages` lists yacc')
    editor.open(vim.env.HOME .. '/vendor/deep/A.hs', SPARE)
    editor.is_left_alone('`disabled_folders` lists ~/vendor')
    editor.open_attached(vim.env.HOME .. '/vendors/A.hs', SPARE .. 'g a = a == a == a\n')
    editor.wait_for_diagnostic('missing-parens')
    editor.equal(editor.diagnostics('redundant-parens'), {})
  end },

  { 'an own language is turned off by its name, also while it is open', function()
    editor.write_own_language('.')
    editor.open_attached('shop.rules')
    setup({ disabled_languages = { 'rules' } })
    editor.is_left_alone('`disabled_languages` lists rules')
  end },

  { 'mixfix.toml turns off a folder', function()
    editor.write('mixfix.toml', 'exclude = ["vendor"]\n')
    editor.open('vendor/A.hs', SPARE)
    editor.is_left_alone('`exclude` in mixfix.toml lists it')
  end },

  { 'a setting turns off everything', function()
    setup({ settings = { enable = false } })
    editor.open('A.hs', SPARE)
    editor.is_left_alone('`mixfix.enable` is false')
  end },

  { 'a setting turns off the hover', function()
    setup({ settings = { hover = 'none' } })
    editor.open_attached('A.hs', 'f a b = a `div` b + 1\n')
    editor.equal(editor.look_up('div'), 'div')
  end },

  { 'format on save takes a list of languages', function()
    setup({ format_on_save = { 'haskell', 'rules' } })
    editor.write_own_language('.')
    for _, file in ipairs({
      { 'A.hs', SPARE, BARE },
      { 'a.rules', '(a + b) + c;\n', 'a + b + c;\n' },
      { 'a.pl', 'f((a + b) + c).\n', 'f((a + b) + c).\n' },
    }) do
      editor.open(file[1], file[2])
      editor.equal(editor.save(), file[3])
    end
  end },

  { 'each project has its style, unless a setting overrides it', function()
    local sums = 'infixl 6 _+_\ninfixl 7 _*_\n%s\n'
    for style, expected in pairs({ explicit = 'a + (b * c)', minimal = 'a + b * c' }) do
      editor.write(style .. '/mixfix.toml', ('style = "%s"\n'):format(style))
      editor.open(style .. '/sums.mixfix', sums:format('(a) + b * c'))
      editor.equal(editor.save(), sums:format(expected))
    end
    setup({ settings = { style = 'explicit' } })
    editor.open('minimal/sums.mixfix')
    editor.equal(editor.save(), sums:format('a + (b * c)'))
  end },

  { 'wrong options and settings are refused', function()
    editor.contains(select(2, pcall(setup, { hint = true })), 'no option `hint`')
    editor.contains(select(2, pcall(setup, { cmd = 'mixfix' })), '`cmd` must be a table')
    setup({ settings = { hover = 'often' } })
    editor.open('A.hs', BARE)
    editor.wait_for_message('the setting `mixfix.hover` must be')
  end },
}

if editor.HAS_HINTS then
  table.insert(tests, { 'hints can start hidden', function()
    setup({ hints = false })
    editor.open_attached('A.hs', 'f a b c = a || b && c\n')
    editor.hover('&&')
    editor.equal(editor.drawn_line(), 'f a b c = a || b && c')
    vim.cmd('MixfixToggleHints')
    editor.wait_for_drawn('└b && c┘')
  end })
end

if vim.lsp.config then
  table.insert(tests, { 'vim.lsp.config and vim.lsp.enable have their say', function()
    local calls = {}
    vim.lsp.config('*', { on_init = function() table.insert(calls, 'init') end })
    vim.lsp.config('mixfix', {
      settings = { mixfix = { style = 'explicit' } },
      on_attach = function() table.insert(calls, 'attach') end,
    })
    editor.open('sums.mixfix', 'infixl 6 _+_\ninfixl 7 _*_\na + b * c\n')
    editor.contains(editor.save(), 'a + (b * c)')
    editor.equal(calls, { 'init', 'attach' })
    vim.lsp.enable('mixfix', false)
    editor.is_left_alone('the plugin is off')
  end })
end

return tests
