#? A page sets title and root, defines a function content, and then includes this. ?#
<!doctype html>
<html lang="en">
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title><$= $title $> · <$= $site_title $></title>
  <link rel="stylesheet" href="<$= $root $>style.css">
  <link rel="alternate" type="application/atom+xml" href="<$= $root $>feed.xml">
  <header>
    <a href="<$= $root $>index.html"><$= $site_title $></a>
    <nav><a href="<$= $root $>feed.xml">Feed</a></nav>
  </header>
  <main>
    <h1><$= $title $></h1>
    <$ content $>
  </main>
</html>
