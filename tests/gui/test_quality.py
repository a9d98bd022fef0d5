from pypdf import PdfReader

from tests.gauges import gauge, shadow
from workbench.model.inspection.file import load_inspection


def test_quality_is_measured_kept_and_reported(launch, save_png, tmp_path):
    pixels, line = gauge(shadow(0.12), pixel=0.1, slope=0)
    operator = launch(save_png("gauge.png", pixels))
    tabs = operator.window.tabs
    assert not tabs.isTabVisible(tabs.count() - 1)
    operator.command("plain")
    operator.command("Duplex wire")
    operator.drag_image(*line)
    page = tabs.page("Quality")
    assert page.isVisible() and "no calibration" in page.remark.text()
    operator.workspace.change_recipe("calibrate", spacing_mm=(0.1, 0.1))
    operator.command("SNR")
    operator.click_image(15, 100)
    page.wire.setCurrentIndex(13)
    page.wire.activated.emit(13)
    operator.settle()
    assert "SRb 0.16 mm (D8)" in page.figures.text() and "SNR_N" in page.figures.text()
    assert len(page.dips) == 13

    operator.will_choose(tmp_path / "a.inspection")
    operator.key("Ctrl+S")
    kept = load_inspection(tmp_path / "a.inspection").entry.markup.quality
    assert kept == operator.workspace.markup.quality and kept.snr[2:] == (20, 55)
    operator.will_press("Export…")
    operator.will_choose(tmp_path / "a.pdf")
    operator.key("Ctrl+P")
    text = " ".join(PdfReader(tmp_path / "a.pdf").pages[0].extract_text().split())
    assert "SRb 0.16 mm (D8)" in text and "Thinnest wire W13 (0.2 mm)" in text
    operator.press_button(page, "Remove the line and the box")
    assert not page.dips and operator.workspace.markup.signature is None
