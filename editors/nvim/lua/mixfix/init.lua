-- What a user's configuration calls.

local M = {}

---Sets the options, and turns the plugin on. A later call changes the options that it names.
---@param chosen? mixfix.Options
function M.setup(chosen)
  require('mixfix.options').set(chosen or {})
  require('mixfix.hooks')
  require('mixfix.servers').enable()
  M.restart()
end

---Formats with mixfix alone, whichever other servers the buffer has.
---@param buffer? integer the current one by default
function M.format(buffer)
  require('mixfix.format').format(buffer)
end

---Removes the spare parentheses, and changes nothing else.
---@param buffer? integer the current one by default
function M.remove_parens(buffer)
  require('mixfix.format').remove_parens(buffer)
end

---Shows or hides the hints of mixfix in the current buffer.
function M.toggle_hints()
  require('mixfix.hints').toggle(vim.api.nvim_get_current_buf())
end

---Opens or closes the window with the tree under the cursor.
function M.toggle_tree()
  require('mixfix.tree').toggle()
end

---Opens the log in a new window.
function M.show_log()
  require('mixfix.log').show()
end

---Stops every mixfix server, and starts those that the open files need.
function M.restart()
  require('mixfix.log').allow_repeats()
  require('mixfix.servers').stop_all()
  require('mixfix.buffers').review_all()
end

return M
