"""A worker for Python pages: it holds the run-time code and the shared data, and forks for each page.

run/workers/worker.ts gives the protocol. It must work from Python 3.6 on.
"""

#: always
# What a program finds in its namespace when Python starts it.
FRESH = dict(globals())

import _thread
import atexit
import gc
import os
import sys

# What is registered with atexit in each page: `release`, and the run-time code's last flush.
OWN_HANDLERS = 2


def load(path):
    # shared_data.ts gives the format. JSON has no line break inside a piece.
    # The template's folder may have a module with the name of one of these, so none of them stays imported.
    before = set(sys.modules)
    import json
    data = {}
    with open(path, "rb") as file:
        for line in file:
            keys, part = json.loads(line.rstrip(b"\0\n").decode("utf-8"))
            container = data
            for key in keys:
                container = container[key]
            add = container.extend if isinstance(part, list) else container.update
            add(part)
    for name in set(sys.modules) - before:
        del sys.modules[name]
    return data


def serve():
    # Returns only in a child, with the fields of its request.
    requests = open(os.dup(0), "rb")
    answers = os.dup(1)
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    leads_group = os.getpgrp() == os.getpid()
    # What a module has printed as Python started comes before the answer, and so tpl does without this worker.
    sys.stdout.flush()
    os.write(answers, b"0\n")
    while True:
        size = requests.readline()
        if not size:
            os._exit(0)
        request = requests.read(int(size))
        child = os.fork()
        if child == 0:
            if leads_group:
                os.setpgid(0, 0)
            requests.close()
            os.close(answers)
            return request.split(b"\0")[:-1]
        end = os.waitpid(child, 0)[1]
        status = -os.WTERMSIG(end) if os.WIFSIGNALED(end) else os.WEXITSTATUS(end)
        os.write(answers, b"%d\n" % status)


def redirect(descriptor, path):
    opened = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
    os.dup2(opened, descriptor)
    os.close(opened)


def become(fields, own_folder):
    # Makes this process look as if Python had been started on the page's program. Gives that program's module.
    redirect(1, fields[0])
    redirect(2, fields[1])
    program_at = 3 + int(fields[2])
    for entry in fields[3:program_at]:
        name, _, text = entry.partition(b"=")
        os.environb[name] = text
    argv = [os.fsdecode(word) for word in fields[program_at:]]
    if hasattr(sys, "orig_argv"):
        sys.orig_argv[-len(sys.argv):] = argv
    sys.argv = argv
    if sys.path[0] == own_folder:
        sys.path[0] = os.path.dirname(argv[0])
    # A folder of modules may have been made since the worker started.
    sys.path_importer_cache.clear()
    main = sys.modules["__main__"] = type(sys)("__main__")
    vars(main).update(FRESH, __file__=argv[0], __loader__=type(__loader__)("__main__", argv[0]))
    return main


def census():
    # Whatever adds to one of these may need Python's own way of ending.
    return len(sys.modules), atexit._ncallbacks()


def has_finalizers(runtime):
    # The worker's objects are frozen, so these are the page's own: an open file, a generator, a class with __del__.
    own = {id(runtime.stdout), id(runtime.binary), id(runtime.raw)}
    kinds = {type(item) for item in gc.get_objects() if id(item) not in own}
    return any(hasattr(kind, "__del__") for kind in kinds)


def release(kept, runtime):
    # The page may have put an open file into the shared data, and that is closed only if the data is freed.
    if has_finalizers(runtime):
        kept.clear()


def end_quickly(runtime, before):
    # Taking the interpreter down costs more than a page does. That is left out where it could have no effect.
    modules, handlers = before
    is_unchanged = census() == (modules, handlers + OWN_HANDLERS) and sys.stdout is runtime.stdout and sys.stderr is sys.__stderr__
    if not is_unchanged or not hasattr(gc, "freeze") or has_finalizers(runtime):
        return
    if _thread._count() > int(runtime.buffered):
        return
    atexit.unregister(release)
    atexit._run_exitfuncs()
    if not sys.stderr.closed:
        sys.stderr.flush()
    os._exit(0)


def work(source):
    code = compile(source, "<tpl>", "exec")
    shared = load(__file__ + ".data")
    own_folder = os.path.dirname(os.path.realpath(__file__))
    # A frozen cycle is never freed, so no page spends its time on collecting the data or taking it apart.
    kept = [shared]
    kept.append(kept)
    gc.collect()
    if hasattr(gc, "freeze"):
        gc.freeze()
    before = census()

    main = become(serve(), own_folder)
    runtime = main.__tpl__ = type(sys)("tpl")
    atexit.register(release, kept, runtime)
    exec(code, vars(runtime))
    runtime.shared = shared
    try:
        with open(main.__file__, "rb") as file:
            program = compile(file.read(), main.__file__, "exec")
        del file
        exec(program, vars(main))
    except (SystemExit, KeyboardInterrupt):
        raise
    except BaseException as error:
        # The first frame is this function's.
        failure = error.with_traceback(error.__traceback__.tb_next)
    else:
        return end_quickly(runtime, before)
    sys.excepthook(type(failure), failure, failure.__traceback__)
    sys.exit(1)
