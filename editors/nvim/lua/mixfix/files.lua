-- Which buffers are worth asking the server about. Names come before file types, since Neovim
-- takes many a Prolog file for Perl, Rocq for Verilog, and literate Agda for Markdown.

local M = {}

local ENDINGS = {
  mixfix = { '.mixfix' },
  prolog = { '.pl', '.pro', '.prolog', '.plt', '.chr' },
  agda = {
    '.agda', '.lagda', '.lagda.md', '.lagda.tex', '.lagda.rst', '.lagda.org', '.lagda.typ',
    '.lagda.tree',
  },
  haskell = { '.hs' },
  lhaskell = { '.lhs' },
  lean = { '.lean' },
  sml = { '.sml', '.sig', '.fun', '.ML' },
  coq = { '.v' },
  yacc = { '.y', '.yy', '.ypp', '.yxx' },
}

local SETTINGS_FILE = 'mixfix.toml'

---@param language string
---@return boolean
function M.is_built_in(language)
  return ENDINGS[language] ~= nil
end

---@param buffer integer
---@return string? language nil unless it is built in
function M.language(buffer)
  local path = vim.api.nvim_buf_get_name(buffer)
  for language, endings in pairs(ENDINGS) do
    for _, ending in ipairs(endings) do
      if vim.endswith(path, ending) or vim.endswith(path, ending:upper()) then
        return language
      end
    end
  end
  local filetype = vim.bo[buffer].filetype
  return M.is_built_in(filetype) and filetype or nil
end

---@param buffer integer
---@return boolean
function M.is_settings_file(buffer)
  return vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ':t') == SETTINGS_FILE
end

---@param buffer integer
---@param name string
---@return string? folder the nearest one above the buffer's file that holds `name`
local function folder_with(buffer, name)
  local path = vim.api.nvim_buf_get_name(buffer)
  local folder = vim.fn.fnamemodify(path, ':h')
  while path ~= '' and folder ~= path do
    if (vim.uv or vim.loop).fs_stat(folder .. '/' .. name) then
      return folder
    end
    path, folder = folder, vim.fn.fnamemodify(folder, ':h')
  end
end

---@param folder string
---@return boolean
local function defines_languages(folder)
  local is_read, lines = pcall(vim.fn.readfile, folder .. '/' .. SETTINGS_FILE)
  local pattern = [=[\C^\s*\(\[\[\s*language\s*\]\]\|languages\?\s*=\)]=]
  return is_read and vim.fn.match(lines, pattern) >= 0
end

---@param buffer integer
---@return string? root nil for a buffer that the server has no use for
function M.root(buffer)
  if vim.bo[buffer].buftype ~= '' then
    return nil
  end
  local project = folder_with(buffer, SETTINGS_FILE)
  if M.language(buffer) or project and (M.is_settings_file(buffer) or defines_languages(project))
  then
    return project or folder_with(buffer, '.git') or vim.fn.getcwd()
  end
end

return M
