import { scenario } from "../support/scenario.ts";

scenario("Vim detects a template and highlights its parts", {
  files: {
    page:
      "#!/usr/bin/env tpl\na <$ b -$> c $> <$= d \\$> <$+ e $> <$- f\n#|:perl\ng <$h\n|#\ni\n#? j ?#\nk\n#?\nl\n?#\n\\#|\nm\n#!\nn\n#!\no\n",
    "show.vim": `call writefile([&filetype . ' ' . join(map(split('abcdefgijklmno', '\\zs'), {_, letter ->
      \\ execute('call cursor(2, 1) | call search("\\\\<" . ' . string(letter) . ' . "\\\\>", "c")')
      \\ . letter . '=' . synIDattr(synID(line('.'), col('.'), 1), 'name')}))], 'seen')`,
  },
  run:
    'vim -Nu NONE -i NONE -n -es --cmd "set rtp^=$ROOT/editors/vim" --cmd "filetype on | syntax on" -S show.vim -c q page; cat seen',
  out:
    "tpl a= b=tplCode c=tplCode d=tplValue e=tplInclude f= g=tplBlock i= j=tplComment k= l=tplComment m= n=tplBlock o=\n",
  needs: ["vim"],
});

scenario("Vim highlights loops over data, filters, includes by pattern and text blocks", {
  files: {
    "page.txt.sc": [
      "<$ each k v in list by rank reversed; do echo in $> a",
      "<$",
      "  each v in list; do $><$ ls; each v in list; do $>",
      '<$= "b |> sh" |> quote |> indent 2 \\$> c |> sh $>',
      "<$== d",
      "  |> toyaml",
      "$><$ e |> file $>",
      "<$+= f $><$+ g/*.h $><$+ i/{${j}}.k $><$+ l{ $> m}",
      "#|:text",
      "<$ n",
      "|#",
      "#!:text",
      "#!",
      "!#",
      "o",
    ].join("\n"),
    // Writes each line with the name of a group wherever the group changes.
    "show.vim": `function Group(line, column)
        return substitute(synIDattr(synID(a:line, a:column, 1), 'name'), '^tpl', '', '')
      endfunction
      function Show(line)
        return join(map(split(getline(a:line), '\\zs'), {i, letter ->
          \\ (i && Group(a:line, i) == Group(a:line, i + 1) ? '' : '[' . Group(a:line, i + 1) . ']') . letter}), '')
      endfunction
      call writefile(map(range(1, line('$')), 'Show(v:val)'), 'seen')`,
  },
  run:
    'vim -Nu NONE -i NONE -n -es --cmd "set rtp^=$ROOT/editors/vim" --cmd "filetype on | syntax on" -S show.vim -c q page.txt.sc; cat seen',
  out: [
    "[Mark]<$[Code] [Keyword]each[Each] k v [Keyword]in[Each] list [Keyword]by[Each] rank [Keyword]reversed[Each]; " +
    "[Keyword]do[Code] echo in [Mark]$>[] a",
    "[Mark]<$",
    "[Code]  [Keyword]each[Each] v [Keyword]in[Each] list; [Keyword]do[Code] [Mark]$><$" +
    "[Code] ls; each v in list; do [Mark]$>",
    '[Mark]<$=[Value] "b |> sh" [Filter]|> quote[Value] [Filter]|> indent 2[Value] [Mark]\\$>[] c |> sh $>',
    "[Mark]<$==[Value] d",
    "[Value]  [Filter]|> toyaml",
    "[Mark]$><$[Code] e |> file [Mark]$>",
    "[Mark]<$+=[Include] f [Mark]$><$+[Include] g/[Wildcard]*[Include].h [Mark]$><$+[Include] i/[Choice]{${j}}" +
    "[Include].k [Mark]$><$+[Include] l{ [Mark]$>[] m}",
    "[Mark]#|:text",
    "[Text]<$ n",
    "[Mark]|#",
    "[Mark]#!:text",
    "[Text]#!",
    "[Mark]!#",
    "[]o\n",
  ].join("\n"),
  needs: ["vim"],
});
