"""A node-opcua server on loopback, in a process of its own. gateway/test/server.ts is its program."""
import os
import socket
from pathlib import Path
from typing import Any

from peer_process import PeerProcess
from program import ROOT

NODE = os.environ.get('TRIPCHECK_NODE', 'node')
USER, PASSWORD = 'fat', 'sesame 1'


def free_port() -> int:
    with socket.create_server(('127.0.0.1', 0)) as probe:
        return int(probe.getsockname()[1])


def children_of(parent: int) -> list[int]:
    tasks = Path(f'/proc/{parent}/task').iterdir()
    return [int(child) for task in tasks for child in (task / 'children').read_text().split()]


class OpcuaPeer(PeerProcess):
    """Its certificate is kept in `folder`, so it is the same after a restart."""
    answer_mark = '='

    def __init__(self, folder: Path) -> None:
        self.folder, self.port = folder, free_port()
        self.url = f'opc.tcp://127.0.0.1:{self.port}'
        self.start()
        self.fingerprint: str = self.call('fingerprint')

    def start(self) -> None:
        self.launch([NODE, str(ROOT / 'gateway/dist/server.js'), str(self.port), str(self.folder)],
                    {**os.environ, 'XDG_CONFIG_HOME': str(self.folder)})

    def add(self, folder: str, values: dict[str, Any], **settings: object) -> None:
        """A value may be a pair of a type and a value. The node's id is ns=1;s=FOLDER/NAME."""
        types = {bool: 'Boolean', int: 'Int16', float: 'Float', str: 'String'}
        pairs = {name: value if isinstance(value, tuple) else (types[type(value)], value)
                 for name, value in values.items()}
        self.call('add', {f'{folder}/{name}': {'type': kind, 'value': value, **settings}
                          for name, (kind, value) in pairs.items()})

    def set(self, folder: str, *changes: tuple[Any, ...]) -> None:
        """Each is a name and a value, and perhaps a status and the source time in ms from now."""
        self.call('set', [(f'{folder}/{name}', *rest) for name, *rest in changes])

    def get(self, folder: str, *names: str) -> list[Any]:
        return list(self.call('get', [f'{folder}/{name}' for name in names]))

    def device(self, more: str = 'security: none') -> str:
        return f'opcua: "{self.url}", timeout: 30s, {more}'


def nodes(folder: str, *names: str) -> str:
    return ''.join(f'  {name}: {{node: "ns=1;s={folder}/{name}"}}\n' for name in names)
