"""A pymodbus server in a process of its own, as a PLC that we did not write.

Run as a program, it answers one JSON call a line on standard input. Tests use the Peer class.
"""
import asyncio
import json
import logging
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable, Iterator, Optional, TypeVar

from peer_process import PeerProcess

Result = TypeVar('Result')
FUNCTION_OF_TABLE = {'coil': 1, 'discrete': 2, 'holding': 3, 'input': 4}


def wait_for(condition: Callable[[], Optional[Result]], what: str, seconds: float = 60) -> Result:
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, f'gave up waiting for {what}'
        time.sleep(0.01)
    return result


@contextmanager
def serial_pair(folder: Path) -> Iterator[tuple[Path, Path]]:
    """The two ends of a serial cable."""
    ends = folder / 'ttyA', folder / 'ttyB'
    with subprocess.Popen(['socat', *(f'pty,raw,echo=0,link={end}' for end in ends)]) as socat:
        try:
            wait_for(lambda: all(end.exists() for end in ends), 'socat')
            yield ends
        finally:
            socat.terminate()


class Peer(PeerProcess):
    """Serves unit 1 on loopback, or on a serial port with no parity. Each table has `size` addresses."""

    def __init__(self, port: int = 0, serial: Optional[Path] = None, size: int = 200,
                 values: Optional[dict[str, list[int]]] = None) -> None:
        settings = {'port': port, 'serial': serial and str(serial), 'size': size, 'values': values or {}}
        self.launch([sys.executable, __file__, json.dumps(settings)])
        self.port: int = self.call('port')

    def set(self, table: str, address: int, *values: int) -> None:
        self.call('set', table, address, values)

    def get(self, table: str, address: int, count: int = 1) -> list[int]:
        return list(self.call('get', table, address, count))

    def functions(self) -> dict[int, int]:
        """How many requests it has had with each function code."""
        return {int(code): count for code, count in self.call('functions').items()}

    def wait_for_requests(self, count: int) -> None:
        """Waits until it has had so many more."""
        goal = sum(self.functions().values()) + count
        wait_for(lambda: sum(self.functions().values()) >= goal, f'{count} requests')

    def spoil_next_reply(self, how: str, seconds: float = 0) -> None:
        """Makes it 'late' by `seconds`, during which the server hangs, or 'garbled' or 'busy'."""
        self.call('spoil', how, seconds)

    def refuse(self, *functions: int) -> None:
        """Makes it answer these functions with an exception."""
        self.call('refuse', functions)

    def ignore_next_write_to(self, register: int) -> None:
        """Leaves the next write of this one register unanswered."""
        self.call('ignore', register)


class Server:
    def __init__(self, settings: dict[str, Any]) -> None:
        from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
        blocks = {key: ModbusSequentialDataBlock(0, [0] * settings['size'])
                  for key in ('co', 'di', 'hr', 'ir')}
        self.unit = ModbusSlaveContext(zero_mode=True, **blocks)
        self.context = ModbusServerContext({1: self.unit}, single=False)
        self.settings = settings
        self.counts: dict[int, int] = {}
        self.spoiling = ('', 0.0)
        self.ignored = -1
        self.server: Any = None
        for table, values in settings['values'].items():
            self.set(table, 0, values)

    def port(self) -> int:
        return 0 if self.settings['serial'] else int(self.server.server.sockets[0].getsockname()[1])

    def set(self, table: str, address: int, values: list[int]) -> None:
        self.unit.setValues(FUNCTION_OF_TABLE[table], address, values)

    def get(self, table: str, address: int, count: int) -> list[int]:
        return [int(value) for value in self.unit.getValues(FUNCTION_OF_TABLE[table], address, count)]

    def functions(self) -> dict[int, int]:
        return self.counts

    def spoil(self, how: str, seconds: float) -> None:
        self.spoiling = (how, seconds)

    def refuse(self, functions: list[int]) -> None:
        validate = self.unit.validate
        self.unit.validate = lambda function, *place: function not in functions and validate(function, *place)

    def ignore(self, register: int) -> None:
        self.ignored = register

    def reply(self, response: Any) -> tuple[bytes, bool]:
        function = response.function_code & 0x7F
        self.counts[function] = self.counts.get(function, 0) + 1
        if response.function_code == 6 and response.address == self.ignored:
            self.ignored = -1
            return b'', True
        (how, seconds), self.spoiling = self.spoiling, ('', 0.0)
        if how == 'busy':
            from pymodbus.pdu import ExceptionResponse
            answered, response = response, ExceptionResponse(function, 6)
            response.transaction_id, response.unit_id = answered.transaction_id, answered.unit_id
        frame = self.server.framer(None).buildPacket(response)
        time.sleep(seconds)
        if how == 'garbled':
            # Every bit of the data is wrong, and only the CRC or the transaction number shows it.
            spoilt = range(3, len(frame) - 2) if self.settings['serial'] else [0, *range(9, len(frame))]
            frame = bytes(byte ^ 0xFF if i in spoilt else byte for i, byte in enumerate(frame))
        return frame, True

    async def serve(self) -> None:
        from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer
        if self.settings['serial']:
            self.server = ModbusSerialServer(self.context, port=self.settings['serial'], baudrate=19200,
                                             ignore_missing_slaves=True, response_manipulator=self.reply)
            await self.server.start()
        else:
            self.server = ModbusTcpServer(self.context, address=('127.0.0.1', self.settings['port']),
                                          allow_reuse_address=True, response_manipulator=self.reply)
            self.task = asyncio.create_task(self.server.serve_forever())
            while not self.server.server:
                if self.task.done():
                    self.task.result()
                await asyncio.sleep(0.01)
        calls = asyncio.StreamReader(limit=1 << 22)
        await asyncio.get_running_loop().connect_read_pipe(lambda: asyncio.StreamReaderProtocol(calls),
                                                           sys.stdin)
        while line := await calls.readline():
            name, *arguments = json.loads(line)
            print(json.dumps(getattr(self, name)(*arguments)), flush=True)


if __name__ == '__main__':
    logging.disable(logging.CRITICAL)
    asyncio.run(Server(json.loads(sys.argv[1])).serve())
