#!tpl --strict --trim --escape latex
#? tpl --data plots.csv --each row=plots -o 'out/plot-{row.plot}.tex' letter.tex.sc ?#
\documentclass{letter}
\signature{The committee}
\begin{document}
\begin{letter}{<$= $row_Held_By $> \\ Plot <$= $row_plot $>}
\opening{Dear plot holder,}
This year's rent for plot <$= $row_plot $> is <$= $row_Rent $>.
<$ if [ -n "$row_Note" ]; then $>
Please note: <$= $row_Note $>.
<$ fi $>
\closing{Happy digging,}
\end{letter}
\end{document}
