#!tpl --each page=pages --trim --strict
<$ title=Posts root= $>
<$ [ "$page_number" = 1 ] || title="Posts, page $page_number" $>
<$ content() { $>
    <ul class="posts">
      <$ each entry in page_posts; do $>
      <$+ _parts/entry.sc $>
      <$ done $>
    </ul>
    <nav class="neighbours">
      <$ if tpl_has page_newer; then $>
      <a rel="prev" href="<$= $page_newer $>.html">Newer posts</a>
      <$ fi $>
      <$ if tpl_has page_older; then $>
      <a rel="next" href="<$= $page_older $>.html">Older posts</a>
      <$ fi $>
    </nav>
    <p class="tags">
      <$ each tag in tags; do $>
      <a href="tags/<$= $tag_slug |> url $>.html"><$= $tag_name $> (<$= $(tpl_count tag_posts) $>)</a>
      <$ done $>
    </p>
<$ } $>
<$+ _parts/layout.sc $>
