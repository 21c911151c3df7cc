"""A device on loopback that can be stalled, hung up on, unplugged and brought back."""

import contextlib
import socket
import threading
import time


class Server:
    """Subclasses write `serve(connection)`."""

    def __init__(self):
        self.port, self.visits = 0, 0
        self.running = threading.Event()
        self.running.set()
        self._connections, self._threads = [], []
        self.plug_in()

    def plug_in(self):
        self._listener = socket.create_server(("127.0.0.1", self.port))
        self.port = self._listener.getsockname()[1]
        self._start(self._accept, self._listener)

    def hang_up(self):
        for connection in self._connections:
            with contextlib.suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)

    def unplug(self):
        with contextlib.suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        self.hang_up()

    def close(self):
        self.unplug()
        self.running.set()
        for thread in self._threads:
            thread.join(20)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def _start(self, target, argument):
        self._threads.append(threading.Thread(target=target, args=[argument], daemon=True))
        self._threads[-1].start()

    def _accept(self, listener):
        with contextlib.suppress(OSError):
            while True:
                self._connections.append(listener.accept()[0])
                self.visits += 1
                self._start(self._serve, self._connections[-1])

    def _serve(self, connection):
        with connection, contextlib.suppress(OSError):
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
            self.serve(connection)


class Talker(Server):
    """Says whatever `say(n)` gives, ten times a second."""

    def __init__(self, say):
        self.say = say
        super().__init__()

    def serve(self, connection):
        for turn in range(10**9):
            self.running.wait()
            connection.sendall(self.say(turn))
            time.sleep(0.1)


class Reciter(Server):
    """Says its piece once, and then listens."""

    def __init__(self, pieces):
        self.pieces, self.heard = pieces, b""
        super().__init__()

    def serve(self, connection):
        for piece in self.pieces:
            connection.sendall(piece)
        while data := connection.recv(4096):
            self.heard += data


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]
