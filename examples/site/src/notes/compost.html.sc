#!tpl -s python3 --trim --strict
<$ title, root = "Compost", "../" $>
<$ def content(): $>
    <p>Mix green waste with brown, keep the heap damp, and turn it once a month.</p>
    <p>This year it feeds: <$= ", ".join(crop["name"].lower() for crop in crops) $>.</p>
<$ end $>
<$+ ../_parts/layout.sc $>
