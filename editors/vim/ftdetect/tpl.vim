" Other languages use .sc, .tpl and .pp too, so a file is claimed by its first line or by a second extension.
autocmd BufRead,BufNewFile *.tmplt,*.*.sc set filetype=tpl
autocmd BufRead * if getline(1) =~# '^#!.*\<\%(tpl\|shellcat\|tmplt\)\%(\.awk\)\=\%(\s\|$\)' | set filetype=tpl | endif
