<strong><$= site $></strong>
<nav>
  <$ for label, page in [("Calendar", "index.html"), ("Compost", "notes/compost.html")]: $>
  <a href="<$= root + page $>"<$== ' aria-current="page"' if label == title else "" $>><$= label $></a>
  <$ end $>
</nav>
