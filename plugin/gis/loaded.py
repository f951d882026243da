"""Lets a run replace files that are loaded in the project. Windows replaces no file that is open."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from qgis import utils
from qgis.core import QgsMapLayerStyle, QgsProviderRegistry
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QObject, pyqtSignal, pyqtSlot

from ...solver.errors import CancelledError, InputError
from ...solver.output.destinations import identity
from ...ui.translation import tr


class LoadedFiles:
    """The `Holder` of a project's files. Make it on the main thread; any thread may then call it.

    The layers let go of their files for a moment, and then show what is in them.
    """

    def __init__(self, project: Any, cancelled: Callable[[], bool] = lambda: False) -> None:
        self._project, self._cancelled = project, cancelled
        self._files = {file for _, file in self._layers()}

    def __contains__(self, path: str | os.PathLike[str]) -> bool:
        return identity(path) in self._files

    def __call__(self, files: Collection[Path], action: Callable[[], None]) -> None:
        if any(file in self for file in files):
            _on_main_thread(lambda: self._while_closed(files, action), self._cancelled)
        else:
            action()

    def check_unedited(self, files: Iterable[str | os.PathLike[str]]) -> None:
        """Refuse to replace a file under a layer in edit mode. Call it on the main thread."""
        for layer in self._layers_of(files):
            if layer.isEditable():
                why = tr('The layer "{name}" is being edited. Stop editing it, or choose another name for the output.')
                raise InputError(why.format(name=layer.name()))

    def _while_closed(self, files: Collection[Path], action: Callable[[], None]) -> None:
        # A map that is being drawn has the files open too.
        for canvas in utils.iface.mapCanvases() if utils.iface else ():
            canvas.waitWhileRendering()
        self.check_unedited(files)
        with ExitStack() as stack:
            for layer in self._layers_of(files):
                stack.enter_context(_closed(layer))
            # QGIS leaves a layer's pool of connections to be deleted later.
            QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            action()

    def _layers_of(self, files: Iterable[str | os.PathLike[str]]) -> list[Any]:
        wanted = set(map(identity, files))
        return [layer for layer, file in self._layers() if file in wanted]

    def _layers(self) -> list[tuple[Any, str]]:
        layers = self._project.mapLayers().values() if self._project else ()
        return [(layer, identity(path)) for layer in layers if (path := _path(layer))]


def _path(layer: Any) -> str:
    if layer.providerType() not in ("gdal", "ogr"):
        return ""
    return QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path") or ""


@contextmanager
def _closed(layer: Any) -> Iterator[None]:
    """The layer keeps its look, unless the file now holds another quantity and so comes with another style."""
    source, provider, qml = layer.source(), layer.providerType(), Path(_path(layer)).with_suffix(".qml")
    look, given = QgsMapLayerStyle(), _contents(qml)
    look.readFromLayer(layer)
    layer.setDataSource("", layer.name(), provider)
    try:
        yield
    finally:
        layer.setDataSource(source, layer.name(), provider)
        if _contents(qml) == given:
            look.writeToLayer(layer)
        else:
            layer.loadDefaultStyle()
        layer.triggerRepaint()


def _contents(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b""


class _Courier(QObject):
    """Calls on the main thread what any thread sends."""

    sent = pyqtSignal(object, object)

    @pyqtSlot(object, object)
    def deliver(self, action: Callable[[], None], future: Future[None]) -> None:
        if future.set_running_or_notify_cancel():
            try:
                action()
            except Exception as error:
                future.set_exception(error)
            else:
                future.set_result(None)


@cache
def _courier() -> _Courier:
    courier = _Courier()
    courier.moveToThread(QCoreApplication.instance().thread())
    courier.sent.connect(courier.deliver)
    return courier


def _on_main_thread(action: Callable[[], None], cancelled: Callable[[], bool]) -> None:
    """A blocking connection would hang for good when the main thread cancels the job and waits for it."""
    future: Future[None] = Future()
    _courier().sent.emit(action, future)
    while not wait([future], 0.05).done:
        if cancelled() and future.cancel():
            raise CancelledError
    future.result()
