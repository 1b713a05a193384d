"""Use the gndconv that is installed beside this Python. With the argument `web`, the page too."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener

import gndconv

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = Path(gndconv.__file__).parent
COMMAND = Path(sys.executable).with_name("gndconv")
SERVE = "serve", "--port=0", "--no-browser"
SAMPLE = ROOT / "samples" / "person.pica3"


def run(*arguments: str | Path, status: int = 0) -> str:
    done = subprocess.run([COMMAND, *arguments], capture_output=True, text=True, timeout=120)
    assert done.returncode == status, done
    return done.stdout + done.stderr


def check_files() -> None:
    assert PACKAGE.is_relative_to(sys.prefix), f"{PACKAGE} is not an installed copy"
    for source, target in (("src/gndconv", PACKAGE), ("concordance", PACKAGE / "tables")):
        names = subprocess.check_output(["git", "ls-files"], cwd=ROOT / source, text=True)
        missing = [name for name in names.splitlines() if not (target / name).is_file()]
        assert not missing, f"not installed from {source}: {missing}"


def check_commands(folder: Path) -> None:
    xml, report = folder / "person.xml", folder / "report.html"
    run("convert", SAMPLE, "--profile=current", "-o", xml, "--report", report)
    assert "Lindenau, Käthe" in xml.read_text(encoding="utf-8")
    assert xml.name in report.read_text(encoding="utf-8")
    run("convert", xml, "-o", folder / "person.xlsx")
    run("validate", ROOT / "samples" / "faulty.pica3", status=1)
    assert "028A" in run("explain", "100")


def check_page() -> None:
    fetch = build_opener(ProxyHandler({})).open
    with subprocess.Popen([COMMAND, *SERVE], stdout=subprocess.PIPE, text=True) as server:
        try:
            url = re.search(r"http://\S+", server.stdout.readline())[0]
            page = fetch(f"{url}?sample=person.pica3", timeout=60).read().decode()
            assert "028A" in page
            assets = re.findall(r'"([^"]*assets/[^"]+)"', page)
            assert assets and all(fetch(urljoin(url, it), timeout=60).read() for it in assets)
        finally:
            server.terminate()


def main() -> None:
    check_files()
    with tempfile.TemporaryDirectory() as folder:
        check_commands(Path(folder))
    if sys.argv[1:] == ["web"]:
        check_page()
        print("With the extra, the commands and the page work.")
    else:
        assert "[web]" in run(*SERVE, status=2)
        print("Without the extra, the commands work, and serve says how to get it.")


if __name__ == "__main__":
    main()
