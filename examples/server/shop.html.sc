#!tpl -s typescript --strict --trim
<$ import type { Item } from "./main.ts" $>
<!doctype html>
<title>Shop</title>
<form><input name="q" value="<$= query $>" aria-label="Search"> <button>Search</button></form>
<ul>
  <$ for (const item of items as Item[]) { $>
  <li><$= item.name $>: <$= money(item.cents) $></li>
  <$ } $>
</ul>
<$ if (items.length === 0) { $>
<p>Nothing matches <$= query $>.</p>
<$ } $>
