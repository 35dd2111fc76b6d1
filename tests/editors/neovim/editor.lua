-- Drives Neovim as a user does.

local M = {}

M.HAS_HINTS = vim.fn.has('nvim-0.10') == 1

---@param found any
---@param expected any
function M.equal(found, expected)
  if not vim.deep_equal(found, expected) then
    error(('expected %s, found %s'):format(vim.inspect(expected), vim.inspect(found)), 2)
  end
end

---@param text string
---@param part string
function M.contains(text, part)
  assert(text:find(part, 1, true), ('no %q in:\n%s'):format(part, text))
end

---@param text string
---@param part string
function M.lacks(text, part)
  assert(not text:find(part, 1, true), ('%q is in:\n%s'):format(part, text))
end

---@generic T
---@param what string
---@param find fun(): T?
---@return T
function M.wait_for(what, find)
  local found
  vim.wait(30000, function()
    found = find()
    return found and true or false
  end, 10)
  return found or error('timed out waiting for ' .. what, 2)
end

---@param buffer? integer
---@return string
function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, false), '\n')
end

---@param text string
function M.set_text(text)
  vim.api.nvim_buf_set_lines(0, 0, -1, false, vim.split(text, '\n'))
end

---@param path string
---@return string
function M.read(path)
  local file = assert(io.open(path, 'rb'))
  local text = file:read('*a')
  file:close()
  return text
end

---@param path string
---@param text string
function M.write(path, text)
  vim.fn.mkdir(vim.fn.fnamemodify(path, ':h'), 'p')
  local file = assert(io.open(path, 'wb'))
  file:write(text)
  file:close()
end

---@param path string
---@param text? string is written first
function M.open(path, text)
  if text then
    M.write(path, text)
  end
  vim.cmd('silent edit ' .. vim.fn.fnameescape(path))
end

---@param name? string mixfix by default
---@return vim.lsp.Client? # the newest of that name that the buffer has
function M.server(name)
  local found
  for _, server in pairs((vim.lsp.get_clients or vim.lsp.get_active_clients)()) do
    local is_match = server.name == (name or 'mixfix') and server.initialized
      and vim.lsp.buf_is_attached(vim.api.nvim_get_current_buf(), server.id)
    if is_match and (not found or found.id < server.id) then
      found = server
    end
  end
  return found
end

---@param path string
---@param text? string is written first
---@return vim.lsp.Client
function M.open_attached(path, text)
  M.open(path, text)
  return M.wait_for('the server in ' .. path, M.server)
end

---@param old vim.lsp.Client
---@return vim.lsp.Client
function M.wait_for_new_server(old)
  return M.wait_for('a new server', function()
    local server = M.server()
    return not vim.lsp.get_client_by_id(old.id) and server and server.id > old.id and server
  end)
end

---@param part string
function M.wait_for_message(part)
  M.wait_for('the message ' .. part, function()
    return vim.fn.execute('messages'):find(part, 1, true)
  end)
end

---Checks that the server is not attached, once that is decided.
---@param reason string what :MixfixFormat must say
function M.is_left_alone(reason)
  vim.cmd('MixfixFormat')
  M.contains(vim.fn.execute('1messages'), reason)
  M.wait_for('the server to leave', function() return not M.server() end)
end

---@return string # the bytes on disk
function M.save()
  vim.cmd('silent write')
  return M.read(vim.api.nvim_buf_get_name(0))
end

---@param text string
function M.go_to(text)
  vim.api.nvim_win_set_cursor(0, { 1, 0 })
  assert(vim.fn.search('\\V' .. text, 'c') > 0, 'the buffer has no ' .. text)
end

---@param keys string
function M.type(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), 'mx', false)
end

---@return string # the text of the next floating window, which is then closed
function M.popup()
  local window = M.wait_for('a hover', function()
    return vim.tbl_filter(function(window)
      return vim.api.nvim_win_get_config(window).relative ~= ''
    end, vim.api.nvim_list_wins())[1]
  end)
  local text = M.text(vim.api.nvim_win_get_buf(window))
  vim.api.nvim_win_close(window, true)
  return text
end

---@param text string where to press K
---@return string
function M.hover(text)
  M.go_to(text)
  M.type('K')
  return M.popup()
end

---@param text string where to press K
---@return string # the word that 'keywordprg' is given
function M.look_up(text)
  local word
  vim.api.nvim_create_user_command('Man', function(call) word = call.args end, { nargs = '*' })
  M.go_to(text)
  M.type('K')
  return M.wait_for('a look-up', function() return word end)
end

---@param title string part of that of the action to choose
function M.code_action(title)
  vim.ui.select = function(actions, menu, choose)
    choose(vim.tbl_filter(function(action)
      return menu.format_item(action):find(title, 1, true) ~= nil
    end, actions)[1])
  end
  vim.lsp.buf.code_action()
end

-- What a user's own format-on-save calls.
function M.format_with_all_servers()
  if vim.lsp.buf.format then
    vim.lsp.buf.format({ timeout_ms = 30000 })
  else
    vim.lsp.buf.formatting_seq_sync(nil, 30000)
  end
end

---@param code string
---@return vim.Diagnostic[]
function M.diagnostics(code)
  return vim.tbl_filter(function(found)
    -- Neovim 0.7 keeps the code among the protocol's extra fields.
    return (found.code or found.user_data.lsp.code) == code
  end, vim.diagnostic.get(0))
end

---@param code string
---@return vim.Diagnostic
function M.wait_for_diagnostic(code)
  return M.wait_for(code, function() return M.diagnostics(code)[1] end)
end

---@param code string
function M.wait_for_no_diagnostic(code)
  M.wait_for(code .. ' to go', function() return #M.diagnostics(code) == 0 end)
end

---@return string # the cursor's line as it is drawn, with the hints of every server
function M.drawn_line()
  vim.cmd('redraw!')
  local row, line = vim.fn.line('.') - 1, vim.api.nvim_get_current_line()
  local marks = vim.api.nvim_buf_get_extmarks(0, -1, { row, 0 }, { row, -1 }, { details = true })
  for index = #marks, 1, -1 do
    local column, mark, label = marks[index][3], marks[index][4], ''
    for _, chunk in ipairs(mark.virt_text_pos == 'inline' and mark.virt_text or {}) do
      label = label .. chunk[1]
    end
    line = line:sub(1, column) .. label .. line:sub(column + 1)
  end
  return line
end

---@param text string
function M.wait_for_drawn(text)
  M.wait_for(text, function() return M.drawn_line():find(text, 1, true) end)
end

---@param command string one that opens a window
---@return string # the text of that window, which is then closed
function M.output(command)
  local before = vim.api.nvim_get_current_buf()
  vim.cmd('silent ' .. command)
  local text = M.text()
  assert(vim.api.nvim_get_current_buf() ~= before, command .. ' opened nothing')
  vim.cmd('bwipeout!')
  return text
end

---Copies examples/own-language.
---@param folder string
function M.write_own_language(folder)
  for _, name in ipairs({ 'mixfix.toml', 'operators.mixfix', 'shop.rules' }) do
    M.write(folder .. '/' .. name, M.read(vim.env.HOME .. '/mixfix/examples/own-language/' .. name))
  end
end

return M
