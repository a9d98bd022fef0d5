from docs.make_reference import PAGE, page


def test_the_method_reference_is_current():
    assert PAGE.read_text(encoding="utf-8") == page(), "run: python -m docs.make_reference"
