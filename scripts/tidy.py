"""Runs clang-tidy on a unity build, a batch of files at a time: tidy.py BUILD_FOLDER.

Most of clang-tidy's time goes into library headers, which a batch reads once. A batch's files are
joined into one, not included, because some checks only look at the main file.
"""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def members(source: Path, build: Path) -> list[Path]:
    """The project's files that are compiled as `source`; none if it is generated."""
    files = [source]
    if source.parent.name == "Unity":
        files = [Path(name) for name in re.findall(r'#include "(.*)"', source.read_text())]
    return [file for file in files if build not in file.parents]


def flags(command: str) -> list[str]:
    words = shlex.split(command)
    left_out = ("-Werror", "-fno-semantic-interposition")
    return [word for word in words[1:words.index("-o")] if word not in left_out]


def tidy(entry: dict[str, str], build: Path) -> bool:
    files = members(Path(entry["file"]), build)
    if not files:
        return True
    lines = [(file, number, line) for file in files
             for number, line in enumerate(file.read_text().splitlines(), start=1)]
    with tempfile.NamedTemporaryFile("w", suffix=files[0].suffix) as joined:
        joined.writelines(line + "\n" for _, _, line in lines)
        joined.flush()
        done = subprocess.run(
            ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", joined.name, "--",
             *flags(entry["command"]), *{f"-iquote{file.parent}" for file in files}],
            cwd=entry["directory"], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)

    def origin(place: re.Match[str]) -> str:
        file, number, _ = lines[int(place[1]) - 1]
        return f"{file}:{number}"

    if done.returncode != 0:
        print(re.sub(re.escape(joined.name) + r":(\d+)", origin, done.stdout), flush=True)
    return done.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    entries = json.loads((build / "compile_commands.json").read_text())
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    with ThreadPoolExecutor(cores) as pool:
        clean = list(pool.map(lambda entry: tidy(entry, build), entries))
    print(f"clang-tidy: {sum(clean)} of {len(clean)} batches are clean")
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
