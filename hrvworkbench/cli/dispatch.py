"""Run the command that the arguments name, and turn its outcome into an exit status."""

import errno
import os
import sys
from argparse import Namespace

from hrvworkbench.batch.worker import use_one_thread
from hrvworkbench.cli.parser import parse
from hrvworkbench.cli.printing import spell_out_what_cannot_be_printed
from hrvworkbench.gui.system import check_system
from hrvworkbench.model.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130


def run(arguments: list[str]) -> int:
    spell_out_what_cannot_be_printed()
    try:
        status = _run_command(parse(arguments))
        sys.stdout.flush()
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has had enough, as `head` does. Python must not flush again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        if error.errno == errno.ENOSPC:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            print("The output could not be written: the disk is full.", file=sys.stderr)
            return BAD_INPUT
        if error.filename is None:
            raise
        # Even asking whether a path exists fails in a closed folder, or for too long a name.
        print(f"{error.filename} cannot be used: {str(error.strerror).lower()}.", file=sys.stderr)
        return BAD_INPUT
    return status


def _run_command(options: Namespace) -> int:
    """Each command loads only what it needs."""
    if options.command is None:
        check_system(needs_screen=True)
        from hrvworkbench.gui.app import run as run_window

        return run_window(options.file, options.demo)
    use_one_thread()
    if options.command in ("analyze", "intervals"):
        from hrvworkbench.cli.recording import analyze, save_intervals

        return {"analyze": analyze, "intervals": save_intervals}[options.command](options)
    if options.command == "batch":
        from hrvworkbench.cli.batch import batch

        return batch(options)
    if options.command in ("compare", "agree", "regress"):
        from hrvworkbench.cli.statistics import agree, compare, regress

        return {"compare": compare, "agree": agree, "regress": regress}[options.command](options)
    from hrvworkbench.cli.listings import LISTINGS

    LISTINGS[options.command](options)
    return 0
