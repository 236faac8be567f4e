#!tpl -s python3 --trim --strict
<$ title, root = "Calendar", "" $>
<$ def content(): $>
    <p>What goes into the ground, and when it comes out again.</p>
    <table>
      <tr><th>Crop</th><th>Sow</th><th>Pick</th></tr>
      <$ for crop in crops: $>
      <tr><td><$= crop["name"] $></td><td><$= crop["sow"] $></td><td><$= crop["pick"] $></td></tr>
      <$ end $>
    </table>
<$ end $>
<$+ _parts/layout.sc $>
