# A worker for Perl pages: it holds the run-time code and the shared data, and forks for each page.
# run/workers/worker.ts gives the protocol.
#
# The worker's last line calls `work` from a BEGIN block, while Perl is still reading the worker's file. Each child puts
# the page's program in the place of that file, and returns. Perl reads on, and so runs the page as its main program.
# Under `do FILE`, `die`, `caller`, `return` and INIT blocks would all behave differently.

#: always
package TplWorker {
  our $shared;

  sub work {
    $shared = load_data("$0.data");
    # The run-time code of every page loads this.
    eval { require PerlIO::via };
    my $script = own_script();
    my $worker = $0;
    become(serve());
    read_on_from($script);
    rename_in_errors($worker);
    ($!, $?, $@, $^T) = (0, 0, "", time);
  }

  # shared_data.ts gives the format.
  sub load_data {
    my ($path) = @_;
    my $data = {};
    local $/ = "\0\n";
    open my $file, "<:raw", $path or die "tpl: $!\n";
    while (defined(my $piece = readline $file)) {
      chomp $piece;
      my ($keys, $part) = @{ eval $piece or die $@ };
      my $container = $data;
      $container = ref $container eq "ARRAY" ? $container->[$_] : $container->{$_} for @$keys;
      if (ref $part eq "ARRAY") { push @$container, @$part } else { @$container{ keys %$part } = values %$part }
    }
    close $file;
    $data;
  }

  # The descriptor from which Perl is reading this file.
  sub own_script {
    my $wanted = join " ", (stat $0)[0, 1];
    for my $number (3 .. 1023) {
      open my $file, "<&", $number or next;
      return $number if fileno $file != $number && $wanted eq join " ", (stat $file)[0, 1];
    }
    die "tpl: the worker cannot find its own file\n";
  }

  # Returns only in a child, with the fields of its request.
  sub serve {
    open my $requests, "<&", \*STDIN or die "tpl: $!\n";
    open my $answers, ">&", \*STDOUT or die "tpl: $!\n";
    binmode $_ for $requests, $answers;
    open STDIN, "<", "/dev/null" or die "tpl: $!\n";
    local $/ = "\n";
    my $leads_group = getpgrp == $$;
    CORE::syswrite $answers, "0\n";
    while (defined(my $size = readline $requests)) {
      read($requests, my $request, $size);
      my $child = fork // die "tpl: $!\n";
      if (!$child) {
        setpgrp if $leads_group;
        close $_ for $requests, $answers;
        return $request =~ /([^\0]*)\0/g;
      }
      waitpid $child, 0;
      my $status = $? & 127 ? -($? & 127) : $? >> 8;
      CORE::syswrite $answers, "$status\n";
    }
    exit 0;
  }

  # Makes this process look as if Perl had been started on the page's program.
  sub become {
    my ($out, $err, $count, @rest) = @_;
    open STDOUT, ">", $out or die "tpl: $!\n";
    open STDERR, ">", $err or die "tpl: $!\n";
    for my $entry (splice @rest, 0, $count) {
      my ($name, $text) = split /=/, $entry, 2;
      $ENV{$name} = $text;
    }
    (my $program, @ARGV) = @rest;
    # To assign to $0 would wipe the environment that /proc shows, by which tpl knows the page's processes.
    *0 = \$program;
    # The flag -CA makes arguments characters, and -CL limits that to a UTF-8 locale.
    my $decodes = ${^UNICODE} & 32 && (${^UTF8LOCALE} || !(${^UNICODE} & 64));
    if ($decodes) { utf8::decode($_) for @ARGV }
  }

  sub read_on_from {
    my ($script) = @_;
    local ($/, $\, $,);
    open my $program, "<:raw", $0 or die "tpl: $!\n";
    open my $copy, "+>:raw", undef or die "tpl: $!\n";
    print $copy qq{#line 1 "$0"\n}, readline $program;
    close $program;
    seek $copy, 0, 0 or die "tpl: $!\n";
    # A handle that is opened again keeps its descriptor, if that is not above $^F.
    local $^F = $script;
    open my $same, "<&=", $script or die "tpl: $!\n";
    open $same, "<&", $copy or die "tpl: $!\n";
  }

  # After a syntax error, Perl's last line names the file that it was started on.
  my $renamer;

  sub rename_in_errors {
    my ($worker) = @_;
    my $program = $0;
    $SIG{__DIE__} = $renamer = sub { die ref $_[0] ? $_[0] : $_[0] =~ s/\Q$worker\E/$program/gr };
  }

  INIT { delete $SIG{__DIE__} if ref $SIG{__DIE__} && $SIG{__DIE__} == $renamer }
}
