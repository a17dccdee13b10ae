"""What `--help` shows, and completion in a shell."""

import re
import shlex

import pytest
import typer

from workbench.cli.help import OWN_HEADINGS, SHARED_HEADINGS
from workbench.cli.main import app, main

PROGRAM = typer.main.get_command(app)
COMMANDS = PROGRAM.commands | {
    f"analyze {name}": command for name, command in PROGRAM.commands["analyze"].commands.items()
}


def printed(capsys, *words):
    with pytest.raises(SystemExit, match="0"):
        main(list(words))
    return capsys.readouterr().out


def flags_of(command):
    return {each.opts[0] for each in command.params if each.param_type_name == "option"}


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_shows_a_valid_example_and_each_flag_once(name, capsys):
    text = printed(capsys, *name.split(), "--help")
    examples = re.findall(r"^    workbench (.*)", text, re.M)
    assert examples and all(example.startswith(name) for example in examples)
    for example in examples:
        command, words = PROGRAM, shlex.split(example)
        while hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        command.make_context(name, words)  # refuses an unknown flag, a bad value or a missing one
    assert sorted(re.findall(r"^  (--[\w-]+)", text, re.M)) == sorted(flags_of(COMMANDS[name]))


def test_the_headings_name_only_flags_that_exist():
    for name, headings in OWN_HEADINGS.items():
        assert set(" ".join(headings.values()).split()) <= flags_of(COMMANDS[name])
    everywhere = set().union(*map(flags_of, COMMANDS.values()))
    assert set(" ".join(SHARED_HEADINGS.values()).split()) <= everywhere


def test_the_main_flags_and_the_three_jobs_come_first(capsys):
    first = printed(capsys, "compare", "--help").partition("Options:\n")[2].partition("\n \n")[0]
    wanted = ["--methods", "--exact", "--set", "--seeds", "--equal-time", "--time-limit", "--out"]
    assert re.findall(r"^  (--[\w-]+)", first, re.M) == wanted
    headings = re.findall(r"^(\w+).*:$", printed(capsys, "--help"), re.M)
    assert headings == ["Options", "Judge", "Compare", "Prove", "Graphs", "Side"]


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("ver", "verify"), ("analyze cl", "cliques"), ("solve karate --cer", "--certificate")],
)
def test_bash_completes_commands_and_flags(typed, offered, capsys, monkeypatch):
    monkeypatch.setenv("_WORKBENCH_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"workbench {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert printed(capsys).split() == [offered]
