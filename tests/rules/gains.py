"""What a job gains by a rule, in dB."""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any
from unittest import mock

from rules.jobs import JOBS
from rules.switches import Rule


def without(rule: Rule) -> AbstractContextManager[Any]:
    return mock.patch.multiple(f"rsfradon.{rule.module}", **rule.off)


@cache
def with_all_rules(job: str) -> float:
    return JOBS[job]()


def gain(rule: Rule) -> float:
    before = with_all_rules(rule.job)
    with without(rule):
        return before - JOBS[rule.job]()
