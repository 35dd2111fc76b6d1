local config = require('mixfix.client').config()

-- This stands in for `filetypes`, which cannot tell literate Agda from other Markdown.
config.root_dir = function(buffer, start)
  local root = require('mixfix.files').root(buffer)
  if root then
    start(root)
  end
end

return config
