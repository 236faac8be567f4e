// For each language: code that writes past the text in each way it can, and how to move that code into a file.

const sh = {
  file: "h.sh",
  define: (name, code) => `${name}() {\n${code}\n}\n`,
  load: ". ./h.sh",
  call: (name) => name,
  comment: "#",
  repeat: (count) => [`i=0; while [ $((i += 1)) -le ${count} ]; do`, "done"],
  counter: "$i",
  writes: ["printf P", "sh -c 'printf P'", "echo P | tr -d '\\n'", "printf P >>/dev/stdout", "(printf P) & wait"],
  ends: ["exit 3", "exec sh -c 'exit 3'"],
};

export const HELPERS = {
  dash: sh,
  bash: sh,
  python3: {
    file: "h.py",
    define: (name, code) => `def ${name}():\n    import sys; ${code}\n`,
    load: "import sys; sys.dont_write_bytecode = True; sys.path.append('.'); from h import *",
    call: (name) => `${name}()`,
    comment: "#",
    repeat: (count) => [`for i in range(1, ${count + 1}):`, "end"],
    counter: "i",
    writes: [
      'print("P", end="")',
      'import os; os.write(1, b"P")',
      'import os; os.system("printf P")',
      'sys.stdout.buffer.write(b"P")',
      'import subprocess; subprocess.Popen(["cat"], stdin=subprocess.PIPE).communicate(b"P")',
      'f = open(1, "w", closefd=False); f.write("P"); f.close()',
      'f = open("/dev/stdout", "a"); f.write("P"); f.close()',
      'import os; n = os.dup(1); os.dup2(os.open(os.devnull, 1), 1); os.system("echo no"); os.dup2(n, 1); os.write(n, b"P")',
      'import os; pid = os.fork(); pid or (os.write(1, b"P"), os._exit(0)); os.waitpid(pid, 0)',
    ],
    ends: ["sys.exit(3)", "import os; os._exit(3)", 'import os; os.execvp("sh", ["sh", "-c", "exit 3"])'],
  },
  ruby: {
    file: "h.rb",
    define: (name, code) => `def ${name}\n${code}\nend\n`,
    load: 'load "./h.rb"',
    call: (name) => name,
    comment: "#",
    repeat: (count) => [`1.upto(${count}) do |i|`, "end"],
    counter: "i",
    writes: [
      'print "P"',
      'STDOUT.syswrite "P"',
      'system "printf P"',
      'IO.popen("cat", "w") { |io| io.write "P" }',
      'Process.wait spawn("printf P")',
      'Process.wait fork { STDOUT.write "P" }',
      'File.write "/dev/stdout", "P", mode: "a"',
      'require "stringio"; old, $stdout = $stdout, StringIO.new; system "printf P"; $stdout = old',
      'IO.popen("printf P") { |io| IO.copy_stream(io, STDOUT) }',
      'require "open3"; Open3.pipeline("printf P", "cat")',
    ],
    ends: ["exit 3", "exit! 3", 'exec "exit 3"'],
  },
  perl: {
    file: "h.pl",
    define: (name, code) => `sub ${name} {\n${code}\n} 1;\n`,
    load: 'require "./h.pl";',
    call: (name) => `${name}();`,
    comment: "#",
    repeat: (count) => [`for my $i (1 .. ${count}) {`, "}"],
    counter: "$i",
    writes: [
      'print "P";',
      'syswrite STDOUT, "P";',
      'system "printf P";',
      'open my $cat, "|-", "cat"; print $cat "P"; close $cat;',
      'if (my $pid = fork) { waitpid $pid, 0 } else { print "P"; exit }',
      'open my $out, ">&", STDOUT; print $out "P"; close $out;',
      'STDOUT->syswrite("P");',
      'require POSIX; POSIX::write(1, "P", 1);',
    ],
    ends: ["exit 3;", "require POSIX; POSIX::_exit(3);", 'exec "sh", "-c", "exit 3";'],
  },
  node: {
    file: "h.cjs",
    define: (name, code) => `globalThis.${name} = () => {\n${code}\n};\n`,
    load: 'require(process.cwd() + "/h.cjs");',
    call: (name) => `${name}();`,
    comment: "//",
    repeat: (count) => [`for (let i = 1; i <= ${count}; i++) {`, "}"],
    counter: "i",
    writes: [
      'process.stdout.write("P");',
      'require("fs").writeSync(1, "P");',
      'require("fs").appendFileSync("/dev/stdout", "P");',
      'require("child_process").execSync("printf P", { stdio: "inherit" });',
      'require("child_process").spawnSync("cat", { input: "P", stdio: ["pipe", 1, 2] });',
    ],
    ends: ["process.exit(3);", "process.reallyExit(3);"],
  },
};

// Deno opens /dev/stdout only with every permission.
HELPERS.typescript = {
  ...HELPERS.node,
  writes: [
    ...HELPERS.node.writes.filter((code) => !/dev\/stdout|spawnSync/.test(code)),
    'Deno.stdout.writeSync(new TextEncoder().encode("P"));',
    'new Deno.Command("/bin/sh", { args: ["-c", "printf P"], stdout: "inherit" }).outputSync();',
  ],
  ends: ["process.exit(3);", "Deno.exit(3);"],
};

/** Words that could tempt a generator to guess what the code does. */
export const TEMPTING = (
  "eval source . export local declare set -u nounset exec > >( exit trap cd $$ printf import require await console " +
  "process.stdout subprocess Popen os.write sys.stdout.buffer system spawn fork sleep gem Gem syswrite print echo " +
  "TPL_DATA SHELLCAT else end done each x in y; do { } ( ) ' \" ` |> quote \\ RANDOM IFS case when"
).split(" ");
