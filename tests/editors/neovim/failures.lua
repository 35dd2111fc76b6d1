-- No failure is silent, and the plugin recovers from each.

local editor = require('editor')

local SPARE, BARE = 'f a b = (a * b) + 1\n', 'f a b = a * b + 1\n'

---@param server vim.lsp.Client
local function kill(server)
  local pid = vim.fn.system({ 'pgrep', '-P', tostring(vim.fn.getpid()), '-x', 'mixfix' })
  editor.equal((vim.uv or vim.loop).kill(assert(tonumber(pid)), 'sigkill'), 0)
  editor.wait_for('its end', function() return not vim.lsp.get_client_by_id(server.id) end)
end

local tests = {
  { 'a missing program is named on opening, saving and formatting', function()
    local path = vim.env.PATH
    vim.env.PATH = '/nowhere'
    editor.open('A.hs', SPARE)
    editor.wait_for_message('mixfix: cannot run `mixfix`; see :checkhealth mixfix')
    vim.cmd('write')
    editor.wait_for_message('saved without formatting: cannot run `mixfix`')
    editor.is_left_alone('the buffer is unchanged: cannot run `mixfix`')
    editor.contains(editor.output('checkhealth mixfix'), 'Put mixfix on your PATH')
    vim.env.PATH = path
    vim.cmd('MixfixRestart')
    editor.wait_for('the server', editor.server)
  end },

  { 'a program that ends at once does not hold up a save', function()
    require('mixfix').setup({ cmd = { 'sh', '-c', 'read -r line; exit 3' } })
    editor.open('A.hs', SPARE)
    vim.cmd('write')
    editor.wait_for_message('saved without formatting: the server stopped with exit code 3')
    editor.equal(editor.read('A.hs'), SPARE)
  end },

  { 'a save right after the start is formatted, and quitting shows no error', function()
    editor.write('B.hs', SPARE)
    local output = vim.fn.system({ vim.v.progpath, '--headless', '-n', '-i', 'NONE',
      '-u', vim.env.CONFIGURATION, 'B.hs', '-c', 'wq' })
    editor.lacks(output, 'mixfix')
    editor.equal(editor.read('B.hs'), BARE)
  end },

  { 'a restart keeps every buffer and its unsaved text', function()
    editor.write_own_language('shop')
    editor.open_attached('shop/shop.rules')
    local server = editor.open_attached('A.hs', 'x = 1\n')
    editor.set_text('f a b = a == b == a')
    editor.wait_for_diagnostic('missing-parens')
    vim.cmd('MixfixRestart')
    editor.wait_for_new_server(server)
    editor.wait_for('one error', function() return #editor.diagnostics('missing-parens') == 1 end)
    editor.set_text(vim.trim(SPARE))
    editor.equal(editor.save(), BARE)
    editor.open_attached('shop/shop.rules')
    editor.contains(editor.hover('or member'), '_or_')
  end },

  { 'after a crash, a save starts a server that follows the text', function()
    kill(editor.open_attached('A.hs', 'x = 1\n'))
    editor.wait_for_message('quit with exit code')
    editor.set_text(vim.trim(SPARE))
    editor.equal(editor.save(), BARE)
    editor.set_text('g = 2\n' .. vim.trim(SPARE))
    editor.equal(editor.save(), 'g = 2\n' .. BARE)
  end },

  { 'the log names the program, the language and the settings', function()
    editor.contains(editor.output('MixfixLog'), 'has not been started')
    editor.write('mixfix.toml', '')
    editor.open_attached('A.hs', BARE)
    editor.wait_for('the log', function()
      local log = editor.output('MixfixLog')
      return log:find('mixfix [%d.]+ runs from /')
        and log:find('A.hs is read as Haskell, with the settings of /.*/mixfix.toml')
    end)
  end },

  { 'a mistake in mixfix.toml is a diagnostic there, until it is mended', function()
    editor.open('mixfix.toml', '\nstile = "minimal"\n')
    local found = editor.wait_for_diagnostic('bad-settings')
    editor.equal(found.lnum, 1)
    editor.contains(found.message, 'stile')
    editor.set_text('style = "minimal"')
    editor.save()
    editor.wait_for_no_diagnostic('bad-settings')
  end },

  { 'a mistake in mixfix.toml is told after a restart, and the language comes back', function()
    editor.write_own_language('.')
    local settings, server = editor.read('mixfix.toml'), editor.open_attached('shop.rules')
    editor.write('mixfix.toml', 'stile = 1\n' .. settings)
    editor.wait_for_message('stile')
    vim.cmd('messages clear')
    vim.cmd('MixfixRestart')
    editor.wait_for_message('stile')
    editor.write('mixfix.toml', settings)
    editor.wait_for_new_server(server)
    editor.contains(editor.hover('or member'), '_or_')
  end },

  { 'formatting says why it changes nothing', function()
    editor.open_attached('A.hs', BARE)
    vim.cmd('MixfixFormat')
    editor.wait_for_message('mixfix: nothing to change')
    editor.write('broken/mixfix.toml', 'stile = 1\n')
    editor.open_attached('broken/A.hs', SPARE)
    vim.cmd('MixfixFormat')
    assert(vim.fn.execute('messages'):find('the buffer is unchanged: [^\n]*stile'))
  end },

  { 'the health report gives the language, the settings, and what is unknown', function()
    editor.write('mixfix.toml', '')
    editor.open('script.pl', 'use strict;\n')
    editor.open('A.hs', 'import Absent\nf a b = a <+> b <.> a\n')
    local report = editor.output('checkhealth mixfix')
    for _, part in ipairs({ 'bin/mixfix: mixfix ', 'read as Haskell', 'groupings are unknown',
      'settings from ' .. vim.fn.getcwd() .. '/mixfix.toml', 'Absent', 'left alone: ', 'Perl' }) do
      editor.contains(report, part)
    end
  end },
}

if vim.fn.has('nvim-0.12') == 1 then
  table.insert(tests, { "Neovim's own restart works too", function()
    local server = editor.open_attached('A.hs', SPARE)
    local omnifunc = vim.bo.omnifunc
    vim.cmd('lsp restart mixfix')
    editor.wait_for_new_server(server)
    editor.equal({ vim.bo.omnifunc, vim.bo.formatexpr }, { omnifunc, '' })
    editor.equal(editor.save(), BARE)
    editor.equal(#vim.lsp.get_clients(), 1)
  end })
end

return tests
