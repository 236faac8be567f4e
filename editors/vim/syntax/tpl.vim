" Vim syntax file for tpl templates.
if exists('b:current_syntax')
  finish
endif

" Continued lines need Vim's own 'cpoptions'.
let s:cpoptions = &cpoptions
set cpoptions&vim

syntax region tplCode matchgroup=tplMark start=/<\$-\@!/ skip=/-\$>/ end=/\%(\s\@1<=\\\)\=\$>/ contains=tplEscape,tplEach
syntax region tplValue matchgroup=tplMark start=/<\$==\=/ skip=/-\$>/ end=/\%(\s\@1<=\\\)\=\$>/ contains=tplEscape,tplFilter
syntax region tplInclude matchgroup=tplMark start=/<\$+=\=/ skip=/-\$>/ end=/\%(\s\@1<=\\\)\=\$>/ keepend
      \ contains=tplEscape,tplWildcard,tplChoice
syntax match tplEach contained contains=tplKeyword
      \ /\%(<\$\_s*\)\@80<=each\%(\s\+\w\+\)\{1,2}\s\+in\s\+\w\+\%(\s\+by\s\+[^ \t;$]\+\)\=\%(\s\+reversed\)\=\s*;\s*do\>/
syntax match tplKeyword /\w\@1<!\%(each\|in\|by\|reversed\|do\)\>/ contained
" Only filters may stand between a filter and the closer, so |> in a string is none.
syntax match tplFilter /|>\s*\h\w*\%(\s\+\d\+\)\=\ze\%(\_s*|>\s*\h\w*\%(\s\+\d\+\)\=\)*\%(\_s\+\\\|\_s*\)\$>/ contained
syntax match tplWildcard /[*?]/ contained
syntax match tplChoice /{\%(\$>\@!\|[^{}$]\|{[^{}]*}\)*}/ contained
syntax match tplEscape /-\$>/ contained
syntax match tplLiteral /<\$-/
syntax match tplLiteral /^\\\ze\\*\%(#?\|#[|!]:\|\%(#[|!]\|[|!?]#\)\s*\r\=$\)/

syntax match tplFirstLine /\%^#!.*/
syntax region tplBlock matchgroup=tplMark start=/^#|\%(:.*\|\s*\r\=\)$/ end=/^|#\s*\r\=$/
" In pp.awk's form, a second #! ends the block.
syntax region tplBlock matchgroup=tplMark start=/^#!\%(:.*\|\s*\r\=\)$/ end=/^\%(!#\|#!\)\s*\r\=$/
syntax region tplText matchgroup=tplMark start=/^#|:\s*text\s*\r\=$/ end=/^|#\s*\r\=$/
syntax region tplText matchgroup=tplMark start=/^#!:\s*text\s*\r\=$/ end=/^!#\s*\r\=$/
syntax region tplComment start=/^#?/ end=/^?#\s*\r\=$/ contains=tplTodo
syntax match tplComment /^#?.*?#\s*\r\=$/ contains=tplTodo
syntax keyword tplTodo TODO FIXME contained

" A closer looks like text, so no line can be judged alone.
syntax sync fromstart

highlight default link tplMark PreProc
highlight default link tplCode Statement
highlight default link tplValue Identifier
highlight default link tplInclude String
highlight default link tplEach Identifier
highlight default link tplKeyword Repeat
highlight default link tplFilter Special
highlight default link tplWildcard Special
highlight default link tplChoice Identifier
highlight default link tplBlock Statement
highlight default link tplComment Comment
highlight default link tplFirstLine Comment
highlight default link tplEscape Special
highlight default link tplLiteral Special
highlight default link tplTodo Todo

let b:current_syntax = 'tpl'
let &cpoptions = s:cpoptions
unlet s:cpoptions
