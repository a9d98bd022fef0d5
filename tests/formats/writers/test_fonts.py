from io import BytesIO

from fontTools.ttLib import TTCollection, TTFont

from workbench.formats.writers import fonts
from workbench.formats.writers.text_pages import TextPages


def test_a_font_collection_serves_a_script_that_no_other_font_has(tmp_path, monkeypatch):
    font, collection = TTFont(BytesIO(fonts.main_font())), TTCollection()
    for table in font["cmap"].tables:
        if table.isUnicode():
            table.cmap[ord("த")] = table.cmap[ord("A")]
    collection.fonts = [font]
    collection.save(tmp_path / "Tamil.TTC")
    monkeypatch.setattr(fonts, "_SYSTEM_FOLDERS", [tmp_path])
    assert fonts.fallback_fonts("த") == ([tmp_path / "Tamil.TTC"], set())
    pages = TextPages("த", tmp_path)
    pages.add_page()
    pages._facts([("Note", "த")])
    assert pages.output().count(b"/FontFile2") >= 2
