-- What a new user does first: open a Prolog file, hover, see an error, save.

local function source(rule)
  return { ':- op(700, xfx, likes).', rule, 'clash(a likes b likes c).' }
end

local function wait_for(what, find)
  assert(vim.wait(10000, find, 20), 'timed out waiting for ' .. what)
  return find()
end

local function floating_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= '' then
      local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
      return table.concat(lines, '\n')
    end
  end
end

local function sees_the_error()
  local found = wait_for('a missing-parens error', function()
    return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })[1]
  end)
  -- Neovim 0.7 keeps the code among the protocol's extra fields.
  local code = found.code or found.user_data.lsp.code
  assert(code == 'missing-parens' and found.lnum == 2, vim.inspect(found))
end

local function sees_the_tree()
  vim.api.nvim_win_set_cursor(0, { 2, 0 })
  vim.fn.search('likes')
  vim.cmd('normal K')
  local hover = wait_for('a hover', floating_text)
  for _, part in ipairs({ '_likes_', '├─ ann', '└─ _*_' }) do
    assert(hover:find(part, 1, true), ('no %q in the hover:\n%s'):format(part, hover))
  end
end

local function saves_without_spare_pairs()
  vim.cmd('silent write')
  local saved = vim.fn.readfile('likes.pl')
  assert(vim.deep_equal(saved, source('fact(ann likes (1 + 2 * 3) * 4).')), vim.inspect(saved))
end

local passed, problem = pcall(function()
  vim.fn.writefile(source('fact(ann likes ((1 + (2 * 3)) * 4)).'), 'likes.pl')
  vim.cmd('silent edit likes.pl')
  sees_the_error()
  sees_the_tree()
  saves_without_spare_pairs()
end)
io.stdout:write(passed and 'ok   Neovim: error, hover, format on save' or 'FAIL ' .. problem, '\n')
vim.cmd(passed and 'qall!' or 'cquit')
