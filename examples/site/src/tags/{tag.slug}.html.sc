#!tpl --each tag=tags --trim --strict
<$ title="Posts about $tag_name" root=../ $>
<$ content() { $>
    <ul class="posts">
      <$ each entry in tag_posts; do $>
      <$+ ../_parts/entry.sc $>
      <$ done $>
    </ul>
<$ } $>
<$+ ../_parts/layout.sc $>
