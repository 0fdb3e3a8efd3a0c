"""The `epiheed` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module

import hosting.blas  # noqa: F401  # isort: split
from models.deadline import DeadlineError, deadline
from models.errors import InputError

_MOST_SECONDS = 600


def _add_serving_flags(parser: argparse.ArgumentParser) -> None:
    """They may stand before `serve` too, so its own defaults must not replace them."""
    flag = partial(parser.add_argument, default=argparse.SUPPRESS)
    flag("--host", metavar="H", help="default: 127.0.0.1")
    flag("--port", metavar="P", type=int, help="default: 8050")
    flag("--workers", metavar="N", type=int, help="default: as many as the cores and the memory allow")


def _parser() -> argparse.ArgumentParser:
    about = "How awareness changes an epidemic. Without a command, it serves."
    parser = argparse.ArgumentParser(prog="epiheed", description=about)
    parser.set_defaults(command="serve", host=None, port=None, workers=None)
    _add_serving_flags(parser)
    commands = parser.add_subparsers(title="commands")

    def command(name: str, summary: str, takes_model: bool = True, has_json: bool = True) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(command=name)
        if takes_model:
            sub.add_argument("model", metavar="MODEL", help="a built-in id, or equations, TOML, SBML or a scenario")
            sub.add_argument("--preset", metavar="ID")
            sub.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="a parameter or a start")
            sub.add_argument("--infected", metavar="A,B", help="the infected states, in place of those proposed")
        if has_json:
            sub.add_argument("--json", action="store_true", help="print JSON for programs")
        return sub

    _add_serving_flags(command("serve", "Serve the dashboard.", False, False))
    command("models", "List the models and their presets.", False)
    command("analyze", "R0, equilibria, eigenvalues and thresholds.")
    simulate = command("simulate", "The curves, as CSV.")
    simulate.add_argument("--days", metavar="T", help="default: the preset's horizon")
    simulate.add_argument("--points", metavar="N", type=int, help="rows, evenly spaced from 0 to T")
    bifurcate = command("bifurcate", "Branches and bifurcation points over one parameter.")
    bifurcate.add_argument("parameter", metavar="PARAMETER")
    bifurcate.add_argument("--from", dest="low", metavar="A", help="default: the slider's left end")
    bifurcate.add_argument("--to", dest="high", metavar="B", help="default: the slider's right end")
    command("elasticities", "Elasticities of R0 and of the endemic level.")
    command("check", "The paper's printed results beside the computed ones.")
    convert = command("convert", "The model as a model file or as SBML.")
    convert.add_argument("--to", choices=["toml", "sbml"], required=True)
    fit = command("fit", "Fit parameters or starting values to a CSV or xlsx file.")
    fit.add_argument("file", metavar="FILE")
    fit.add_argument("--time", metavar="COLUMN", required=True)
    fit.add_argument("--column", metavar="COLUMN", required=True)
    fit.add_argument(
        "--observe", metavar="NAME", required=True, help="a state, new-infections or cumulative-infections"
    )
    fit.add_argument("--free", metavar="A,B", required=True, help="what to fit")
    fit.add_argument("--likelihood", default="least-squares", help="least-squares, poisson or negative-binomial")
    fit.add_argument("--sheet", help="the sheet of a workbook")
    fit.add_argument("--dates", choices=["day-first", "month-first"], help="where the file leaves it open")
    fit.add_argument("--decimal", choices=["point", "comma"], help="where the file leaves it open")
    fit.add_argument("--repeats", choices=["sum", "mean"], help="what to do with a repeated time")
    return parser


def main(words: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(words)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        run = import_module(f"commands.{arguments.command}").run
        if arguments.command == "serve":
            run(arguments)
        else:
            with deadline(_MOST_SECONDS):
                output = run(arguments)
                sys.stdout.writelines([output, "\n"] if isinstance(output, str) else output)
                sys.stdout.flush()
    except (InputError, DeadlineError) as error:
        field = getattr(error, "field", None)
        flag = f" (--{field})" if field in ("dates", "decimal", "repeats") else ""
        print(f"epiheed: {error}{flag}", file=sys.stderr)
        return 2
    except MemoryError:
        print("epiheed: this needs more memory than the machine has free", file=sys.stderr)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
