---@class mixfix.Settings
---@field style? 'idiomatic'|'minimal'|'explicit'
---@field inlayHints? 'unfamiliar'|'mixed'|'all'|'none'

---@class mixfix.Options
---@field cmd? string[] the command that starts the server
---@field format_on_save? boolean|string[] for every language, for none, or for those named
---@field hints? boolean whether a buffer shows inlay hints from the start
---@field settings? mixfix.Settings these override mixfix.toml

local M = {
  cmd = { 'mixfix', 'lsp' },
  format_on_save = { 'mixfix' },
  hints = true,
  -- A bare {} would be sent as a JSON array.
  settings = vim.empty_dict(),
}

local TYPES = {
  cmd = { 'table' },
  format_on_save = { 'boolean', 'table' },
  hints = { 'boolean' },
  settings = { 'table' },
}

---@param chosen mixfix.Options
function M.set(chosen)
  for name, value in pairs(chosen) do
    local types = TYPES[name]
    if not types then
      error(('mixfix: there is no option `%s`'):format(name), 0)
    elseif not vim.tbl_contains(types, type(value)) then
      error(('mixfix: `%s` must be a %s'):format(name, table.concat(types, ' or a ')), 0)
    end
    M[name] = value
  end
end

---@param language? string
---@return boolean
function M.formats_on_save(language)
  local choice = M.format_on_save
  return choice == true or type(choice) == 'table' and vim.tbl_contains(choice, language)
end

return M
