-- Each feature in each language, under the README's configuration, with CRLF, astral letters
-- before the cursor, and spaces and accents in the path.

local editor = require('editor')

-- The project writes `*` in `+` bare, and is not used to `*` in `==`.
local SETTINGS = '[meetings.bare]\n"+" = ["*"]\n[meetings.keep]\n"==" = ["*"]\n'
local UNFAMILIAR = 'a == b * c'

local function source(language, expression)
  return (language.source:format(expression):gsub('\n', '\r\n'))
end

local function hover(language)
  editor.go_to('* c')
  local text = editor.hover()
  for _, part in ipairs(language.tree) do
    editor.contains(text, part)
  end
end

local function format_on_save(language)
  editor.equal(editor.save(), source(language, language.bare))
end

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function quick_fix(language)
  local found = editor.wait_for('an error', function() return errors()[1] end)
  -- Neovim 0.7 keeps the code among the protocol's extra fields.
  editor.equal(found.code or found.user_data.lsp.code, 'missing-parens')
  vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
  vim.ui.select = function(actions, menu, choose)
    choose(vim.tbl_filter(function(action)
      return menu.format_item(action):find(language.fixed, 1, true) ~= nil
    end, actions)[1])
  end
  vim.lsp.buf.code_action()
  editor.wait_for('the fix', function() return vim.bo.modified and #errors() == 0 end)
  editor.equal(editor.save(), source(language, language.fixed))
end

local function hints(language)
  editor.go_to('* c')
  local hinted = language.name == 'native' and 'a == (b * c)' or 'a == └b * c┘'
  for _, expression in ipairs({ hinted, UNFAMILIAR, hinted }) do
    editor.wait_for(expression, function()
      return editor.drawn_line():find(expression, 1, true) ~= nil
    end)
    vim.cmd('MixfixToggleHints')
  end
end

local features = {
  { name = 'hover', starts = 'bare', check = hover },
  { name = 'format on save', starts = 'spare', check = format_on_save },
  { name = 'quick fix', starts = 'clash', check = quick_fix },
}
if vim.fn.has('nvim-0.11') == 1 then
  table.insert(features, { name = 'hints and their toggle', text = UNFAMILIAR, check = hints })
end

local tests = {}
for _, language in ipairs(require('languages')) do
  for _, feature in ipairs(features) do
    table.insert(tests, { language.name .. ', ' .. feature.name, function()
      local path = ('déjà vu/%s/%s'):format(feature.name, language.file)
      editor.write(('déjà vu/%s/mixfix.toml'):format(feature.name), SETTINGS)
      editor.open_attached(path, source(language, feature.text or language[feature.starts]))
      feature.check(language)
    end })
  end
end

table.insert(tests, { 'Perl is left alone', function()
  local perl = 'use strict;\nprint((1 + (2 * 3)));\n'
  editor.open_attached('script.pl', perl)
  editor.equal(editor.save(), perl)
end })

return tests
