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
  local text = editor.hover('* c')
  for _, part in ipairs(language.tree) do
    editor.contains(text, part)
  end
end

local function format_on_save(language)
  editor.equal(editor.save(), source(language, language.bare))
end

local function quick_fix(language)
  local found = editor.wait_for_diagnostic('missing-parens')
  vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
  editor.code_action(language.fixed)
  editor.wait_for_no_diagnostic('missing-parens')
  editor.equal(editor.save(), source(language, language.mended or language.fixed))
end

local function hints()
  editor.go_to('* c')
  local hinted = 'a == └b * c┘'
  for _, expression in ipairs({ hinted, UNFAMILIAR, hinted }) do
    editor.wait_for_drawn(expression)
    vim.cmd('MixfixToggleHints')
  end
end

local features = {
  { name = 'hover', starts = 'bare', check = hover },
  { name = 'format on save', starts = 'spare', check = format_on_save },
  { name = 'quick fix', starts = 'clash', check = quick_fix },
}
if editor.HAS_HINTS then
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

return tests
