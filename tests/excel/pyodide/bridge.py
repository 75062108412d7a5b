"""Lends Pyodide the compiled libraries for which no WebAssembly build can be had from a registry.

Plain values and arrays are copied between the two processes. Any other object stays where it is,
and the other side gets a `Remote` that forwards what is done to it, callbacks included.
"""

import base64
import copy
import enum
import io
import operator
import pickle
import types

import numpy as np

_COPIED = (
    *(type(None), bool, int, float, complex, str, bytes, bytearray, slice, range),
    *(list, tuple, dict, set, frozenset, types.EllipsisType, np.ndarray, pickle.PickleBuffer),
)
_BINARY = "add sub mul truediv matmul pow and or"
_OTHERS = "getitem setitem neg abs eq ne lt le gt ge index"


class Peer:
    """One end of a pair of text pipes."""

    def __init__(self, reading, writing):
        self.reading, self.writing = reading, writing
        self.lent = {}
        self.calls = 0

    def ask(self, function, *args, **kwargs):
        self.calls += 1
        self._send(("call", function, args, kwargs))
        return self.serve()

    def serve(self):
        """Answers the other side's calls until it gives a result."""
        while True:
            kind, value, *arguments = self._receive()
            if kind == "result":
                return value
            if kind == "error":
                raise value
            try:
                result = value(*arguments[0], **arguments[1])
            except Exception as error:
                self._send(("error", error))
            else:
                self._send(("result", result))

    def finish(self, result):
        self._send(("result", result))

    def _send(self, message):
        file = io.BytesIO()
        _Pickler(file, self).dump(message)
        print(base64.b64encode(file.getvalue()).decode(), file=self.writing, flush=True)

    def _receive(self):
        return _Unpickler(io.BytesIO(base64.b64decode(self.reading.readline())), self).load()


class _Pickler(pickle.Pickler):
    def __init__(self, file, peer):
        super().__init__(file, protocol=5)
        self.peer = peer

    def persistent_id(self, value):
        if isinstance(value, Remote):
            return ("yours", value._key, None)
        if _is_copied(value):
            return None
        self.peer.lent[id(value)] = value
        return ("mine", id(value), callable(value))


def _is_copied(value):
    if type(value) in _COPIED or isinstance(value, np.generic | np.dtype):
        return True
    if isinstance(value, enum.Enum):
        return False
    kind = type(value) if isinstance(value, Exception) else value
    named = isinstance(kind, type | types.FunctionType | types.BuiltinFunctionType)
    shared = ("builtins", "_operator", "copy", "importlib", "numpy")
    return named and str(kind.__module__).split(".")[0] in shared


class _Unpickler(pickle.Unpickler):
    def __init__(self, file, peer):
        super().__init__(file)
        self.peer = peer

    def persistent_load(self, reference):
        owner, key, is_function = reference
        return self.peer.lent[key] if owner == "yours" else Remote(self.peer, key, is_function)


class Remote:
    __array_ufunc__ = None  # so that `array @ remote` is left to the remote object

    def __init__(self, peer, key, is_function):
        vars(self).update(_peer=peer, _key=key, _is_function=is_function)

    def __getattr__(self, name):
        if name.startswith("__"):
            raise AttributeError(name)
        value = self._peer.ask(getattr, self, name)
        if isinstance(value, Remote) and value._is_function:
            vars(self)[name] = value  # asking each time would double the calls
        return value

    def __setattr__(self, name, value):
        self._peer.ask(setattr, self, name, value)

    def __call__(self, *args, **kwargs):
        return self._peer.ask(self, *args, **kwargs)

    def __deepcopy__(self, memo):
        return self._peer.ask(copy.deepcopy, self)

    def __iter__(self):
        return iter(self._peer.ask(list, self))


def _forwarded(function, reflected=False):
    return lambda self, *args: self._peer.ask(
        function, *((*args, self) if reflected else (self, *args))
    )


for _name in f"{_BINARY} {_OTHERS}".split():
    setattr(Remote, f"__{_name}__", _forwarded(getattr(operator, f"__{_name}__")))
for _name in _BINARY.split():
    setattr(Remote, f"__r{_name}__", _forwarded(getattr(operator, f"__{_name}__"), reflected=True))
for _function in (int, float, bool, len, hash, str):
    setattr(Remote, f"__{_function.__name__}__", _forwarded(_function))
