-- Neovim hands some options, `K` and vim.lsp.buf.format() to any server that attaches. This keeps
-- them with the language and its main server.

local buffers = require('mixfix.buffers')
local client = require('mixfix.client')
local places = require('mixfix.places')

local M = {}

local HOVER = 'textDocument/hover'

---@param buffer integer
---@return string[] # the capabilities for which Neovim would replace one of the buffer's options
local function intrusive_capabilities(buffer)
  -- 'formatexpr' would keep `gq` from wrapping comments.
  local found = { 'documentRangeFormattingProvider' }
  local by_option = { omnifunc = 'completionProvider', tagfunc = 'definitionProvider' }
  for option, capability in pairs(by_option) do
    if buffers.is_in_host_language(buffer) or vim.bo[buffer][option] ~= '' then
      table.insert(found, capability)
    end
  end
  return found
end

---One server has buffers of several languages, so its capabilities are hidden only while it
---attaches. Setting the options back would not do: a main server would then take them for the
---user's, and leave them alone.
---@param server vim.lsp.Client
local function keep_options(server)
  local name = vim.fn.has('nvim-0.11') == 1 and 'on_attach' or '_on_attach'
  local attach = server[name]
  server[name] = function(...)
    local buffer = select(select('#', ...), ...)
    local capabilities, hidden = server.server_capabilities, {}
    for _, capability in ipairs(intrusive_capabilities(buffer)) do
      hidden[capability], capabilities[capability] = capabilities[capability], nil
    end
    local is_done, problem = pcall(attach, ...)
    for capability, value in pairs(hidden) do
      capabilities[capability] = value
    end
    if not is_done then
      error(problem, 0)
    end
  end
end

---@param buffer integer
---@param method string
---@return boolean
local function is_withheld(buffer, method)
  if method == 'textDocument/formatting' or method == 'textDocument/rangeFormatting' then
    return buffers.is_in_host_language(buffer) or client.is_offered_by_another(buffer, method)
  end
  -- Its edits name the buffer by a URI, which Neovim cannot trace back.
  return method == 'textDocument/codeAction' and vim.api.nvim_buf_get_name(buffer) == ''
end

---@param server vim.lsp.Client
local function withhold_methods(server)
  local supports = server.supports_method
  server.supports_method = function(...)
    -- Callers pass the client or not, and the buffer as a number, in a table, or not at all.
    local method, buffer = select(... == server and 2 or 1, ...)
    if type(buffer) == 'table' then
      buffer = buffer.bufnr
    end
    buffer = buffer ~= 0 and buffer or vim.api.nvim_get_current_buf()
    return not is_withheld(buffer, method) and supports(...)
  end
  if vim.fn.has('nvim-0.8') == 0 then
    -- formatting_seq_sync() reads this key, and does not ask.
    server.resolved_capabilities.document_formatting = nil
    setmetatable(server.resolved_capabilities, { __index = function(_, key)
      return key == 'document_formatting'
        and not is_withheld(vim.api.nvim_get_current_buf(), 'textDocument/formatting') or nil
    end })
  end
end

---After `:wq`, Neovim asks about the formatted text though it has shut the server down, and shows
---the refusal as an error.
---@param server vim.lsp.Client
local function fall_silent_on_quitting(server)
  local request = server.request
  server.request = function(...)
    if client.is_neovim_quitting() then
      return false
    end
    return request(...)
  end
end

---@param server vim.lsp.Client one that has just started
function M.restrain(server)
  fall_silent_on_quitting(server)
  keep_options(server)
  withhold_methods(server)
  -- The plugin draws these itself: Neovim's switch would turn on every server's hints.
  server.server_capabilities.inlayHintProvider = nil
end

---Markdown cannot colour single characters of code, so that is done once the window is open.
---@param server vim.lsp.Client
---@param buffer integer
---@param hover lsp.Hover
local function show_hover(server, buffer, hover)
  local tree = client.ask(server, buffer, 'mixfix/tree', places.at_cursor(server))
  local lines = vim.lsp.util.convert_input_to_markdown_lines(hover.contents)
  local popup = vim.lsp.util.open_floating_preview(lines, 'markdown',
    { focus_id = HOVER, max_width = 90 })
  for index, line in ipairs(tree and vim.api.nvim_buf_get_lines(popup, 0, 2, false) or {}) do
    if line == tree.expression then
      require('mixfix.tree').colour_added_parentheses(popup, index - 1, tree)
    end
  end
end

local function hover_or_keyword()
  local buffer, count = vim.api.nvim_get_current_buf(), vim.v.count
  local server = client.attached(buffer)
  if vim.fn.has('nvim-0.10') == 1 and client.is_offered_by_another(buffer, HOVER) then
    return vim.lsp.buf.hover()
  end
  local hover = server and client.ask(server, buffer, HOVER, places.at_cursor(server))
  if hover then
    show_hover(server, buffer, hover)
  else
    vim.api.nvim_feedkeys((count > 0 and count or '') .. 'K', 'ni', false)
  end
end

---Where mixfix has nothing to say, `K` does what it would do without it. A mapping of the user's
---or of a main server stays.
---@param buffer integer
function M.share_hover_key(buffer)
  vim.api.nvim_buf_call(buffer, function()
    local mapping = vim.fn.maparg('K', 'n', false, true)
    local is_free = next(mapping) == nil
    if vim.fn.has('nvim-0.10') == 1 then
      -- Neovim has just mapped the key for mixfix, unless it was in use.
      is_free = mapping.desc == 'vim.lsp.buf.hover()'
        and not client.is_offered_by_another(buffer, HOVER)
    end
    if is_free then
      vim.keymap.set('n', 'K', hover_or_keyword,
        { buffer = buffer, desc = 'Show how an operator groups, or look up a word' })
    end
  end)
end

return M
