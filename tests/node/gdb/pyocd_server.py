"""pyOCD's own GDB server on loopback, with files for memory in place of a probe. Prints its port.

Usage: pyocd_server.py ADDRESS=FILE...
"""
import inspect
import sys
from unittest.mock import MagicMock

from pyocd.core import exceptions
from pyocd.gdbserver import gdbserver

regions = {int(at): open(name, 'rb').read() for at, name in (word.split('=') for word in sys.argv[1:])}


def read(address, length):
    for start, held in regions.items():
        if start <= address and address + length <= start + len(held):
            return list(held[address - start:address - start + length])
    raise exceptions.TransferError()


session = MagicMock()
session.board.target.get_target_context().read_memory_block8 = read
gdbserver.GDBDebugContextFacade = MagicMock()


def announce(old_server):
    old_server.abstract_socket.init()
    print(old_server.abstract_socket.s.getsockname()[1], flush=True)


options = {'serve_local_only': True, 'persist': True, 'semihost_console_type': 'console'}
# Debian's version takes a board, and starts itself.
if 'board' in inspect.signature(gdbserver.GDBServer).parameters:
    gdbserver.GDBServer(session.board, 0, {**options, 'server_listening_callback': announce})
else:
    gdbserver.StdioHandler = gdbserver.CommandExecutionContext = MagicMock()
    session.options.get = {**options, 'gdbserver_port': 0, 'vector_catch': 'h'}.get
    server = gdbserver.GDBServer(session)
    server.start()
    print(server.port, flush=True)
sys.stdin.read()
