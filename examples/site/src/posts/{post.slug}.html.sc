#!tpl --each post=posts --trim --strict
<$ title=$post_title root=../ $>
<$ content() { $>
    <time datetime="<$= $post_date $>"><$= $post_day $></time>
    <$== $post_html $>
    <p class="tags">
      <$ each tag in post_tags; do $>
      <a href="../tags/<$= $tag_slug |> url $>.html"><$= $tag_name $></a>
      <$ done $>
    </p>
    <nav class="neighbours">
      <$ if tpl_has post_older; then $>
      <a rel="prev" href="<$= $post_older_slug |> url $>.html"><$= $post_older_title $></a>
      <$ fi $>
      <$ if tpl_has post_newer; then $>
      <a rel="next" href="<$= $post_newer_slug |> url $>.html"><$= $post_newer_title $></a>
      <$ fi $>
    </nav>
<$ } $>
<$+ ../_parts/layout.sc $>
