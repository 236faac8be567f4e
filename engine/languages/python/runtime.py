"""The run-time code of Python tags.

A program runs this as a module of its own, so no name of the template can hide one of these. A line "#: NAME" starts
a section, and a program holds only those that it needs. It must work from Python 3.6 on.
"""

#: always
import _thread
import atexit
import io
import os
import sys
import time

setup = {}
# Numbers that the generated code keeps.
state = {"fresh": 0}
PLAIN = {str, int, float}

# Output is buffered until something happens that could write past the buffer. Only audit hooks can tell that.
buffered = hasattr(sys, "addaudithook")
CHILD_EVENTS = {"os.system", "os.exec", "os.fork", "os.forkpty", "os.posix_spawn", "subprocess.Popen", "ctypes.dlopen"}
DIRECT_CALLS = "write writev sendfile dup2 close _exit abort kill".split()
stop, stopped = _thread.allocate_lock(), _thread.allocate_lock()


class Stdout(io.TextIOWrapper):
    @property
    def buffer(self):
        # Bytes may now come between any two pieces of text.
        if buffered:
            self.reconfigure(write_through=True)
        return binary

    def fileno(self):
        unbuffer()
        return 1


raw = io.FileIO(1, "w", False)
binary = io.BufferedWriter(raw, 65536)
stdout = Stdout(binary, "utf-8", "surrogateescape", "\n", write_through=not buffered)


def fail(status, where, message):
    os.write(2, os.fsencode("tpl: " + (where and where + ": ") + message + "\n"))
    if setup["folder"]:
        with open(setup["folder"] + "/failures", "ab") as file:
            file.write(os.fsencode("%d %s\n" % (status, where)))


def halt(where, message):
    fail(1, where, message)
    sys.exit(1)


def misfit(where, reason, hint):
    # A value whose text is of no use. Without --strict, it is written with a warning.
    if setup["strict"]:
        halt(where, "%s (--strict)\n  %s" % (reason, hint))
    if not setup["folder"]:
        return os.write(2, os.fsencode("tpl: %s: %s\n  %s\n" % (where, reason, hint)))
    with open(setup["folder"] + "/warnings", "ab") as file:
        file.write(os.fsencode("%s\t%s\t%s\n" % (where, reason, hint)))


modules = {}


def standard(name):
    # The template's folder comes first on the path, and may have a types.py. Neither side may get the other's module.
    if name in modules:
        return modules[name]
    home, path = setup.get("home"), sys.path

    def is_hidden(key):
        top = "%s/%s" % (home, key.split(".")[0])
        return home and (os.path.exists(top + ".py") or os.path.exists(top + "/__init__.py"))

    own = {key: sys.modules.pop(key) for key in list(sys.modules) if key != "__main__" and is_hidden(key)}
    sys.path = [folder for folder in path if folder != home]
    try:
        return modules.setdefault(name, __import__(name))
    finally:
        sys.path = path
        for key in [key for key in sys.modules if key != "__main__" and is_hidden(key)]:
            del sys.modules[key]
        sys.modules.update(own)


def load_shared():
    global shared
    with open(os.environ["TPL_DATA"], encoding="utf-8") as file:
        shared = standard("json").load(file)


def is_importing():
    # A process that multiprocessing has spawned runs the program again, for its definitions. That must write no text.
    return setup["spawned"] and getattr(sys.modules["multiprocessing"].current_process(), "_inheriting", False)


def flush_own():
    for layer in stdout, binary:
        try:
            layer.flush()
        except ValueError:
            # The template has closed it, or taken it apart.
            pass
        except OSError as error:
            lose(error)


def flush():
    # The template may have put a wrapper of its own around the buffer.
    if sys.stdout is not stdout and isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.closed:
        sys.stdout.flush()
    flush_own()


def lose(error, leave=os._exit, write=os.write):
    if isinstance(error, BrokenPipeError):
        leave(141)
    write(2, b"tpl: cannot write the output: " + os.fsencode(error.strerror) + b"\n")
    leave(1)


def write_at_once(data):
    try:
        count = io.BufferedWriter.write(binary, data)
        binary.flush()
    except OSError as error:
        lose(error)
    return count


def stream():
    # Text shows while slow code runs.
    while not stop.acquire(timeout=0.05):
        flush_own()
    stopped.release()


def unbuffer():
    global buffered
    if buffered:
        buffered = False
        stop.release()
        stopped.acquire()
        binary.write = write_at_once
        try:
            stdout.reconfigure(write_through=True)
        except ValueError:
            pass
        except OSError as error:
            lose(error)
    flush()


def is_stdout(file):
    try:
        return os.path.samestat(os.stat(file), os.fstat(1))
    except (OSError, TypeError, ValueError):
        return False


def audit(event, args):
    if event in CHILD_EVENTS:
        threaded = buffered
        unbuffer()
        if threaded and event == "os.fork":
            # Python warns of a fork while the thread is still ending.
            time.sleep(0.002)
    elif event == "open" and is_stdout(args[0]) or event == "import" and args[0] == "multiprocessing":
        unbuffer()
    elif event == "builtins.input":
        flush()


def after_flush(function):
    def call(*args, **options):
        flush()
        return function(*args, **options)
    return call


def reader_has_gone():
    poll = standard("select").poll()
    poll.register(1, 0)
    return poll.poll(0)


def crash(kind, error, trace):
    flush()
    if kind is KeyboardInterrupt:
        return
    if kind is BrokenPipeError and reader_has_gone():
        os._exit(141)
    # This module's frames would only confuse. Python 3.6 cannot take them out.
    step = trace if sys.version_info >= (3, 7) else None
    while step and step.tb_next:
        if step.tb_next.tb_frame.f_globals is globals():
            step.tb_next = step.tb_next.tb_next
        else:
            step = step.tb_next
    sys.__excepthook__(kind, error, trace)


def start(given, module):
    setup.update(given, args=sys.argv[1:], spawned=module == "__mp_main__")
    if setup["files"] and not setup["spawned"]:
        unpack()
    for name, text in setup["defaults"].items():
        os.environ.setdefault(name, text)
    os.environ.update(setup["exports"])
    if setup["template"]:
        sys.argv[0] = setup["template"]
        setup["home"] = os.path.realpath(os.path.dirname(sys.argv[0]))
        sys.path.insert(0, setup["home"])
    sys.stdout = sys.__stdout__ = stdout
    sys.excepthook = crash
    atexit.register(unbuffer)
    for name in DIRECT_CALLS:
        setattr(os, name, after_flush(getattr(os, name)))
    if buffered:
        stop.acquire()
        stopped.acquire()
        sys.addaudithook(audit)
        _thread.start_new_thread(stream, ())
    else:
        binary.write = write_at_once
    if setup["spawned"]:
        return (lambda *args: is_importing() or write(*args)), (lambda *args: is_importing() or value(*args))
    return write, value


def string(item, where):
    if item is None and setup["strict"]:
        halt(where, "this value is None (--strict)")
    if isinstance(item, bytes):
        return item.decode("utf-8", "surrogateescape")
    text = "" if item is None else str(item)
    # A built-in has a message of its own.
    if not isinstance(item, str) and text[:1] == "<" and text[:10] != "<built-in " and " at 0x%x>" % id(item) in text:
        misfit(where, "this value is a %s, which has no text" % type(item).__name__, "call it, or write its parts")
    return text


def refuse_built_ins(text, where, *names):
    # A key that the data lacks is no error if Python has its own meaning for the name. ".items" is a dict's method.
    import builtins
    for name in names:
        if name[0] == "." and "<built-in method %s of dict" % name[1:] in text:
            halt(where, '%s is a method of the dict (--strict)\n  for the key, write ["%s"]' % (name, name[1:]))
        if hasattr(builtins, name) and repr(getattr(builtins, name)).split("\n")[0] in text:
            halt(where, "the data has no %s, and this is Python's built-in of that name (--strict)" % name)
    return text


def write(text):
    sys.stdout.write(text)
    if not buffered and sys.stdout is not stdout:
        flush()


def value(item, where, text):
    sys.stdout.write(f"{item if item.__class__ in PLAIN else string(item, where)}{text}")
    if not buffered and sys.stdout is not stdout:
        flush()


def copy(name):
    if is_importing():
        return
    with open(setup["folder"] + "/" + name, encoding="utf-8", errors="surrogateescape", newline="") as file:
        for part in iter(lambda: file.read(262144), ""):
            write(part)


#: blocks
def block(where, message, name, words, takes_args):
    if is_importing():
        return
    flush()
    words = [word.replace("{}", setup["folder"] + "/" + name) for word in words]
    try:
        status = standard("subprocess").call(words + setup["args"] if takes_args else words, close_fds=False)
    except OSError:
        status = 127
    if status < 0:
        status = 128 - status
    if status == 141 and reader_has_gone():
        sys.exit(status)
    if status:
        fail(status, where, "%s %d" % (message, status))
    if status and setup["strict"]:
        sys.exit(status)


#: escape
tables = {}


def escape(text, name):
    rules = setup["escapes"][name]
    if name not in tables:
        tables[name] = str.maketrans(rules["table"])
    if rules["bytes"]:
        text = text.encode("utf-8", "surrogateescape").decode("ascii", "surrogateescape")
    return rules["quote"] + text.translate(tables[name]) + rules["quote"]


#: indent
def indent(text, blanks):
    first, *rest = (text[:-2] if text.endswith("\r\n") else text[:-1] if text.endswith("\n") else text).split("\n")
    return "\n".join([first] + [line if line in ("", "\r") else blanks + line for line in rest])


#: choose
def choose(text, where, message, *choices):
    if text not in choices:
        halt(where, "'%s' %s" % (text, message))
    state["choice"] = choices.index(text)
    return ""


#: data
def contents(item):
    # The pairs of a map, or the items of a list with None for each key. None for a scalar.
    if hasattr(item, "items"):
        return [(key if isinstance(key, str) else scalar(key, "").strip('"'), inner) for key, inner in item.items()]
    if hasattr(item, "__iter__") and not isinstance(item, (str, bytes)):
        return [(None, inner) for inner in item]
    return None


def scalar(item, where):
    if item is None or isinstance(item, bool):
        return {None: "null", True: "true", False: "false"}[item]
    if isinstance(item, (int, float)):
        return (int if isinstance(item, int) else float).__repr__(item)
    return escape(string(item, where), "quote")


def tojson(item, where):
    pairs = contents(item)
    if pairs is None:
        text = scalar(item, where)
        if text in ("inf", "-inf", "nan"):
            halt(where, "JSON has no number " + text)
        return text
    inside = ",".join(("" if key is None else scalar(key, where) + ":") + tojson(inner, where) for key, inner in pairs)
    return "{%s}" % inside if hasattr(item, "items") else "[%s]" % inside


def yaml_scalar(item, where):
    re = standard("re")
    if isinstance(item, str) and re.fullmatch(setup["plain"], item, re.ASCII | re.IGNORECASE):
        return item
    text = scalar(item, where)
    if isinstance(item, float):
        return re.sub(r"^(-?\d+)e", r"\1.0e", text.replace("inf", ".inf").replace("nan", ".nan"))
    return text


def yaml_lines(item, where):
    # Gives the lines, and whether they are a block.
    pairs = contents(item)
    if not pairs:
        return [yaml_scalar(item, where) if pairs is None else "{}" if hasattr(item, "items") else "[]"], False
    lines = []
    for key, inner in pairs:
        (first, *rest), is_block = yaml_lines(inner, where)
        head = "-" if key is None else yaml_scalar(key, where) + ":"
        if len(head) > 250:
            lines.append("? " + head[:-1])
            head = ":"
        lines += [head, "  " + first] if is_block and key is not None else [head + " " + first]
        lines += ["  " + line for line in rest]
    return lines, True


def toyaml(item, where):
    return "\n".join(yaml_lines(item, where)[0])


#: unpack
def unpack():
    # A program that stands alone makes its own folder. It goes on in a child, however that ends, so that the parent
    # can do as tpl would: clear up, and end with the status of the first failure.
    import shutil
    import signal
    import tempfile
    folder = setup["folder"] = os.path.abspath(tempfile.mkdtemp(prefix="tpl-"))
    for name, text in setup["files"].items():
        with open(folder + "/" + name, "wb") as file:
            file.write(text.encode("utf-8", "surrogateescape"))
    os.environ["TPL_DATA"] = folder + "/.data.json"
    child = os.fork()
    if child == 0:
        return
    for name in "HUP INT QUIT TERM USR1 USR2".split():
        signal.signal(getattr(signal, "SIG" + name), lambda number, _: os.kill(child, number))
    end = os.waitpid(child, 0)[1]
    status = 128 + os.WTERMSIG(end) if os.WIFSIGNALED(end) else os.WEXITSTATUS(end)
    if status == 0 and os.path.exists(folder + "/failures"):
        with open(folder + "/failures", "rb") as file:
            status = int(file.read().split()[0])
    shutil.rmtree(folder, True)
    os._exit(status)
