autocmd BufRead,BufNewFile *.mixfix setlocal filetype=mixfix
