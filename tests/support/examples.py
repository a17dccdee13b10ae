"""Running the fenced blocks of a page of the manual. docs/development.md gives the rules."""

import ast
import doctest
import io
import re
import shlex
import shutil
import subprocess
import textwrap
import tomllib
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import typer.main

from workbench.cli.main import app, main

BLOCK = re.compile(
    r"(?P<marks>(?:^ *<!-- (?:file|exit|needs|not run): .* -->\n+)*)"
    r"^ *```(?P<language>\w*)\n(?P<text>(?s:.*?))^ *```$",
    re.MULTILINE,
)
SHELLS = ("sh", "console")
NUMBER = r"<?\d[\d.,]*(?:e-?\d+)?"
TIME = "\0"


@dataclass(frozen=True)
class Block:
    line: int
    language: str
    text: str
    marks: dict[str, str]

    @property
    def file(self):
        named = re.match(r"# ([\w./-]+\.\w+)\n", self.text)
        return self.marks.get("file") or (named and named[1])


def blocks_of(page):
    return [
        Block(
            page.count("\n", 0, found.start("text")),
            found["language"],
            textwrap.dedent(found["text"]),
            dict(re.findall(r"<!-- ([a-z ]+): (.*) -->", found["marks"])),
        )
        for found in BLOCK.finditer(page)
    ]


def run_page(page, name):
    """Run each block in the current folder, and raise at the first that is wrong."""
    blocks, namespace = blocks_of(page), {"__name__": "example"}
    assert 2 * len(blocks) == len(re.findall("^[ >]*(?:```|~~~)", page, re.M)), "an odd fence"
    for index, block in enumerate(blocks):
        try:
            _run_block(block, blocks[index + 1 :], namespace)
        except Exception as error:
            error.add_note(f"in the block at {name}:{block.line}")
            raise


def _run_block(block, later, namespace):
    if "not run" in block.marks or not all(map(shutil.which, block.marks.get("needs", "").split())):
        _parse(block)
    elif block.file:
        _write(block, later)
    elif block.language in SHELLS:
        _run_commands(block)
    elif block.language == "python":
        _run_python(block.text, namespace)
    else:
        raise AssertionError("nothing runs this block: give it a language, a file name or a mark")


def _write(block, later):
    path = Path(block.file)
    mention = rf"\b({re.escape(path.name)}|(from|import) {re.escape(path.stem)})\b"
    if path.parent.name:
        mention += rf"|\b{re.escape(path.parts[0])}\b"
    running = [each.text for each in later if "not run" not in each.marks]
    assert any(re.search(mention, text) for text in running), f"no later block uses {path}"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(block.text, "utf-8")
    if block.text.startswith("#!"):
        path.chmod(0o755)


def _run_python(text, namespace):
    if not text.startswith(">>>"):
        exec(text, namespace)
        for test in re.findall(r"^def (test_\w+)", text, re.MULTILINE):
            namespace[test]()
        return
    session = doctest.DocTestParser().get_doctest(text, namespace, "example", None, 0)
    runner = doctest.DebugRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    try:
        runner.run(session, clear_globs=False)
    except doctest.DocTestFailure as wrong:
        raise AssertionError(f"{wrong.example.source}prints\n{wrong.got}") from None
    except doctest.UnexpectedException as raised:
        raise raised.exc_info[1] from None
    namespace.update(session.globs)


def _commands(block):
    """Each command, with the output that the page shows for it."""
    text = block.text.replace("\\\n", " ")
    if block.language == "sh":
        return [(line, "") for line in text.splitlines() if shlex.split(line, comments=True)]
    before, *entries = re.split(r"^\$ ", text, flags=re.MULTILINE)
    assert entries and not before, "a console block starts with `$ `"
    return [entry.split("\n", 1) for entry in entries]


def _run_commands(block):
    codes, wanted = {0}, {0, int(block.marks.get("exit", 0))}
    for command, shown in _commands(block):
        code, output, with_notes = _execute(command)
        codes.add(code)
        assert code in wanted, f"`{command}` exits with {code}:\n{with_notes}"
        with_notes = re.sub(r"(?m)^Compiling .*\n", "", with_notes)
        if shown.strip() and not (agrees(shown, output) or agrees(shown, with_notes)):
            raise AssertionError(f"`{command}` prints\n{with_notes}")
    assert codes == wanted, f"no command exits with {max(wanted)}"


def _split(command):
    """The words before any pipe or redirection, and the rest."""
    lexer = shlex.shlex(command, posix=True, punctuation_chars=True)
    lexer.whitespace_split = True
    words = list(lexer)
    end = next((i for i, word in enumerate(words) if word and word[0] in "|&;<>"), len(words))
    return words[:end], words[end:]


class _Copying(io.StringIO):
    def __init__(self, copy):
        super().__init__()
        self.copy = copy

    def write(self, text):
        self.copy.write(text)
        return super().write(text)


def _execute(command):
    """The exit code, the standard output, and that with standard error."""
    words, rest = _split(command)
    if words[0] != "workbench" or rest[:-1] not in ([], [">"]) or "*" in command:
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command], capture_output=True, encoding="utf-8"
        )
        return done.returncode, done.stdout, done.stderr + done.stdout
    both = io.StringIO()
    output, code = _Copying(both), 0
    with redirect_stdout(output), redirect_stderr(both):
        try:
            main(words[1:])
        except SystemExit as stop:
            code = stop.code or 0
    if rest:
        Path(rest[-1]).write_text(output.getvalue(), "utf-8")
    return code, output.getvalue(), both.getvalue()


def agrees(shown, printed):
    """Whether they are the same apart from spacing and times. `...` stands for any text."""
    pattern = re.escape(_squeezed(_without_times(shown)))
    pattern = pattern.replace(re.escape(" ... "), " (?:.* )?").replace(re.escape("..."), ".*")
    pattern = pattern.replace(TIME, NUMBER + r"(?: \([^)]*compiled[^)]*\))?")
    return re.fullmatch(pattern, _squeezed(printed)) is not None


def _squeezed(text):
    return re.sub("─+", "─", f" {' '.join(text.split())} ")


def _without_times(text):
    """A time is a number before "s", after "seconds", or in a column that is headed so."""
    lines, columns = [], []
    for line in text.splitlines():
        if not line.strip():
            columns = []
        for cell in reversed(list(re.finditer(rf"(?<!\S){NUMBER}(?!\S)", line))):
            if any(cell.start() < end and start < cell.end() for start, end in columns):
                line = line[: cell.start()] + TIME + line[cell.end() :]
        columns += [title.span() for title in re.finditer(r"(?<=  )(\w+ )?seconds(?=  |$)", line)]
        line = re.sub(rf"{NUMBER}(?= s\b| seconds\b)", TIME, line)
        lines.append(re.sub(r'(seconds"?:? +)\d[\d.e-]*', rf"\g<1>{TIME}", line))
    return "\n".join(lines)


def _parse(block):
    """What can be checked without running it: the syntax, and that commands and flags exist."""
    if block.language == "python":
        sources = [each.source for each in doctest.DocTestParser().get_examples(block.text)]
        ast.parse("".join(sources) or block.text)
    elif block.language == "toml":
        tomllib.loads(block.text)
    elif block.language in SHELLS:
        for command, _ in _commands(block):
            words = _split(command)[0]
            if "workbench" in words:
                _parse_arguments(words[words.index("workbench") + 1 :])
    else:
        assert not re.search(r"^(\$ )?workbench ", block.text, re.M), "commands go in `sh` blocks"


def _parse_arguments(words):
    command = typer.main.get_command(app)
    while hasattr(command, "commands") and words and not words[0].startswith("-"):
        name, *words = words
        command = command.get_command(command.context_class(command), name)
        assert command is not None, f"there is no command {name}"
    context = command.context_class(command, help_option_names=["-h", "--help"])
    command.make_parser(context).parse_args(words)
