#? A page defines title, root and a function content, and then includes this. ?#
<!doctype html>
<html lang="en">
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title><$= title $> · <$= site $></title>
  <link rel="stylesheet" href="<$= root $>style.css">
  <header>
    <$+ navigation.sc $>
  </header>
  <main>
    <h1><$= title $></h1>
    <$ content() $>
  </main>
  <footer><$= site $> grows <$= len(crops) $> crops.</footer>
</html>
