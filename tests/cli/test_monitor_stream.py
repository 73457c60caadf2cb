"""`monitor --stdin`, and through it the recording, the output and revisions."""
import csv
import json
import resource
import signal
import subprocess
from pathlib import Path

import pytest

from modbus_peer import wait_for
from monitored import MATRIX, essence, monitored, replayed, wait_for_row
from program import PROGRAM, ROOT, tripcheck, write

START = 'time,tag,value\n0,PSHH,0\n0,XV,1\n'
PATIENT = ['--stdin', '--lag', '1h']  # Only rows move the time.
EVENT_LOGS = [log for log in sorted((ROOT / 'tests' / 'cases').glob('mixed-*.csv'))
              if log.read_text().startswith('time,tag,value')]


def trips(first: int, count: int) -> str:
    return ''.join(f'{t},PSHH,1\n{t}.05,XV,0\n{t + 2},PSHH,0\n{t + 2},XV,1\n'
                   for t in range(first, first + 5 * count, 5))


@pytest.fixture
def matrix(tmp_path: Path) -> Path:
    return write(tmp_path / 'm.cem', MATRIX)


@pytest.mark.parametrize('log', EVENT_LOGS, ids=[log.stem for log in EVENT_LOGS])
def test_a_stream_its_log_and_its_recording_give_the_same_findings(log: Path, tmp_path: Path) -> None:
    cem, record = log.with_suffix('.cem'), tmp_path / 'r.csv'
    done = tripcheck('monitor', cem, *PATIENT, '--format', 'jsonl', '--record', record, stdin=log.read_text())
    live = essence([json.loads(line) for line in done.stdout.splitlines()])
    assert live and live == replayed(cem, log) == replayed(cem, record)
    assert done.returncode == tripcheck('validate', cem, log).returncode


def test_a_deadline_fires_with_no_further_row_and_survives_kill_9(matrix: Path, tmp_path: Path) -> None:
    record = tmp_path / 'r.csv'
    with monitored(matrix, '--stdin', '--tolerance', '10ms', '--record', record) as monitor:
        monitor.feed(START + '5,PSHH,1\n')
        monitor.wait_for_findings(1)
        assert monitor.stop(signal.SIGKILL) == -signal.SIGKILL
    assert [(finding['kind'], finding['time']) for finding in monitor.findings()] == [('missed', 5.11)]
    assert replayed(matrix, record) == essence(monitor.findings())


def test_with_max_gap_a_silent_gateway_gives_unknown_not_missed(matrix: Path) -> None:
    with monitored(matrix, '--stdin', '--tolerance', '0s', '--max-gap', '500ms') as monitor:
        monitor.feed(START + '0.1,PSHH,1\n')
        assert monitor.wait_for_findings(1) == ['unknown']
        monitor.wait_until_said('no row has come for 500 ms')


def test_a_tag_that_is_not_seen_for_too_long_is_unknown(matrix: Path, tmp_path: Path) -> None:
    rows = START + ''.join(f'{t},PSHH,{int(t > 5)}\n' for t in range(1, 10))
    tag_map = write(tmp_path / 'map.yaml', 'stale: 2s\n')
    done = tripcheck('monitor', matrix, *PATIENT, '--map', tag_map, '--format', 'jsonl', stdin=rows)
    assert [json.loads(line)['kind'] for line in done.stdout.splitlines()] == ['unknown', 'outage']
    assert done.stderr.count('XV is unknown: no row within 2 s') == 1


def test_a_stated_period_longer_than_the_deadline_proves_nothing(matrix: Path) -> None:
    rows = START + '5,PSHH,1\n5.05,XV,0\n20,PSHH,0\n20,XV,1\n40,PSHH,0\n'
    assert tripcheck('monitor', matrix, *PATIENT, '--tolerance', '10ms', stdin=rows).returncode == 0
    slow = tripcheck('monitor', matrix, *PATIENT, '--tolerance', '10ms', '--period', '3s', stdin=rows)
    assert slow.returncode == 3 and '0 of 1' in slow.stdout


def test_with_require_cells_a_cell_that_was_never_demanded_prevents_a_pass(tmp_path: Path) -> None:
    wider = write(tmp_path / 'm.cem', MATRIX + 'input OTHER\ncause SECOND = OTHER -> XV\n')
    arguments = ['monitor', wider, *PATIENT, '--tolerance', '10ms']
    rows = START + '0,OTHER,0\n' + trips(5, 1)
    assert tripcheck(*arguments, stdin=rows).returncode == 0
    strict = tripcheck(*arguments, '--require', 'cells', stdin=rows)
    assert strict.returncode == 3 and '1 of 2' in strict.stdout


def test_bad_lines_are_skipped(matrix: Path) -> None:
    rows = START + 'torn\n' + 'x' * 2_000_000 + '\nsoon,PSHH,1\n' + trips(5, 1).rstrip()
    done = tripcheck('monitor', matrix, *PATIENT, '--tolerance', '10ms', stdin=rows)
    assert done.returncode == 0 and 'PASS: 1 demand answered in time' in done.stdout
    assert '<stdin>:6: warning' in done.stderr and 'more than 1 MiB' in done.stderr


def test_a_second_run_appends_after_a_torn_line_and_the_gap_is_unknown(matrix: Path, tmp_path: Path) -> None:
    record, findings = tmp_path / 'r.csv', tmp_path / 'findings.jsonl'
    arguments = ['monitor', matrix, *PATIENT, '--tolerance', '10ms', '--record', record, '-o', findings]
    assert tripcheck(*arguments, stdin=START + '5,PSHH,1\n').returncode == 3
    write(record, record.read_text() + '5.5,X')
    assert tripcheck(*arguments, stdin='time,tag,value\n60,PSHH,0\n60,XV,1\n' + trips(65, 1)).returncode == 0
    assert [json.loads(line)['kind'] for line in findings.read_text().splitlines()] == ['unknown', 'pass']
    assert [finding[0] for finding in replayed(matrix, record)] == ['unknown', 'pass']


def test_rotated_files_replay_together_and_only_so_many_are_kept(matrix: Path, tmp_path: Path) -> None:
    arguments = ['monitor', matrix, *PATIENT, '--format', 'jsonl', '--rotate', '1k', '--record']
    done = tripcheck(*arguments, tmp_path / 'all.csv', stdin=START + trips(5, 100))
    files = sorted(tmp_path.glob('all*.csv'))
    assert len(files) > 4 and len(done.stdout.splitlines()) == 100
    assert replayed(matrix, *files) == essence([json.loads(line) for line in done.stdout.splitlines()])
    tripcheck(*arguments, tmp_path / 'few.csv', '--keep', 2, stdin=START + trips(5, 100))
    assert [file.read_text() for file in sorted(tmp_path.glob('few*.csv'))] == [
        file.read_text() for file in files[-3:]]


@pytest.mark.parametrize('flag', ['--record', '-o'])
def test_a_full_disk_is_an_error(flag: str, matrix: Path, tmp_path: Path) -> None:
    done = subprocess.run([PROGRAM, 'monitor', matrix, *PATIENT, flag, 'full.log'], input=START + trips(5, 100),
                          text=True, capture_output=True, cwd=tmp_path,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
    assert done.returncode == 2 and 'full.log: error: cannot' in done.stderr
    if flag == '--record':
        assert len(replayed(matrix, tmp_path / 'full.log')) == done.stdout.count('\n') > 0


def test_an_edit_waits_in_shadow_and_each_demand_counts_once(matrix: Path, tmp_path: Path) -> None:
    record = tmp_path / 'r.csv'
    with monitored(matrix, *PATIENT, '--record', record) as monitor:
        monitor.feed(START + '10,PSHH,1\n10.5,PSHH,1\n10.5,XV,Bad\n10.5,XV,1\n')
        wait_for_row(record, 'XV,Bad')
        write(matrix, 'cause BROKEN = NOTHING -> XV\n')
        monitor.send(signal.SIGHUP, 'nothing was reloaded')
        assert monitor.said('m.cem:1:16: error')
        write(matrix, MATRIX.replace('"A"', '"B"').replace('100ms', '3s'))
        assert 'confirm with' in monitor.send(signal.SIGHUP, 'loaded revision B')
        monitor.feed('12,XV,0\n15,PSHH,0\n15,XV,1\n20,PSHH,1\n22,XV,0\n25,PSHH,0\n25,XV,1\n30,XV,Bad\n30,XV,1\n')
        wait_for_row(record, 'XV,Bad', 2)
        monitor.send(signal.SIGUSR1, 'revision B is in force')
        monitor.feed('40,PSHH,1\n42,XV,0\n43,XV,0\n')
        wait_for(lambda: any(finding.get('demand') == 40 for finding in monitor.findings()), 'the last demand')
        assert monitor.stop() == 1
    judged = [(each['demand'], each['kind'], each['revision'], each.get('shadow', False))
              for each in monitor.findings() if each['kind'] != 'came-late']
    assert [each[:3] for each in judged if not each[3]] == [(10, 'missed', 'A'), (20, 'missed', 'A'), (40, 'pass', 'B')]
    assert (20, 'pass', 'B', True) in judged


def test_a_revision_of_a_stream_may_bring_new_tags(matrix: Path, tmp_path: Path) -> None:
    record = tmp_path / 'r.csv'
    with monitored(matrix, *PATIENT, '--record', record) as monitor:
        monitor.feed(START + '0,LSLL,0\n0,PUMP,0\n1,XV,Bad\n')
        wait_for_row(record, 'XV,Bad')
        write(matrix, MATRIX + 'input LSLL\neffect PUMP\ncause LOW = LSLL -> PUMP\n')
        monitor.send(signal.SIGHUP, 'loaded revision A')
        monitor.send(signal.SIGUSR1, 'is in force')
        monitor.feed('5,LSLL,0\n5,PUMP,0\n9,LSLL,1\n20,LSLL,1\n')
        assert monitor.wait_for_findings(1) == ['missed']


@pytest.mark.parametrize('name', ['=1+1', '<script>', "it's, quoted", '-A'])
def test_an_odd_name_stays_text_in_the_recording_and_replays(name: str, tmp_path: Path) -> None:
    matrix, record = write(tmp_path / 'm.cem', MATRIX.replace('PSHH', f'"{name}"')), tmp_path / 'r.csv'
    tripcheck('monitor', matrix, *PATIENT, '--record', record, stdin=(START + trips(5, 1)).replace('PSHH', f'"{name}"'))
    assert not any(row[1].startswith(('=', '-')) for row in csv.reader(record.read_text().splitlines()))
    assert [finding[0] for finding in replayed(matrix, record)] == ['pass']


def test_a_quality_with_no_meaning_is_unknown_and_the_run_goes_on(matrix: Path) -> None:
    rows = 'time,tag,value,quality\n0,PSHH,0,good\n0,XV,1,good\n4,XV,1,wobbly\n5,PSHH,1,good\n9,PSHH,1,good\n'
    done = tripcheck('monitor', matrix, *PATIENT, stdin=rows)
    assert done.returncode == 3 and done.stdout.startswith('unknown at') and '<stdin>:4: warning' in done.stderr
