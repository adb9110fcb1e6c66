import re

from tests.conftest import ROOT


def test_the_examples_in_the_manual_run_in_order():
    examples = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/methods.md").read_text("utf-8"), re.S
    )
    assert examples
    names = {}
    for example in examples:
        exec(example, names)
