"""The subcommands and their flags."""

import os
from argparse import ArgumentParser, HelpFormatter, Namespace
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from qmlprove import __version__

EPILOG = """With no command, `qmlprove [FILE]` starts the REPL, after loading FILE.
Exit status: 0 all is well; 1 something is false, unproved or wrong;
2 bad usage or an unreadable file; 3 nothing is wrong, but something is undecided."""
# To find the width of the terminal, argparse would import three compression libraries.
METAVARS = {"certificate": "CERT", "first": "A", "second": "B"}
FORMATTER = partial(HelpFormatter, width=79)


def parse(argv: Sequence[str]) -> Namespace:
    parser = ArgumentParser(
        prog="qmlprove",
        description="A proof assistant for QML, the pure functional quantum language.",
        epilog=EPILOG,
        allow_abbrev=False,
        formatter_class=FORMATTER,
    )
    parser.add_argument("--version", action="version", version=f"qmlprove {__version__}")
    subcommands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(
        name: str, summary: str, *paths: str, output: str = "", **flags: str
    ) -> ArgumentParser:
        # An abbreviated flag would stop working as soon as a later flag shared its start.
        sub = subcommands.add_parser(
            name, help=summary, description=summary, allow_abbrev=False, formatter_class=FORMATTER
        )
        for path in paths:
            sub.add_argument(path, type=Path, metavar=METAVARS.get(path, path.upper()))
        if output:
            sub.add_argument("-o", "--output", type=Path, required=True, metavar=output)
        for flag, about in {"ascii": "print ASCII only", **flags}.items():
            sub.add_argument(f"--{flag.replace('_', '-')}", action="store_true", help=about)
        return sub

    repl = command("repl", "prove interactively, or read commands from a pipe")
    repl.add_argument("file", nargs="?", type=Path, metavar="FILE")
    kernel, json = "derive from the axioms whatever `nbe` decides", "report in JSON"
    check = command("check", "check scripts and report every theorem", json=json, kernel=kernel)
    check.add_argument("files", nargs="+", metavar="FILE")
    command("handout", "check a sheet, and write the students' copy", "sheet", output="COPY")
    step = "walk it forwards and back, and take over"
    command("replay", "check a script and show each derivation", "file", step=step)
    command("certify", "write a script's proofs as steps of the axioms", "file", output="CERT")
    command("verify", "check a certificate with the kernel alone", "certificate")
    fragment = "write LaTeX for \\input"
    command(
        "export", "typeset a script as .html, .tex or .md", "file", output="OUT", fragment=fragment
    )
    grade = command("grade", "mark submissions: files, folders or zips", "sheet", json=json)
    grade.add_argument("submissions", nargs="+", metavar="SUBMISSION")
    grade.add_argument("--csv", type=Path, metavar="FILE", help="write a gradebook")
    grade.add_argument("--html", type=Path, metavar="DIR", help="write student and class pages")
    for flag, metavar, about in [
        ("--overrides", "FILE", "your own marks and comments, as CSV"),
        ("--gradebook", "FILE", "an export of Canvas or Moodle, which --csv then fills in"),
        ("--feedback-zip", "ZIP", "write the feedback under the names that the site takes back"),
    ]:
        grade.add_argument(flag, type=Path, metavar=metavar, help=about)
    grade.add_argument("--column", metavar="NAME", help="the column of --gradebook to fill in")
    command("gradescope", "build a sheet's autograder for Gradescope", "sheet", output="ZIP")
    flags = {"up_to_phase": "accept a global phase"}
    flags["exact_decimals"] = "never read a decimal as a multiple of pi"
    flags["measured"] = "compare only the distribution of the bits, from all qubits at 0"
    flags["by_name"] = "accept registers that are declared in another order"
    flags["gates_only"] = "leave out the final measurements"
    flags["spec_u"] = "give U the phase of the OpenQASM 3 specification"
    equiv = command("equiv", "compare two OpenQASM circuits exactly", "first", "second", **flags)
    equiv.add_argument("--within", metavar="EPS", help="accept a distance of at most EPS")
    placing = "where A's qubits start and end in B, as in 2,0,1:0,2,1; or auto, to find that"
    equiv.add_argument("--layout", metavar="INITIAL:FINAL", help=placing)
    equiv.add_argument("--budget", type=int, metavar="N", help="the work that the oracle may do")
    stdio = "use standard input and output, as it always does"
    command("lsp", "serve an editor by the Language Server Protocol", stdio=stdio)

    words = [word for word in argv if word != "--ascii"]
    if not words or words[0] not in {*subcommands.choices, "-h", "--help", "--version"}:
        if len(words) > 1:
            parser.error(
                f"`{words[0]}` is not a command; choose from {', '.join(subcommands.choices)}"
            )
        words.insert(0, "repl")
    return parser.parse_args(words + ["--ascii"] * ("--ascii" in argv))


def expanded(names: Sequence[str]) -> list[str]:
    """A shell on Windows leaves `*.qmlp` as it is. A pattern that matches nothing stays too."""
    found = []
    for name in names:
        if ("*" in name or "?" in name) and not os.path.lexists(name):
            from glob import glob

            found += sorted(glob(name.replace("[", "[[]"))) or [name]  # noqa: PTH207 - it may be absolute
        else:
            found.append(name)
    return found
