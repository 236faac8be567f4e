#!tpl -s deno --trim --strict --escape none
<$
const { GROUPS, USAGE } = await import("../cli/options.ts");
const { describe, VERSION } = await import("../cli/help.ts");
const { DEFAULT_ALLOWED } = await import("../engine/render/programs.ts");
const { FILTERS } = await import("../engine/syntax/filters.ts");
const roff = (text) => text.replaceAll("-", "\\-");
const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;
$>
.\" Made from tpl.1.sc by: deno task man
.TH TPL 1 "" "tpl <$= VERSION $>" "User Commands"
.nh
.ad l
.SH NAME
tpl \- turn text with code in it into output
.SH SYNOPSIS
.nf
<$ for (const usage of USAGE) { $>
<$= roff(usage).replace("tpl", "\\fBtpl\\fR") $>
<$ } $>
.fi
.SH DESCRIPTION
.B tpl
writes the text of TEMPLATE exactly as it stands, and runs the code in it.
All tags of a template are one program, so loops, conditions, functions and variables span them.
TEMPLATE may be
.B \-
for standard input.
Options end at TEMPLATE, and each ARG reaches the template untouched.
.PP
With
.BR \-\-out\-dir ,
files that end in .sc, .tpl, .pp, .tmplt or .esh are rendered and lose that ending, and other files are copied.
Names that start with _ are skipped, and so are .git and the swap and backup files of editors.
.PP
With
.BR \-\-each ,
the template is rendered once for each item of a list or a map, and {ITEM.field} and {KEY} in the output's path are replaced.
.PP
With
.BR \-i ,
the lines between the comments tpl:output and tpl:end are replaced.
Their template is the tags on the tpl:output line, or the lines above it from tpl:begin.
.PP
An output file is replaced atomically, and keeps its mode and owner.
A file that already has the right content is not written again.
.PP
With
.BR \-\-omit\-empty ,
a template can skip its output by exiting with status 0 before it writes anything.
With
.BR \-\-prune ,
tpl lists its outputs in LIST, in the format of sha256sum.
After a build without a failure, it removes each listed file that it no longer makes, unless that file has been edited.
.PP
With
.BR \-\-derive ,
a template computes data from the data before it.
The ending before its own gives the format, so model.json.sc writes JSON.
.PP
With
.BR \-\-serve ,
tpl builds the folder and then serves it over HTTP, on 127.0.0.1 unless HOST is given.
A template with \-\-cgi on its first line runs for each request.
With \-\-watch too, open browsers reload after each change.
.SH OPTIONS
<$ for (const [title, options] of Object.entries(GROUPS)) { $>
.SS <$= title $>
<$ for (const option of options) { $>
.TP
<$= option.short ? `\\fB\\-${option.short}\\fR, ` : "" $>\fB\-\-<$= roff(option.name) $>\fR<$= option.value ? `=\\fI${option.value}\\fR` : "" $>
<$= roff(sentence(describe(option))) $><$= option.repeats ? " May be repeated." : "" $>
<$ } } $>
.SH TAGS
.TP
.BI <$- " code " $>
Code: shell, or with
.B \-s
Python, Ruby, Perl, JavaScript or TypeScript.
.B \-s typescript
is tpl's own runtime, and needs nothing installed.
In Python, a tag that ends in a colon opens a suite, and
.B <$- end $>
closes it.
.TP
.BI <$-= " value " $>
Writes a value, escaped.
The default is html if the template's name holds .html, .htm, .xml or .svg, and otherwise none.
A shell value is one or more words, never split or globbed.
.TP
.BI <$-= " value " "|> " "filter " $>
The filters are <$= FILTERS.join(", ") $>.
In a shell, tojson and toyaml take the name of some data, with no $.
.TP
.B <$- each \fR[\fIKEY\fR] \fIITEM\fB in \fINAME\fR [\fBby \fIFIELD\fR] [\fBreversed\fR]\fB; do $>
In a shell, loops over a list or a map of the data.
Nested keys are joined with _, as in $ITEM_field.
.TP
.BI "tpl_has " NAME
A shell function that succeeds unless the data NAME is missing, null, false or empty.
.TP
.BI "tpl_count " NAME
A shell function that prints the number of items in a list or a map.
.TP
.BI <$-== " value " $>
Writes a value, never escaped.
.TP
.BI <$-+ " path " $>
Includes a template.
Alone on its line, it is indented as the tag is.
The path may be a pattern, or hold one {value} that chooses among the files that match.
.TP
.BI <$-+= " path " $>
Includes a file as it is.
.TP
.B \e$>
After a blank, closes any tag and drops the line break that follows.
.TP
.BR <$-\- " and " \-$>
A literal <$- in text, and a literal $> in a tag.
.SH BLOCKS
Each marker stands at the start of its own line.
A backslash before a marker makes the line text.
.TP
.BR #| " ... " |#
Shell code in a subshell.
.B #!
and
.B !#
do the same.
.TP
.BI #|: COMMAND " \fR... " |#
COMMAND runs a file that holds the code.
.B {}
stands for that file; without it, the file and each ARG are appended.
.TP
.BR #|:text " ... " |#
Lines that are written as they are.
.TP
.BR #? " ... " ?#
A comment, on one line or on several.
.PP
A first line that starts with #! is not written.
If it names tpl, its
.BR \-s ,
.BR \-\-syntax ,
.BR \-\-escape ,
.BR \-\-strict ,
.BR \-\-trim ,
.BR \-\-tags ,
.BR \-\-each ,
.BR \-\-mode ,
.B \-\-omit\-empty
and
.B \-\-cgi
apply however the template is started.
.SH CGI
With
.BR \-\-cgi ,
a page writes its own headers, and gets the maps form, fields, cookies and files.
Nothing is sent until it has succeeded; a failure is answered with status 500.
.SH INTERPRETERS
Unless
.B \-\-allow\-run
is given, a template may use <$= DEFAULT_ALLOWED.join(", ") $>, and the one named by
.BR \-s .
This is an allow\-list, not a sandbox: an allowed interpreter can do anything that you can.
.SH ENVIRONMENT
A template's code gets tpl's environment, and these:
.TP
.BR TPL ", " SHELLCAT
An executable that starts this same tpl. Each is set only if it is unset.
.TP
.B TPL_FILE
The template's path.
.TP
.B TPL_DATA
A JSON file of all the variables.
.TP
.B TPL_DEPS
A file to which code may append the paths that it reads, for
.B \-\-depfile
and
.BR \-\-watch .
.PP
tpl keeps its private temporary files in
.BR TMPDIR .
.SH EXIT STATUS
The template's own, or that of its first failed block. Otherwise:
.TP
.B 1
A bad template or file, an output that is out of date under
.BR \-\-check ,
or any failure among many outputs.
.TP
.B 2
Bad usage.
.TP
.B 124
A timeout.
.TP
.B 126
An interpreter that is not allowed.
.TP
.B 127
An interpreter that is not installed.
.TP
.BI 128+ N
Signal
.IR N .
.SH EXAMPLES
.EX
\&#!/usr/bin/env tpl
<$- for name in "$@"; do \e$>
Hello, <$-= $name $>!
<$- done \e$>
\&#|:python3
print(6 * 7)
\&|#
.EE
.PP
.EX
tpl \-\-strict \-\-data values.yaml \-\-merge prod.yaml \-o nginx.conf nginx.conf.sc
tpl \-\-watch \-\-out\-dir public src
.EE
.SH SEE ALSO
.BR sh (1),
and the pages under docs/ in tpl's source.
