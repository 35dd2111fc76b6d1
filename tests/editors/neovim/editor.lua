-- Drives Neovim as a user does, and runs a suite: a list of { name, function }.

local M = {}

function M.equal(found, expected)
  if not vim.deep_equal(found, expected) then
    error(('expected %s, found %s'):format(vim.inspect(expected), vim.inspect(found)), 2)
  end
end

function M.contains(text, part)
  assert(text:find(part, 1, true), ('no %q in:\n%s'):format(part, text))
end

function M.wait_for(what, find)
  assert(vim.wait(8000, find, 20), 'timed out waiting for ' .. what)
  return find()
end

function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n')
end

function M.write(path, text)
  vim.fn.mkdir(vim.fn.fnamemodify(path, ':h'), 'p')
  local file = assert(io.open(path, 'wb'))
  file:write(text)
  file:close()
end

function M.open(path, text)
  M.write(path, text)
  vim.cmd('silent edit! ' .. vim.fn.fnameescape(path))
end

function M.server()
  return require('mixfix.client').attached(vim.api.nvim_get_current_buf())
end

function M.open_attached(path, text)
  M.open(path, text)
  M.wait_for('the server in ' .. path, M.server)
end

---Writes the buffer, and returns the bytes on disk.
function M.save()
  vim.cmd('silent write')
  local file = assert(io.open(vim.api.nvim_buf_get_name(0), 'rb'))
  local text = file:read('*a')
  file:close()
  return text
end

function M.go_to(text)
  vim.api.nvim_win_set_cursor(0, { 1, 0 })
  assert(vim.fn.search('\\V' .. text, 'c') > 0, 'the buffer has no ' .. text)
end

function M.hover()
  vim.cmd('normal K')
  local window = M.wait_for('a hover', function()
    return vim.tbl_filter(function(window)
      return vim.api.nvim_win_get_config(window).relative ~= ''
    end, vim.api.nvim_list_wins())[1]
  end)
  local text = M.text(vim.api.nvim_win_get_buf(window))
  vim.api.nvim_win_close(window, true)
  return text
end

---The cursor's line as it is drawn, with its inlay hints.
function M.drawn_line()
  vim.cmd('redraw!')
  local row, line = vim.fn.line('.') - 1, vim.api.nvim_get_current_line()
  local namespace = vim.api.nvim_get_namespaces()['nvim.lsp.inlayhint']
  local marks = vim.api.nvim_buf_get_extmarks(0, namespace, { row, 0 }, { row, -1 }, {
    details = true,
  })
  for index = #marks, 1, -1 do
    local column, label = marks[index][3], ''
    for _, chunk in ipairs(marks[index][4].virt_text) do
      label = label .. chunk[1]
    end
    line = line:sub(1, column) .. label .. line:sub(column + 1)
  end
  return line
end

function M.run(suite)
  local version, failed = vim.version(), false
  local function check(name, test)
    vim.cmd('messages clear')
    local passed, problem = pcall(function()
      test()
      -- An error in a callback shows only here.
      local messages = vim.fn.execute('messages')
      assert(not messages:find('Error') and not messages:find('E%d+:'), messages)
    end)
    local title = ('Neovim %d.%d.%d: %s'):format(version.major, version.minor, version.patch, name)
    io.stdout:write(passed and 'ok   ' .. title or ('FAIL %s: %s'):format(title, problem), '\n')
    failed = failed or not passed
  end
  local is_loaded, tests = pcall(require, suite)
  for _, test in ipairs(is_loaded and tests or { { suite, function() error(tests) end } }) do
    check(test[1], test[2])
  end
  vim.cmd(failed and 'cquit' or 'qall!')
end

return M
