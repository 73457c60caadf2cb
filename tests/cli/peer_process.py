"""What the servers that stand in for a PLC share: each is a process that answers one JSON call a line."""
import json
import subprocess
from typing import Any, Optional, TypeVar

Self = TypeVar('Self', bound='PeerProcess')


class PeerProcess:
    """A line of output is an answer if it starts with `answer_mark`. Other lines are the server's own talk."""
    answer_mark = ''

    def launch(self, command: list[str], environment: Optional[dict[str, str]] = None) -> None:
        self.process = subprocess.Popen(command, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        env=environment)

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def kill(self) -> None:
        if self.process.returncode is None:
            self.process.kill()
            self.process.communicate()

    def call(self, *call: object) -> Any:
        assert self.process.stdin and self.process.stdout
        print(json.dumps(call), file=self.process.stdin, flush=True)
        answer = next(line for line in self.process.stdout if line.startswith(self.answer_mark))
        return json.loads(answer.removeprefix(self.answer_mark))
