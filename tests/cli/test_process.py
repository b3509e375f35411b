"""The command as a process: its help, what it imports, signals and outputs that fail."""

import json
import os
import shlex
import signal
import subprocess
import sys
from unittest.mock import Mock

import pytest

import porkchop
from porkchop.cli.app import COMMANDS
from tests.runtime.terminal import PATIENCE, in_pipe, on_terminal

TRANSFER = "transfer earth mars 2026-10-31 2027-08-20"


def imported_by(*lines, **options):
    """The packages that one process has imported once it has run these command lines."""
    program = (
        "import sys; from porkchop.cli import main\n"
        f"assert not any(main(line.split()) for line in {lines})\n"
        "print(*{name.partition('.')[0] for name in sys.modules}, file=sys.stderr)"
    )
    process = in_pipe(["-c", program], **options)
    assert process.returncode == 0, process.stderr
    return set(process.stderr.split())


def test_help_imports_nothing_heavy():
    packages = imported_by("", "--help", "--version", *(f"{name} --help" for name in COMMANDS))
    assert "typer" in packages
    assert not packages & {"numba", "matplotlib", "astropy", "numpy", "scipy"}


def test_the_plain_plot_imports_no_optional_part(tmp_path):
    packages = imported_by("plot earth mars 2026", cwd=tmp_path)
    assert "matplotlib" in packages
    assert not packages & {"astropy", "pandas", "xarray", "plotly", "spiceypy", "h5py", "tkinter"}


def test_a_process_of_its_own_draws_the_same_and_a_borrowed_one_is_left_alone(tmp_path):
    line = ["plot", "earth", "mars", "2026", "--where", "dla=-28.5:28.5", "-o"]
    report = "from matplotlib.lines import Line2D; print('linewidth' in (Line2D.set.__doc__ or ''))"
    for name, call in (("own", "main()"), ("borrowed", "main(sys.argv[1:])")):
        program = f"import sys; from porkchop.cli import main; {call}; {report}"
        process = in_pipe(["-c", program, *line, f"{name}.png"], cwd=tmp_path)
        assert process.stdout.split()[-1] == str(name == "borrowed"), process.stderr
    assert (tmp_path / "own.png").read_bytes() == (tmp_path / "borrowed.png").read_bytes()


@pytest.mark.parametrize("name", COMMANDS)
def test_help_fits_80_columns_and_the_command_is_listed(name, text_of, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    lines = text_of(f"{name} -h").splitlines()
    assert lines[0].startswith(f"Usage: porkchop {name} ")
    assert [line for line in lines if len(line) > 80] == []
    assert f"  {name} " in text_of("--help")


def test_python_m_and_the_version():
    process = in_pipe(["-m", "porkchop", "--version"])
    assert (process.returncode, process.stdout) == (0, f"porkchop {porkchop.__version__}\n")


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "porkchop", "--help"]
    process = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, timeout=PATIENCE)
    os.close(writer)
    assert (process.returncode, process.stderr) == (141, b"")


def test_an_output_that_is_not_utf_8():
    line = ["-m", "porkchop", "transfer", "earth", "mars", "2026-10-31", "2027-08-20"]
    process = in_pipe(line, env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert "9.183 km2/s2" in process.stdout


def test_ctrl_c_during_a_save_ends_quietly_and_keeps_the_old_file(tmp_path):
    old = tmp_path / "old.csv"
    old.write_text("the old file")
    program = (
        "import signal, sys; from porkchop.base import progress; from porkchop.cli import main\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "progress.QUIET_SECONDS = 0\n"
        "sys.exit(main())"
    )
    line = "sweep earth mars 2026 --shape 1500 1500 -o old.csv"
    with on_terminal(["-c", program, *line.split()], cwd=tmp_path) as (process, read):
        assert "Writing" in read(until="Writing")
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in read()
        assert process.wait(PATIENCE) == 130
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_text() == "the old file"


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_kill_during_a_save_leaves_no_draft_and_shows_the_cursor(tmp_path, name):
    old = tmp_path / "old.csv"
    old.write_text("the old file")
    program = (
        "import signal, porkchop as pc; from porkchop.base import progress\n"
        f"signal.signal(signal.{name}, signal.SIG_DFL)\n"
        "progress.QUIET_SECONDS = 0\n"
        "pc.sweep('earth', 'mars', 2026, shape=(1500, 1500), progress=False).save('old.csv')"
    )
    with on_terminal(["-c", program], cwd=tmp_path) as (process, read):
        assert "Writing" in read(until="Writing")
        process.send_signal(signal.Signals[name])
        shown = read()
        assert process.wait(PATIENCE) == -signal.Signals[name]
    assert "Traceback" not in shown
    assert "\x1b[?25l" not in shown  # The code that hides the cursor.
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_text() == "the old file"


def in_shell(line, **options):
    """The exit code, output and errors of a command with a shell's redirections."""
    command = f"{shlex.quote(sys.executable)} -m porkchop {line}"
    done = subprocess.run(
        command, shell=True, capture_output=True, text=True, timeout=PATIENCE, **options
    )
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--version >&-", "it is closed"),
        ("--help <&- >&-", "it is closed"),
        ("tours --help >/dev/full", "No space left on device"),
    ],
)
def test_an_output_that_cannot_be_written_is_one_line(line, cause):
    assert in_shell(line) == (2, "", f"error: Cannot write to standard output: {cause}.\n")


def test_files_are_written_though_the_output_is_closed(tmp_path):
    code, _, errors = in_shell(f"{TRANSFER} -o arc.json --json >&-", cwd=tmp_path)
    assert (code, errors) == (2, "error: Cannot write to standard output: it is closed.\n")
    assert round(json.loads((tmp_path / "arc.json").read_text())["c3"], 3) == 9.183


@pytest.mark.parametrize("errors", ["2>&-", "2>/dev/full"])
def test_an_error_that_cannot_be_shown_keeps_its_code_and_stays_off_the_output(errors):
    assert in_shell(f"no-such-command {errors}") == (2, "", "")


def test_help_works_with_the_docstrings_stripped():
    assert "survey" in in_pipe(["-OO", "-m", "porkchop", "--help"]).stdout


def test_an_output_in_a_deleted_working_folder_is_refused_by_name(porkchop, tmp_path, monkeypatch):
    (gone := tmp_path / "gone").mkdir()
    monkeypatch.chdir(gone)
    gone.rmdir()
    code, _, errors = porkchop(f"{TRANSFER} -o arc.csv")
    assert code == 2 and errors.startswith("error: Cannot write arc.csv")


def test_numba_switched_off_is_one_line():
    code, output, errors = in_shell(TRANSFER, env={**os.environ, "NUMBA_DISABLE_JIT": "1"})
    assert (code, output, errors.count("\n")) == (2, "", 1)
    assert errors.startswith("error: NUMBA_DISABLE_JIT is set")


@pytest.mark.parametrize(
    ("search", "line", "advice"),
    [
        ("sweep", "sweep earth mars 2026", ", or use a larger --step or shorter spans"),
        ("read_catalog", "survey earth x --depart 2026", ", or choose fewer objects with --filter"),
        ("transfer", TRANSFER, ""),
    ],
)
def test_the_advice_on_memory_suits_the_command(porkchop, monkeypatch, search, line, advice):
    monkeypatch.setattr(f"porkchop.{search}", Mock(side_effect=MemoryError))
    assert porkchop(line) == (2, "", f"error: Out of memory. Close other programs{advice}.\n")
