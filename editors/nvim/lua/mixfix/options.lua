-- The options of setup().

---@class mixfix.Settings
---@field enable? boolean
---@field style? 'idiomatic'|'minimal'|'explicit'
---@field formatLines? 'all'|'changed'
---@field inlayHints? 'unfamiliar'|'mixed'|'all'|'none'
---@field hover? 'everywhere'|'operators'|'none'
---@field definition? 'everywhere'|'own-languages'
---@field diagnostics? 'all'|'problems'|'none'

---@class mixfix.Options
---@field cmd? string[] the command that starts the server
---@field format_on_save? boolean|string[] for every language, for none, or for those named
---@field hints? boolean whether a buffer shows inlay hints from the start
---@field shade_operands? boolean whether the operands under the cursor are shaded
---@field keys? boolean whether `g(`, `io` and `ao` are mapped where they are free
---@field disabled_languages? string[]
---@field disabled_folders? string[]
---@field settings? mixfix.Settings these override mixfix.toml

local M = {
  cmd = { 'mixfix', 'lsp' },
  format_on_save = { 'mixfix' },
  hints = true,
  shade_operands = true,
  keys = true,
  disabled_languages = {},
  disabled_folders = {},
  settings = {},
}

local TYPES = {
  cmd = { 'table' },
  format_on_save = { 'boolean', 'table' },
  hints = { 'boolean' },
  shade_operands = { 'boolean' },
  keys = { 'boolean' },
  disabled_languages = { 'table' },
  disabled_folders = { 'table' },
  settings = { 'table' },
}

-- These leave names and definitions to a language's main server.
local DEFAULT_SETTINGS = { hover = 'operators', definition = 'own-languages' }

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

---@return mixfix.Settings
function M.server_settings()
  return vim.tbl_extend('force', DEFAULT_SETTINGS, M.settings)
end

---@param language? string
---@return boolean
function M.formats_on_save(language)
  local choice = M.format_on_save
  return choice == true or type(choice) == 'table' and vim.tbl_contains(choice, language)
end

---@param language? string
---@return string? reason
function M.why_language_is_off(language)
  if vim.tbl_contains(M.disabled_languages, language) then
    return ('`disabled_languages` lists %s'):format(language)
  end
end

---@param path string
---@return string # absolute, without links, and with one `/` at its end
local function comparable(path)
  return (vim.fn.resolve(vim.fn.fnamemodify(path, ':p')):gsub('\\', '/'):gsub('/*$', '/', 1))
end

---@param path string
---@return string? reason
function M.why_folder_is_off(path)
  for _, folder in ipairs(M.disabled_folders) do
    if vim.startswith(comparable(path), comparable(folder)) then
      return ('`disabled_folders` lists %s'):format(folder)
    end
  end
end

return M
