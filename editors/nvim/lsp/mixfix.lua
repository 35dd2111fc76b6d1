local config = require('mixfix.servers').defaults()

config.capabilities = {
  -- Most servers count in UTF-16, and Neovim warns of a buffer whose servers differ.
  general = { positionEncodings = { 'utf-16' } },
  -- The server then sends diagnostics unasked. After a restart, Neovim may never ask again.
  textDocument = { diagnostic = vim.NIL },
}

-- A file type does not tell whether mixfix reads a file, so the plugin asks and then attaches.
config.root_dir = function(buffer)
  require('mixfix.buffers').review_soon(buffer)
end

return config
