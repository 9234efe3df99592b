"""scons install | test | book | gallery; or a folder under user/ in Madagascar's source."""

import os
import subprocess
import sys
from pathlib import Path

import SCons.Script as scons
from SCons.Errors import UserError

TOP = Path(scons.File("SConstruct").srcnode().abspath).parent
sys.path.insert(0, str(TOP / "user"))


def join_madagascar(env, bindir, pkgdir):
    """Install the programs, the library and the self-documentation with Madagascar's own."""
    from rsfradon.options.manual import sfdoc_module

    def write_text(target, source, env):
        Path(str(target[0])).write_text(source[0].read())

    write = env.Action(write_text, "Writing $TARGET")
    for main in sorted(TOP.glob("programs/M*.py")):
        # The Python that builds Madagascar is the one known to have the dependencies.
        body = main.read_text().partition("\n")[2]
        site = f"import sys\n\nsys.path.insert(0, {os.path.dirname(pkgdir)!r})\n"
        text = env.Value(f"#!{sys.executable}\n{site}{body}")
        program = env.Command(os.path.join(bindir, f"sf{main.stem[1:]}"), text, write)
        env.AddPostAction(program, scons.Chmod("$TARGET", 0o755))
        for source in sorted(TOP.glob("user/rsfradon/**/*.py")):
            place = Path(pkgdir).parent / source.relative_to(TOP / "user")
            env.Depends(program, env.InstallAs(str(place), str(source)))
    documentation = env.Command(f"sf{TOP.name}.py", env.Value(sfdoc_module()), write)
    env.Install(pkgdir, documentation)


def offer(env, name, command):
    def run(target, source, env):
        return subprocess.call(command, cwd=scons.GetLaunchDir())

    env.AlwaysBuild(env.Alias(name, [], env.Action(run, f"rsfradon: {name}")))


def stand_alone():
    env = scons.Environment(tools=[])
    offer(env, "install", [sys.executable, "-m", "pip", "install", f"{TOP}[plot]"])
    offer(env, "test", [sys.executable, "-m", "pytest", str(TOP / "tests")])
    book = [sys.executable, str(TOP / "book" / "build.py"), *(f"{k}={v}" for k, v in scons.ARGLIST)]
    offer(env, "book", book)
    offer(env, "gallery", [*book, "--gallery"])
    if not scons.COMMAND_LINE_TARGETS:
        print(__doc__)
        scons.Default(None)
        scons.Exit(0)


try:
    scons.Import("env bindir pkgdir")
except UserError:
    stand_alone()
else:
    join_madagascar(globals()["env"].Clone(), globals()["bindir"], globals()["pkgdir"])
