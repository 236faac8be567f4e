#!tpl --trim --strict
<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
  <title><$= $site_title $></title>
  <id><$= $site_url $>/</id>
  <link rel="self" href="<$= $site_url $>/feed.xml"/>
  <author><name><$= $site_title $></name></author>
  <updated><$= ${posts_0_date:-1970-01-01} $>T00:00:00Z</updated>
  <$ each post in posts; do $>
  <entry xml:base="<$= $site_url $>/posts/">
    <title><$= $post_title $></title>
    <id><$= $site_url $>/posts/<$= $post_slug |> url $>.html</id>
    <link href="<$= $post_slug |> url $>.html"/>
    <updated><$= $post_date $>T00:00:00Z</updated>
    <content type="html"><$= $post_html $></content>
  </entry>
  <$ done $>
</feed>
