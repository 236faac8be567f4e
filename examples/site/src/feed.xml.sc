#!tpl --trim --strict
<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
  <title><$= $site_title $></title>
  <id><$= $site_url $>/</id>
  <link rel="self" href="<$= $site_url $>/feed.xml"/>
  <author><name><$= $site_title $></name></author>
  <$ each post in posts by date reversed; do $>
  <updated><$= $post_date $>T00:00:00Z</updated>
  <$ break; done $>
  <$ each post in posts by date reversed; do $>
  <entry xml:base="<$= $site_url $>/posts/">
    <title><$= $post_title $></title>
    <id><$= $site_url $>/posts/<$= $post_slug |> url $>.html</id>
    <link href="<$= $post_slug |> url $>.html"/>
    <updated><$= $post_date $>T00:00:00Z</updated>
    <content type="html"><$= $post_html $></content>
  </entry>
  <$ done $>
</feed>
