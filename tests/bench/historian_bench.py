"""A historian's export of a large plant: votes, latches and sequences, among millions of noisy analog rows."""
import gzip
import json
import random
import re
import shutil
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

from harness import DATA, ROOT, Figure, cached, case, expect, measure, measure_command, wc_seconds

FURNACE = ROOT / 'samples' / 'furnace'
UNITS = 14
ROUNDS = 20
NOISY_ROWS = 4_000_000
START = datetime(2026, 3, 2)
NAME = re.compile(r'\b([A-Z]+-[0-9]+[A-Z]?|PILOT-GAS|FUEL-GAS|BYPASS)\b')


def write_matrix(path: Path) -> None:
    """The furnace once for each unit, with U01. and so on before each name."""
    settings, statements = (FURNACE / 'matrix.cem').read_text().split('tolerance 100ms\n')
    copies = (NAME.sub(rf'U{unit:02}.\1', statements) for unit in range(1, UNITS + 1))
    path.write_text(settings + 'tolerance 100ms\n' + ''.join(copies))


def write_joined_matrix(path: Path) -> None:
    """One more cause joins all units. Their states then seldom come again together, which is the worst case."""
    buttons = ' and '.join(f'U{unit:02}.HS-001' for unit in range(1, UNITS + 1))
    plant = cached('historian.cem', write_matrix).read_text()
    path.write_text(f'{plant}cause SITE = ({buttons}) for 1h -> U01.XA-050\n')


def fat_rows() -> list[tuple[int, str, str]]:
    """The clean FAT as milliseconds, tag and value."""
    rows = (line.split(',') for line in (FURNACE / 'fat-clean.csv').read_text().splitlines()[1:])
    return [(round(float(time) * 1000), tag, value) for time, tag, value in rows if not tag.startswith('tripcheck.')]


def write_export(path: Path) -> None:
    """Each unit runs the FAT again and again, a little after the one before. Noise crosses no limit."""
    dice = random.Random(16)
    fat = fat_rows()
    analogs = set(re.findall(r'\b[FTP]T-[0-9]+[A-Z]?', ' '.join(tag for _, tag, _ in fat)))
    names = [f'U{unit:02}.{tag}' for unit in range(1, UNITS + 1) for tag in sorted(analogs)]
    round_length = fat[-1][0] + 15_000
    levels: dict[str, float] = {}
    with path.open('w') as log:
        log.write('Timestamp,Tag,Value,Quality\n')
        for count in range(ROUNDS):
            rows = [(time + (731 * unit if time else 0), f'U{unit:02}.{tag}', value)
                    for unit in range(1, UNITS + 1) for time, tag, value in fat]
            rows += [(dice.randrange(1, round_length), dice.choice(names), '') for _ in range(NOISY_ROWS // ROUNDS)]
            for time, tag, value in sorted(rows, key=lambda row: row[0]):
                if not value:
                    value = f'{levels[tag] + dice.uniform(-0.05, 0.05):.4f}'
                elif tag[4:] in analogs:
                    levels[tag] = float(value)
                stamp = (START + timedelta(milliseconds=count * round_length + time)).isoformat(timespec='milliseconds')
                log.write(f'{stamp}Z,{tag},{value},Good\n')


def write_packed(path: Path) -> None:
    with cached('historian.csv', write_export).open('rb') as plain, gzip.open(path, 'wb', compresslevel=6) as packed:
        shutil.copyfileobj(plain, packed)


def write_quoted(path: Path) -> None:
    with cached('historian.csv', write_export).open() as plain, path.open('w') as quoted:
        quoted.writelines('"' + line[:-1].replace(',', '","') + '"\n' for line in plain)


def write_with_more_columns(path: Path) -> None:
    with cached('historian.csv', write_export).open() as plain, path.open('w') as wider:
        plain.readline()
        wider.write('Date,Time,Tag,Description,Value,Quality,Questionable\n')
        for line in plain:
            stamp, tag, rest = line.rstrip().split(',', 2)
            wider.write(f'{stamp[:10]},{stamp[11:-1]},{tag},About {tag},{rest},False\n')


def times_beside(work: str, seconds: float, tool: str, yardstick: float, most: float) -> Figure:
    ratio = seconds / yardstick
    return Figure(work, f'{seconds:.3f} s, {ratio:.2f} × `{tool}`', f'`{tool}` {yardstick:.3f} s',
                  f'at most {most} ×', ratio <= most)


@case('historian')
def historian() -> Iterator[Figure]:
    matrix = cached('historian.cem', write_matrix)
    log = cached('historian.csv', write_export)
    packed = cached('historian.csv.gz', write_packed)
    wc = wc_seconds(log)
    report = json.loads(measure('validate', matrix, log, '--format', 'json', runs=1).output.read_text())
    expect((report['verdict'], report['coverage']['proven']), ('pass', 140 * UNITS), 'the verdict and the proven cells')

    text = measure('validate', matrix, log)
    yield times_beside(f"historian's export, {140 * UNITS:,} cells, {log.stat().st_size / 1e6:.0f} MB",
                       text.seconds, 'wc -l', wc, 6)
    page = measure('validate', matrix, log, '-o', DATA / 'historian.html')
    yield times_beside("the same with the HTML report, which has the log's SHA-256", page.seconds, 'wc -l', wc, 9)
    zcat = measure_command(['sh', '-c', 'zcat "$0" > /dev/null', packed], runs=3).seconds
    unpacked = measure('validate', matrix, packed)
    yield times_beside('the same log gzipped, text report', unpacked.seconds, 'zcat', zcat, 0.6)
    peak = max(text.megabytes, page.megabytes, unpacked.megabytes)
    yield Figure('peak memory on that export', f'{text.megabytes:.0f} MB; {page.megabytes:.0f} MB for HTML',
                 target='under 64 MB', met=peak < 64)


@case('historian-harder')
def harder() -> Iterator[Figure]:
    matrix = cached('historian.cem', write_matrix)
    log = cached('historian.csv', write_export)
    for work, arguments in (
            ('every field in quotes', (matrix, cached('historian-quoted.csv', write_quoted))),
            ('date and time apart, and two more columns',
             (matrix, cached('historian-wider.csv', write_with_more_columns))),
            ('one cause that joins all units', (cached('historian-joined.cem', write_joined_matrix), log))):
        wc = wc_seconds(arguments[1])
        run = measure('validate', *arguments, runs=3)
        proven = re.findall(r'(\d+) of \d+ proven', run.output.read_text())
        expect(proven, [str(140 * UNITS)], 'the proven cells')
        yield Figure(f"historian's export, {work}", f'{run.seconds:.3f} s, {run.seconds / wc:.0f} × `wc -l`; '
                     f'{run.megabytes:.0f} MB', f'`wc -l` {wc:.3f} s')
