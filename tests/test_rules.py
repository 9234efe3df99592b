"""Each rule that decides something from the data has a job that is worse without it."""

import pytest

from rules.gains import gain
from rules.switches import RULES
from support import ROOT

pytestmark = pytest.mark.long


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_a_job_is_worse_without_the_rule(rule, monkeypatch):
    # Workers would not see that the rule is off.
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert gain(rule) > 0.2


def test_the_manual_lists_them_all():
    page = (ROOT / "docs/rules.md").read_text()
    assert [rule.name for rule in RULES if f"| {rule.name} |" not in page] == []
