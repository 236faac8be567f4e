#!/usr/bin/env -S tpl -s bash --trim
#?
A CGI page. bash lists the folder that the page is in, and Python reads a posted form.
The name holds .html, so each value is escaped. What a block prints is not: the block escapes it.
?#
Content-Type: text/html; charset=utf-8

<!doctype html>
<title>Files</title>
<h1>Files</h1>
<ul>
<$ shopt -s nullglob; cd -- "$(dirname -- "$TPL_FILE")" || exit $>
<$ for file in *; do $>
  <li><$= $file $></li>
<$ done $>
</ul>
<$ if [[ ${QUERY_STRING-} ]]; then $>
<p>Query: <code><$= $QUERY_STRING $></code></p>
<$ fi $>
<$ if [[ ${REQUEST_METHOD-} == POST ]]; then $>
#|:python3
import html, os, sys, urllib.parse

length = min(int(os.environ.get("CONTENT_LENGTH") or 0), 65536)
for name, value in urllib.parse.parse_qsl(sys.stdin.buffer.read(length).decode(errors="replace")):
    sys.stdout.buffer.write(f"<p>Posted {html.escape(name)}: {html.escape(value)}</p>\n".encode())
|#
<$ fi $>
<form method="post"><input name="message" aria-label="Message"> <button>Send</button></form>
