"""How time and memory grow when a file holds ten times as many callouts. Each file is checked in a new process."""

import multiprocessing
import resource
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

COUNTS = (2_000, 20_000)
_A_PAGE = 50


def _text(path: Path, lines: Sequence[str]) -> None:
    path.write_text("\n".join(lines))


def _csv(path: Path, lines: Sequence[str]) -> None:
    _text(path, [f"{number};{line};4" for number, line in enumerate(lines)])


def _xlsx(path: Path, lines: Sequence[str]) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet().write_column(0, 0, lines)


def _dxf(path: Path, lines: Sequence[str]) -> None:
    import ezdxf

    document = ezdxf.new()
    for number, line in enumerate(lines):
        document.modelspace().add_text(line).set_placement((number // _A_PAGE * 100, number % _A_PAGE * 15))
    document.saveas(path)


def _pdf(path: Path, lines: Sequence[str]) -> None:
    from reportlab.pdfgen.canvas import Canvas

    canvas = Canvas(str(path))
    for number, line in enumerate(lines, 1):
        canvas.drawString(50 + number % 2 * 250, 30 + number % _A_PAGE * 15, line)
        if number % _A_PAGE == 0:
            canvas.showPage()
    canvas.save()


WRITERS: dict[str, Callable[[Path, Sequence[str]], None]] = {
    "txt": _text, "csv": _csv, "xlsx": _xlsx, "dxf": _dxf, "pdf": _pdf
}  # fmt: skip


def _write(path: Path, count: int) -> None:
    WRITERS[path.suffix[1:]](path, [f"M{12 + number % 4 * 2}x1.5-6g-{number // 4 + 1}" for number in range(count)])


def _cost(small: Path, path: Path) -> tuple[float, float, int]:
    """Processor seconds, MiB added to the peak, and the threads found. The small file pays for the imports."""
    from threadlint import check_file

    check_file(small)
    peak_kib, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    threads = len(check_file(path).threads)
    return time.process_time() - start, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - peak_kib) / 1024, threads


def main() -> None:
    with TemporaryDirectory() as folder, multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for suffix in WRITERS:
            paths = [Path(folder, f"{count}.{suffix}") for count in (10, *COUNTS)]
            for path in paths:
                pool.apply(_write, (path, int(path.stem)))
            for path in paths[1:]:
                seconds, mib, threads = pool.apply(_cost, (paths[0], path))
                print(f"{suffix:5}{threads:7} threads{seconds:7.2f} s{mib:6.0f} MiB")


if __name__ == "__main__":
    main()
