"""The yardstick of the window benchmark: pyqtgraph alone, with one screen-sized image."""

import json
import os
import sys
import time

import numpy as np
import pyqtgraph as pg


def main(trial):
    application = pg.mkQApp()
    pixels = np.random.default_rng(0).integers(0, 65536, (1080, 1920), np.uint16)
    window, item = pg.GraphicsLayoutWidget(size=(1920, 1080)), pg.ImageItem(axisOrder="row-major")
    window.addViewBox().addItem(item)
    item.setImage(pixels, levels=(0, 65535))
    window.show()
    while item.qimage is None:
        application.processEvents()
    figures, times = {"shown": time.time()}, []
    if trial == "frames":
        for step in range(1, 81):
            start = time.perf_counter()
            item.setLevels((100 * step, 65535))
            while item._renderRequired:
                application.processEvents()
            times.append(time.perf_counter() - start)
            time.sleep(max(0, 1 / 60 - times[-1]))
        figures["frame"] = float(np.median(times))
    print(json.dumps(figures), flush=True)
    os._exit(0)


if __name__ == "__main__":
    main(sys.argv[1])
