# The run-time code of Perl tags. A line "#: NAME" starts a section, and a program holds only those that it needs.
# Strings are bytes, as they are in Perl's arguments and files. No pragma is loaded, since that would slow the start.

#: always
package TplRuntime {
  my (%setup, @args, $sentinel, $shared, %long_numbers);
  # Numbers that the generated code keeps.
  our ($fresh, $choice);

  # Nothing can flush for a busy program. So the first writes go out at once, and only a long output is buffered,
  # until something happens that could write past the buffer.
  my $countdown = 1000;

  sub autoflush {
    my $selected = select STDOUT;
    $| = $_[0];
    select $selected;
  }

  sub unbuffer {
    $shared = 1;
    autoflush(1);
  }

  sub flush {
    my $selected = select STDOUT;
    { local $| = 1 }
    select $selected;
  }

  # Perl flushes every handle before it starts a child. The sentinel's layer is how we hear of that.
  sub PUSHED { bless [] }
  sub FLUSH { unbuffer(); 0 }

  BEGIN {
    *CORE::GLOBAL::syswrite = sub (*$;$$) {
      flush();
      my $handle = shift;
      $handle = caller() . "::$handle" if ref \$handle eq "SCALAR" && $handle !~ /::|^STD(?:IN|OUT|ERR)$/;
      CORE::syswrite($handle, $_[0], $_[1] // length $_[0], $_[2] // 0);
    };
    *CORE::GLOBAL::sleep = sub (;$) { flush(); @_ ? CORE::sleep($_[0]) : CORE::sleep };
    *CORE::GLOBAL::kill = sub (@) { flush(); CORE::kill(@_) };
  }

  sub buffer {
    local ($!, $@, $_, $^W);
    my $output = join " ", (stat STDOUT)[0, 1];
    return if $shared || !$sentinel || grep { $output eq join " ", (stat "/dev/fd/$_")[0, 1] } 2 .. 63;
    # POSIX::_exit would drop the buffer. It is redefined in place, so that what has imported it changes too.
    eval { require POSIX } or return;
    for my $name (qw(POSIX::write POSIX::dup2)) {
      my $plain = \&$name;
      *$name = sub { flush(); &$plain };
    }
    undef &POSIX::_exit;
    eval 'sub POSIX::_exit { exec "/bin/sh", "-c", "exit " . ($_[0] & 255) } 1' and autoflush(0);
  }

  sub start {
    %setup = %{ $_[0] };
    @args = @ARGV;
    unpack_files() if %{ $setup{files} };
    $ENV{$_} //= $setup{defaults}{$_} for keys %{ $setup{defaults} };
    $ENV{$_} = $setup{exports}{$_} for keys %{ $setup{exports} };
    local ($!, $@, $^W);
    open $sentinel, ">:via(TplRuntime)", "/dev/null" or undef $sentinel;
    $shared = $fresh = 0;
    autoflush(1);
  }

  # A number of the data with more digits than Perl would keep. It stays a string, but has been used as a number.
  sub long_number {
    my ($text) = @_;
    $long_numbers{$text} = $text * 1.5;
    $text;
  }

  sub report {
    my ($status, $where, $message) = @_;
    printf STDERR "tpl: %s: %s\n", $where, $message;
    return unless $setup{folder};
    open my $file, ">>:raw", "$setup{folder}/failures" or exit $status;
    printf $file "%d %s\n", $status, $where;
    close $file or exit $status;
  }

  sub halt {
    report(1, @_);
    exit 1;
  }

  # A value whose text is of no use. Without --strict, it is written with a warning.
  sub misfit {
    my ($where, $reason, $hint) = @_;
    halt($where, "$reason (--strict)\n  $hint") if $setup{strict};
    return printf STDERR "tpl: %s: %s\n  %s\n", @_ unless $setup{folder};
    open my $file, ">>:raw", "$setup{folder}/warnings" or return;
    printf $file "%s\t%s\t%s\n", @_;
  }

  sub lose {
    my $status = $! == 32 ? 141 : 1;
    printf STDERR "tpl: cannot write the output: %s\n", $! if $status == 1;
    close STDOUT;
    exit $status;
  }

  # Bytes stay as they are even where the template has put a UTF-8 layer on its output.
  sub bytes {
    my $layered = grep { $_ eq "utf8" } PerlIO::get_layers(select(), output => 1);
    binmode select(), ":bytes" if $layered;
    printf "%s", $_[0] or lose();
    binmode select(), ":utf8" if $layered;
    buffer() unless --$countdown;
    return;
  }

  # print is the faster, but it adds $\ to what it writes, and $, between its arguments.
  sub ascii {
    defined $\ ? printf("%s", $_[0]) : print($_[0]) or lose();
    buffer() unless --$countdown;
    return;
  }

  sub string {
    my ($item, $where) = @_;
    halt($where, "this value is undef (--strict)") if $setup{strict} && !defined $item;
    if ($where && ref $item && "$item" =~ /(?:^|=)([A-Z]+)\(0x[\da-f]+\)\z/) {
      misfit($where, "this value is a reference, which is written as $1(0x...)", "write its parts, or add |> tojson or |> toyaml");
    }
    $item = defined $item ? "$item" : "";
    utf8::encode($item) if utf8::is_utf8($item);
    $item;
  }

  # value(ITEM, WHERE, TEXT) writes an item and the ASCII text after it. It runs too often to name its arguments.
  sub value {
    return bytes(string(@_) . $_[2]) if !defined $_[0] || ref $_[0] || $_[0] =~ tr/\0-\x7f//c;
    defined $\ ? printf("%s%s", $_[0], $_[2]) : print($_[0] . $_[2]) or lose();
    buffer() unless --$countdown;
    return;
  }

  sub copy {
    open my $file, "<:raw", "$setup{folder}/$_[0]" or die "tpl: cannot read the template's text: $!\n";
    my $part;
    bytes($part) while read $file, $part, 262144;
    return;
  }

  #: blocks
  sub block {
    my ($where, $message, $name, $words, $takes_args) = @_;
    my @words = map { join "$setup{folder}/$name", split /\{\}/, $_, -1 } @$words;
    system { $words[0] } @words, $takes_args ? @args : ();
    my $status = $? < 0 ? 127 : $? & 127 ? 128 + ($? & 127) : $? >> 8 or return;
    exit $status if $status == 141 && -p STDOUT;
    report($status, $where, "$message $status");
    exit $status if $setup{strict};
    return;
  }

  #: escape
  sub escape {
    my ($text, $name) = @_;
    my $rules = $setup{escapes}{$name};
    my $table = $rules->{table};
    my $pattern = $rules->{pattern} //= do { my $any = join "|", map { quotemeta } keys %$table; qr/($any)/ };
    $rules->{quote} . ($text =~ s/$pattern/$table->{$1}/gr) . $rules->{quote};
  }

  #: indent
  sub indent {
    my ($text, $blanks) = @_;
    $text =~ s/\r?\n\z//r =~ s/\n(?!\r?(?:\n|\z))/\n$blanks/gr;
  }

  #: choose
  sub choose {
    my ($text, $where, $message, @choices) = @_;
    ($choice) = grep { $choices[$_] eq $text } 0 .. $#choices or halt($where, "'$text' $message");
    "";
  }

  #: data
  # The pairs of a hash, or the items of an array with undef for each key. Undef for a scalar.
  sub contents {
    my ($item) = @_;
    return [map { [$_, $item->{$_}] } sort keys %$item] if ref $item eq "HASH";
    ref $item eq "ARRAY" ? [map { [undef, $_] } @$item] : undef;
  }

  sub is_number {
    require B;
    my $flags = B::svref_2object(\$_[0])->FLAGS;
    return 0 unless $flags & (B::SVp_IOK() | B::SVp_NOK());
    !($flags & B::SVf_POK()) || exists $long_numbers{ $_[0] };
  }

  sub scalar_text {
    my ($item) = @_;
    return "null" unless defined $item;
    return $item ? "true" : "false" if ref $item eq "JSON::PP::Boolean";
    is_number($item) ? "$item" : escape(string($item), "quote");
  }

  sub tojson {
    my ($item, $where) = @_;
    my $pairs = contents($item) or do {
      my $text = scalar_text($item);
      halt($where, "JSON has no number $text") if $text =~ /^-?(?:Inf|NaN)/;
      return $text;
    };
    my $inside = join ",", map { (defined $_->[0] ? scalar_text($_->[0]) . ":" : "") . tojson($_->[1], $where) } @$pairs;
    ref $item eq "HASH" ? "{$inside}" : "[$inside]";
  }

  # YAML 1.1 knows a number with an exponent only by its dot and the exponent's sign.
  sub yaml_number {
    my ($text) = @_;
    $text =~ s/^(-?\d+)e/$1.0e/i;
    $text =~ s/e(?=\d)/e+/i;
    $text =~ s/Inf/.inf/r =~ s/NaN/.nan/r;
  }

  sub yaml_scalar {
    my ($item) = @_;
    return yaml_number(scalar_text($item)) if is_number($item);
    defined $item && !ref $item && $item =~ /\A(?:$setup{plain})\z/iaa ? $item : scalar_text($item);
  }

  # Gives whether the lines are a block, and then the lines.
  sub yaml_lines {
    my ($item) = @_;
    my $pairs = contents($item) or return (0, yaml_scalar($item));
    return (0, ref $item eq "HASH" ? "{}" : "[]") unless @$pairs;
    my @lines;
    for my $pair (@$pairs) {
      my ($key, $inner) = @$pair;
      my ($is_block, $first, @rest) = yaml_lines($inner);
      my $head = defined $key ? yaml_scalar($key) . ":" : "-";
      push @lines, "? " . substr $head, 0, -1, "" if length $head > 250;
      push @lines, $is_block && defined $key ? ($head, "  $first") : "$head $first", map { "  $_" } @rest;
    }
    (1, @lines);
  }

  sub toyaml {
    my (undef, @lines) = yaml_lines($_[0]);
    join "\n", @lines;
  }

  #: unpack
  # A program that stands alone makes its own folder. It goes on in a child, however that ends, so that the parent
  # can do as tpl would: clear up, and end with the status of the first failure.
  sub unpack_files {
    require File::Spec;
    require File::Temp;
    my $folder = $setup{folder} = File::Spec->rel2abs(File::Temp::tempdir("tpl-XXXXXXXX", TMPDIR => 1));
    for my $name (keys %{ $setup{files} }) {
      open my $file, ">:raw", "$folder/$name" or die "tpl: $!\n";
      print $file $setup{files}{$name};
      close $file or die "tpl: $!\n";
    }
    $ENV{TPL_DATA} = "$folder/.data.json";
    my $child = fork // die "tpl: $!\n" or return;
    $SIG{$_} = sub { CORE::kill $_[0], $child } for qw(HUP INT QUIT TERM USR1 USR2);
    waitpid $child, 0;
    my $status = $? & 127 ? 128 + ($? & 127) : $? >> 8;
    if (!$status && open my $file, "<", "$folder/failures") { ($status) = <$file> =~ /(\d+)/ }
    File::Path::rmtree($folder);
    exit $status;
  }

  #: always
}
