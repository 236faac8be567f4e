" Vim syntax file for tpl templates.
if exists('b:current_syntax')
  finish
endif

syntax region tplCode matchgroup=tplMark start=/<\$-\@!/ skip=/-\$>/ end=/\%(\s\@1<=\\\)\=\$>/ contains=tplEscape
syntax region tplValue matchgroup=tplMark start=/<\$==\=/ skip=/-\$>/ end=/\%(\s\@1<=\\\)\=\$>/ contains=tplEscape
syntax region tplInclude matchgroup=tplMark start=/<\$+/ skip=/-\$>/ end=/\%(\s\@1<=\\\)\=\$>/
syntax match tplEscape /-\$>/ contained
syntax match tplLiteral /<\$-/
syntax match tplLiteral /^\\\ze\\*\%(#?\|#[|!]:\|\%(#[|!]\|[|!?]#\)\s*\r\=$\)/

syntax match tplFirstLine /\%^#!.*/
syntax region tplBlock matchgroup=tplMark start=/^#|\%(:.*\|\s*\r\=\)$/ end=/^|#\s*\r\=$/
" In pp.awk's form, a second #! ends the block.
syntax region tplBlock matchgroup=tplMark start=/^#!\%(:.*\|\s*\r\=\)$/ end=/^\%(!#\|#!\)\s*\r\=$/
syntax region tplComment start=/^#?/ end=/^?#\s*\r\=$/ contains=tplTodo
syntax match tplComment /^#?.*?#\s*\r\=$/ contains=tplTodo
syntax keyword tplTodo TODO FIXME contained

" A closer looks like text, so no line can be judged alone.
syntax sync fromstart

highlight default link tplMark PreProc
highlight default link tplCode Statement
highlight default link tplValue Identifier
highlight default link tplInclude String
highlight default link tplBlock Statement
highlight default link tplComment Comment
highlight default link tplFirstLine Comment
highlight default link tplEscape Special
highlight default link tplLiteral Special
highlight default link tplTodo Todo

let b:current_syntax = 'tpl'
