#!/usr/bin/env tpl
Hello, <$= ${1:-world} $>!
<$ for n in 3 2 1; do $><$= $n $>... <$ done $>go!
