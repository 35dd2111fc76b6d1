-- The log, and the messages that the user must see.

local M = {}

local MOST_ENTRIES = 1000

---@type { time: string, text: string }[]
local entries = {}

---@type string?
local last_warning

---@param text string
function M.add(text)
  -- The server reports a file when it is asked about it, and again when it is attached.
  if #entries > 0 and entries[#entries].text == text then
    return
  end
  table.insert(entries, { time = os.date('%H:%M:%S'), text = text })
  if #entries > MOST_ENTRIES then
    table.remove(entries, 1)
  end
end

---@param text string
function M.warn(text)
  M.add(text)
  vim.notify('mixfix: ' .. text, vim.log.levels.WARN)
end

---For trouble that every file of a project runs into. One wording may extend another.
---@param text string
function M.warn_once(text)
  local last = last_warning
  if not (last and (vim.startswith(last, text) or vim.startswith(text, last))) then
    last_warning = text
    M.warn(text)
  end
end

function M.allow_repeats()
  last_warning = nil
end

function M.show()
  local lines = {}
  for _, entry in ipairs(entries) do
    vim.list_extend(lines, vim.split(entry.time .. ' ' .. entry.text, '\n'))
  end
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false,
    #lines > 0 and lines or { 'mixfix has not been started.' })
  vim.bo[buffer].bufhidden, vim.bo[buffer].modifiable = 'wipe', false
  vim.cmd('botright sbuffer + ' .. buffer)
end

return M
