#!tpl --each post=posts --trim --strict
<$ title=$post_title root=../ $>
<$ content() { $>
    <time><$= $post_date $></time>
    <$== $post_html $>
<$ } $>
<$+ ../_parts/layout.sc $>
