"""The baselines from Suncal 1.7.0, which has an environment of its own: it is under the GPL, and uses another Qt."""

import time

from timing import finish, median_ms, run_probe


def start():
    from PyQt6.QtCore import QTimer
    from suncal.gui import __main__, gui_main

    gui_main.MainGUI.paintEvent = lambda *_: QTimer.singleShot(0, lambda: finish(painted=time.time()))
    __main__.main()


def evaluation():
    """The model of the example engler-water-number. The model is set up once, outside the timing."""
    import suncal

    model = suncal.Model("w = (t + dt + rn + rs) * 200 / (fl + mk) - b * (th + ba)")
    model.var("t").measure([51.2, 51.0, 51.3, 51.1, 51.2, 51.4])
    limits = {"dt": 0.05, "rn": 0.1, "rs": 0.05, "fl": 0.2, "mk": 0.3, "b": 0.02, "th": 0.1, "ba": 0.05}
    for name, half_width in limits.items():
        model.var(name).measure({"fl": 200, "b": -0.12}.get(name, 0)).typeb("uniform", a=half_width)
    u = float(model.calculate_gum().uncertainty["w"])
    finish(ms=median_ms(lambda _: model.calculate_gum(), 9), u=u)


if __name__ == "__main__":
    run_probe(globals())
