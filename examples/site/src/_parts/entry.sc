<li>
  <a href="<$= $root $>posts/<$= $entry_slug |> url $>.html"><$= $entry_title $></a>
  <time datetime="<$= $entry_date $>"><$= $entry_day $></time>
  <p><$= $entry_summary $></p>
</li>
