" Operators in expressions depend on the declarations, so the server's tokens colour those.
if exists('b:current_syntax')
  finish
endif

syntax match mixfixNumber /\<\d\+\%(\.\d\+\)\?\>/
syntax region mixfixString start=/"/ skip=/\\./ end=/"/ oneline
syntax match mixfixKeyword /^\%(infix[lr]\?\|prefix\|postfix\|closed\|operator\|import\)\>/
syntax region mixfixRule matchgroup=mixfixKeyword start=/^\%(allow\|forbid\)\>/ end=/^\ze\S/
      \ contains=mixfixPlace,mixfixString,mixfixComment,mixfixBlockComment
syntax keyword mixfixPlace in left right contained
" `i--` and `--i` may be operators, so only a `--` that stands free is sure to open a comment.
syntax match mixfixComment /\S\@1<!--\+\%(\s.*\)\?$/ contains=@Spell
syntax region mixfixBlockComment start=/{-/ end=/-}/ contains=mixfixBlockComment,@Spell
syntax sync fromstart

highlight default link mixfixNumber Number
highlight default link mixfixString String
highlight default link mixfixKeyword Keyword
highlight default link mixfixPlace Keyword
highlight default link mixfixComment Comment
highlight default link mixfixBlockComment Comment

let b:current_syntax = 'mixfix'
