import { scenario } from "./support/scenario.ts";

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
