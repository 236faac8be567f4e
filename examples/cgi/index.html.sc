#!/usr/bin/env -S tpl --cgi --strict --trim
#?
A guest book. GUEST_BOOK names a folder that the server may write and does not serve. In this folder, run:

    tpl -D GUEST_BOOK="$(mktemp -d)" --serve 8000 --out-dir public index.html.sc

Each entry is a file of its own, renamed into place once it is whole, so visitors who post at once lose nothing.
?#
<$ book=${GUEST_BOOK:?} $>
<$ if [ "$REQUEST_METHOD" = POST ] && [ -n "${form_message-}" ]; then $>
<$ entry=$(mktemp "$book/.$(date +%Y%m%d%H%M%S)-XXXXXXXX") $>
<$ { $>
<article>
  <h2><$= ${form_name:-Somebody} $></h2>
  <p><$= $form_message $></p>
  <$ if [ -n "${files_note_path-}" ]; then $>
  <details>
    <summary><$= $files_note_name $>, <$= $(($(wc -c <"$files_note_path"))) $> bytes</summary>
    <pre><$= $(head -c 2000 "$files_note_path" | LC_ALL=C tr -c '\n -~' '?') $></pre>
  </details>
  <$ fi $>
</article>
<$ } >"$entry"; mv "$entry" "$book/${entry##*/.}" $>
Status: 303 See Other
Set-Cookie: name=<$= ${form_name-} |> url $>; HttpOnly; SameSite=Lax
Location: ?

<$ exit; fi $>
Content-Type: text/html; charset=utf-8

<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Guest book</title>
<style>
  body { max-width: 36rem; margin: auto; padding: 1rem; font: 1rem/1.5 system-ui, sans-serif }
  label, input, textarea { display: block; width: 100%; margin-bottom: 0.6rem; font: inherit; box-sizing: border-box }
  article { border-top: 1px solid #ccc; margin-top: 1rem }
  article p { white-space: pre-wrap }
  h2 { font-size: 1rem }
</style>
<h1>Guest book</h1>
<form method="post" enctype="multipart/form-data">
  <label>Name <input name="name" value="<$= ${cookies_name-} $>"></label>
  <label>Message <textarea name="message" required></textarea></label>
  <label>A text file, if you like <input type="file" name="note"></label>
  <button>Sign</button>
</form>
<$ cd "$book"; ls -r | xargs cat $>
</html>
