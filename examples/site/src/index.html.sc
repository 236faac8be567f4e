#!tpl --trim --strict
<$ title=Posts root= $>
<$ content() { $>
    <ul class="posts">
      <$ each post in posts by date reversed; do $>
      <li>
        <a href="posts/<$= $post_slug |> url $>.html"><$= $post_title $></a> <time><$= $post_date $></time>
        <p><$= $post_summary $></p>
      </li>
      <$ done $>
    </ul>
<$ } $>
<$+ _parts/layout.sc $>
